# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A UBIFS on a chip that wears out, with a code and without one.
#
# lanes: x86

. /tests/lib/guest.sh
. /tests/lib/correction.sh

# Past it a page has one stuck bit, and another for each further sixteenth of it.
ENDURANCE=64

# blocks_with N: the erase blocks in which a page has at least N stuck bits.
blocks_with() {
	awk -v cycles=$((ENDURANCE + ($1 - 1) * ENDURANCE / 16)) '
		$3 > cycles && !seen[int($1 / 32)]++ { n++ }
		END { print n + 0 }' $SIM/pages
}

# wear_out CHIP: start near the end of the chip's life, and write until that fails.
wear_out() {
	small_board "$1"
	put $ENDURANCE $SIM/endurance
	for _ in $(seq $((ENDURANCE - 3))); do
		mtd_debug erase /dev/mtd1 0 524288 >/dev/null
	done
	new_ubifs
	write_cold_files
	round=0
	while churn $round 16000; do
		round=$((round + 1))
		[ $round -lt 1000 ] || fail "the chip does not wear out"
	done
	echo "# read-only after $round rounds; blocks with 1, 2 and 3 stuck bits in a page:" \
		"$(blocks_with 1), $(blocks_with 2) and $(blocks_with 3)"
	is "$(read_only) $(cat $SYS/health)" "1 failing"
}

wear_with_code() {
	wear_out at45db161e
	[ "$(blocks_with 2)" -gt 1 ]
	[ "$(blocks_with 3)" -gt 0 ]
	put 3 /proc/sys/vm/drop_caches
	is "$(whole_cold_files)" 4
}
check "a worn chip takes writes until a page has a third stuck bit" wear_with_code

wear_without_code() {
	wear_out at45db161e:binary

	# UBI may have a write and an erase under way when the first of them fails.
	is "$(blocks_with 2)" 0
	[ "$(blocks_with 1)" -ge 1 ]
	[ "$(blocks_with 1)" -le 2 ]
}
check "with binary pages it stops at the first" wear_without_code

finish
