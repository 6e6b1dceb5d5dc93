# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of the whole SABRE Lite share. They start in an empty directory.

# shellcheck source=scripts/vm/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/vm/lib.sh"
# shellcheck source=scripts/vm/board.sh
. "$TOP/scripts/vm/board.sh"

use_board
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
cd "$SCRATCH" || exit

# shellcheck source=tests/lib/checks.sh
. "$TOP/tests/lib/checks.sh"

# use_tree DTS: make board.dtb, and set BOOT to U-Boot's commands for its partitions.
use_tree() {
	board_dtb "$1" board.dtb
	BOOT="$(sf_read board.dtb kernel $KERNEL_ADDRESS) && $(sf_read board.dtb dtb $DTB_ADDRESS)"
	BOOT+=" && bootz $KERNEL_ADDRESS - $DTB_ADDRESS"
}

CHIP=$SCRATCH/chip.img PART=at45db641e
use_tree "$SABRELITE/board.dts"

# With these options, pages that a cut has left weak are still so at the next boot.
touch weak
# shellcheck disable=SC2034 # it is for the tests
KEEP_WEAK=(-drive "if=none,id=weak,format=raw,file=weak" -global dataflash.weak=weak)

# random_file SEED BYTES FILE
random_file() {
	perl -e 'srand shift; print map { chr rand 256 } 1 .. shift' "$1" "$2" >"$3"
}

# new_chip: from the directory root, to which the tests' init is added.
new_chip() {
	busybox_root root "$TOP/tests/board/boots/init"
	build_chip board.dtb "$WORK/zImage-1" root
}

# start "STEP [VARIABLE=VALUE...]" [QEMU-OPTION...]: boot, and run that function of init.
# U-Boot first runs BEFORE. The judged console goes to the file console.
start() {
	{
		BOOTARGS="$SABRELITE_BOOTARGS panic_on_warn=1 step=$1" \
			run_uboot "${BEFORE:+$BEFORE && }$BOOT" "${@:2}" || true
	} | judge >console
}

# boots ARGUMENT...: as start, and nothing goes wrong.
boots() {
	start "$@"
	! grep -qa '^not ok' console || fail "$(grep -av 'Fixed dependency' console | tail -n 18)"
}

# printed NAME: the value on the console's line "NAME: value".
printed() {
	sed -n "s/^$1: //p" console
}

md5() {
	md5sum <"$1" | cut -c 1-32
}
