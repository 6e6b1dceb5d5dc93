# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# QEMU's dataflash device, driven by U-Boot alone.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

PART=at45db161e
RAM=0x14000000

# writes PAGE-SIZE [QEMU-OPTION...]: U-Boot writes ten pages over a chip full of other data.
writes() {
	random_file 1 $((4096 * $1)) before
	random_file 2 $((10 * $1)) data
	cp before "$CHIP"
	run_uboot "sf write $RAM 0 $(printf %x $((10 * $1)))" -device "$(in_ram $RAM data)" \
		"${@:2}"
}

whole() {
	says "with page size $1 Bytes" writes "$1"
	refuses "" grep VIOLATION <<<"$(<"$SAID")"
	cat data <(tail -c +$((10 * $1 + 1)) before) | cmp - "$CHIP"
}
check "an image with native pages is written in place" whole 528
check "an image with binary pages is, whatever the registers say" whole 512

check "a violation is reported" says "VIOLATION: at45db161e, command 9fh: 200000000 Hz is above" \
	writes 528 -global dataflash.hz=200000000

# page N FILE
page() {
	dd if="$2" bs=528 skip="$1" count=1 status=none | md5sum
}

torn() {
	local seed torn=0

	for seed in 1 2 3 4; do
		refuses "the power is cut" writes 528 -global dataflash.cut=5 -global dataflash.seed=$seed
		cmp -n $((4 * 528)) data "$CHIP"
		cmp -i $((6 * 528)) before "$CHIP"
		[[ $(page 4 "$CHIP") =~ $(page 4 before)|$(page 4 data) ]] || torn=$((torn + 1))
	done
	((torn))

	cp "$CHIP" last
	refuses "" writes 528 -global dataflash.cut=5 -global dataflash.seed=4
	cmp last "$CHIP"
}
check "a cut tears the page being written, the same way for the same seed" torn

bad_input() {
	blank_chip "$CHIP" 1048576
	refuses "the image has 1048576 bytes, but an at45db161e has 2162688" run_uboot version
	PART=at45db999 refuses "there is no part 'at45db999'" run_uboot version
	head -c 512 /dev/zero >"$CHIP.regs"
	PART=at45db081e refuses "'regs' must be empty or have 4096 bytes" run_uboot version
	is "$(stat -c %s "$CHIP" "$CHIP.regs" | xargs)" "1048576 512"
}
check "a wrong size or part is refused, and the files stay as they are" bad_input
