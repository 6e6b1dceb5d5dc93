# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# QEMU is killed again and again while Linux writes files. After each cut, every file must
# be the version that was last synced, or the one that was being renamed to its name.
# CUTS and SEED choose how often and when.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

CUTS=${CUTS:-12} SEED=${SEED:-1}

mkdir root
random_file 1 20000 root/payload
new_chip

# For each file, the checksum that it must have, and the other one that it may have.
declare -A synced=() begun=()

# compare_files: those that the last boot found, if it got so far.
compare_files() {
	local -A found=()
	local sum name

	[[ $(printed listed) == all ]] || return 0
	while read -r sum name; do
		found[$name]=$sum
	done < <(printed found)

	for name in "${!synced[@]}" "${!found[@]}"; do
		sum=${found[$name]-missing}
		[[ $sum == "${synced[$name]-}" || $sum == "${begun[$name]-}" ]] ||
			fail "$name is $sum, but ${synced[$name]-nothing} was synced"
		synced[$name]=$sum
	done
	begun=()
}

note_writes() {
	local word sum name

	while read -r word sum name; do
		begun[$name]=$sum
		[[ $word == begun: ]] || synced[$name]=$sum syncs=$((syncs + 1))
	done < <(grep -aE '^(begun|synced): [0-9a-f]{32}  /data/[0-9]+$' console)
}

survives() {
	local cut after syncs=0 busy=0 early=0

	RANDOM=$SEED
	for ((cut = 1; cut <= CUTS; cut++)); do
		# Every third cut comes so early that it hits the recovery from the last one.
		after=$((RANDOM % (cut % 3 ? 1500 : 40) + 1))
		start "write_files first=$((cut * 1000))" "${KEEP_WEAK[@]}" \
			-global dataflash.cut=$after -global dataflash.seed=$((SEED * 1000 + cut))

		is "$(grep -a '^not ok' console)" "not ok - the guest hung or stopped early"
		grep -qa 'the power is cut' console || fail "cut $cut: $(tail -n 18 console)"
		! grep -qa 'the power is cut while the chip is busy' console || busy=$((busy + 1))
		[[ $(printed listed) ]] || early=$((early + 1))
		compare_files
		note_writes
	done

	boots list_files "${KEEP_WEAK[@]}"
	is "$(printed listed)" all
	compare_files
	echo "# $syncs synced writes; $busy cuts hit an operation, and $early came during the boot"
	((syncs && busy))
}
check "$CUTS power cuts from seed $SEED lose no synced file" survives
