# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# make demo-board, as the manual describes it.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

demo() {
	env -u TIMEOUT make -s -C "$TOP" demo-board TIMEOUT=900 "$@"
}

plain() {
	says "1	up after" demo
	grep -F "drivers/spi_imx" "$SAID"
	grep -E "^ubi0:rootfs / ubifs rw,.*chk_data_crc" "$SAID"
	grep -x journal:1 "$SAID"
}
check "the demo boots from the chip" plain

own_image() {
	cp "$TOP/build/board.img" "my, board.img"
	says "1	up after" demo IMAGE="$PWD/my, board.img" SAVE=1
	cp "my, board.img" saved
	says "2	up after" demo IMAGE="$PWD/my, board.img" KERNEL="$WORK/zImage-1"
	grep -F "U-Boot runs: sf probe && sf read $DTB_ADDRESS" "$SAID"
	cmp "my, board.img" saved
}
check "an image changes only with SAVE=1" own_image

# The other 8 MiB part has pages of 1056 bytes, and sectors of the same size.
own_parts() {
	sed 's/at45db641e/at45db642d/; s/20000000/8000000/; s|"base.dtsi"|"'"$SABRELITE"'/base.dtsi"|' \
		"$SABRELITE/board.dts" >own.dts
	board_dtb own.dts own.dtb
	printf '#!/bin/sh\necho "hello from my root"\nreboot -f\n' >init
	busybox_root own init
	says "hello from my root" demo DTB="$PWD/own.dtb" KERNEL="$WORK/zImage-1" ROOTFS="$PWD/own"
	grep -F "at45db642d, 1056-byte pages" "$SAID"
}
check "a kernel, device tree and root of one's own" own_parts

bad_input() {
	refuses "KERNEL=/nowhere is not a file" demo KERNEL=/nowhere
	refuses "is not a zImage" demo KERNEL="$PWD/board.dtb"
	refuses "is not a compiled device tree" demo DTB="$SABRELITE/board.dts"
	refuses "SAVE=1 needs an IMAGE" demo SAVE=1

	board_dtb "$SABRELITE/base.dtsi" other.dtb
	refuses "has no DataFlash on ecspi1" demo DTB="$PWD/other.dtb"
	cp board.dtb other.dtb
	fdtput -ts other.dtb "$(flash_node other.dtb)partitions/partition@42000" label linux
	refuses "no partition 'kernel'" demo DTB="$PWD/other.dtb"

	blank_chip blank.img 8650752
	refuses "U-Boot could not start a kernel" demo IMAGE="$PWD/blank.img"
	head -c 8650751 blank.img >short.img
	refuses "has 8650751 bytes" demo IMAGE="$PWD/short.img" SAVE=1
}
check "bad input is named" bad_input
