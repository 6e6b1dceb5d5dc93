# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# A power cut of the whole guest, and what the next boot finds on the chip.
#
# lanes: x86

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

mkdir files
cat >files/erase <<'END'
. /tests/lib/guest.sh
modprobe -a dataflash_sim dataflash
echo "weak $(sim weak)"
put "$after" $SIM/blackout_after
[ "$after" = 0 ] || mtd_debug erase /dev/mtd0 2112 2112
END
with_files files
CHIP=$SCRATCH/chip

# guest AFTER SEED: unless AFTER is 0, it erases pages 8 to 15.
guest() {
	boot "quiet run=/erase after=$1 dataflash_sim.chips=at45db011d dataflash_sim.seed=$2" \
		</dev/null | tr -d '\r' >console
}

weak_pages() {
	guest 0 1
	sed -n 's/^weak //p' console
}

# cut_erase SEED
cut_erase() {
	head -c 135168 /dev/zero >"$CHIP"
	rm -f "$CHIP.regs"
	guest 1 "$1"
	is "$(tail -n 1 console | sed 's/.*: //')" "the power was cut while the chip was busy"
	cmp -n 2112 "$CHIP" /dev/zero
	cmp -i 4224 -n $((135168 - 4224)) "$CHIP" /dev/zero
}

# One cut in three comes late in the erase, and leaves all of its pages weak.
tears() {
	local seed

	for seed in {1..12}; do
		cut_erase "$seed"
		digest "$CHIP" >>digests
		[[ $seed == 1 || $(weak_pages) != 8 ]] || break
	done
	is "$(weak_pages)" 8
	(($(sort -u digests | wc -l) > 1)) || fail "the seed changes nothing"
	cut_erase "$seed"
	is "$(digest "$CHIP")" "$(tail -n 1 digests)"
}
check "a cut tears the operation as the seed says, and weak pages outlast boots" tears

replaced() {
	printf new | dd of="$CHIP" conv=notrunc status=none
	is "$(weak_pages)" 0
}
check "other contents have no weak pages" replaced
