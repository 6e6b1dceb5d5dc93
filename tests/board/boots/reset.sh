# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The watchdog resets the board while Linux erases a partition that it does not boot from. The
# chip sees nothing of that, and U-Boot neither waits for it nor resumes it.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

RESETS=4

# Two sectors for an update, between the kernel and the root file system.
flash=$(flash_node board.dtb)
fdtput -tu board.dtb "$flash" atmel,ubi-start-sector 12
fdtput -tx board.dtb "${flash}ubi/partitions/partition@0" reg 0 4c0000
fdtput -p -ts board.dtb "${flash}partitions/partition@294000" label update
fdtput -tx board.dtb "${flash}partitions/partition@294000" reg 294000 84000

mkdir -p root/{bin,lib}
cp "$USERLAND/bin/flash_erase" root/bin
copy_program "$USERLAND" root root/bin/flash_erase

# comes_back VARIABLE=VALUE...: QEMU is ended once the board has finished, or has failed to boot.
comes_back() {
	local board

	new_chip
	: >screen
	BOOTARGS="$SABRELITE_BOOTARGS imx2_wdt.timeout=2 step=erase_until_reset most=$RESETS $*" \
		run_uboot "$BOOT" -action reboot=reset >screen &
	board=$!
	tail -n +1 -f --pid=$board screen |
		{ grep -aqE '== finished|VIOLATION|Kernel panic|^resetting' || true; kill $board; } || true
	wait $board || true

	sed '/== finished/q' screen | judge >console
	! grep -qa '^not ok' console || fail "$(tail -n 18 console)"
	is "$(printed resets | xargs)" "$(seq 0 $RESETS | xargs)"
}

check "the board comes back from a reset in the erase of whole sectors" comes_back erased=update
check "and from one in sector 0, beside a reader" comes_back erased=env reader=kernel
