# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# make demo and make shell, as a user runs them.
#
# lanes: stock-6.12

# shellcheck source=tests/host/lib
. "$(dirname "$0")/lib"

demo() {
	local text

	run_guest /demo quiet >console
	for text in identical "kept by JFFS2" "kept by UBIFS" journal:1 health:ok \
		"Read-only file system" "write refused: sector 0a is protected" \
		"the boot image is intact"; do
		grep -v '^\$' console | grep -qF "$text" || fail "the demo lacks '$text': $(tail console)"
	done
	! grep -a "^not ok" console || fail "the demo failed"
}
check "the demo" demo

# shell_with INPUT MAKE-ARG...: type a line once the prompt is there.
shell_with() {
	local input=$1

	shift
	rm -f screen
	# shellcheck disable=SC2094 # it watches the screen on purpose
	{
		until grep -qs '/tmp #\|^error' screen; do
			sleep 0.5
		done
		echo "$input; exit"
	} | timeout 300 make -s -C "$TOP" shell "$@" >screen 2>&1 ||
		fail "make shell failed: $(tail screen)"
}

shown() {
	grep -q "$1" screen || fail "the screen lacks '$1': $(tail -n 15 screen)"
}

keeps_the_chip() {
	local files=/sys/bus/spi/devices/spi0.0/dataflash

	blank_chip "my chip" 131072
	shell_with "echo hello >/dev/mtd0; echo 2 >$files/protected_sectors" \
		PART=AT45DB011D LAYOUT=Block IMAGE="$PWD/my chip"
	shown "256-byte pages, block layout"
	is "$(head -c 5 "my chip") $(stat -c %s "my chip")" "hello 131072"

	shell_with "echo \$(head -c 5 /dev/mtd0)-\$(cat $files/protected_sectors)" \
		PART=at45db011d IMAGE="$PWD/my chip"
	shown hello-2
}
check "make shell keeps the chip in its image" keeps_the_chip

by_the_manual() {
	read -ra words <manual/shell
	shell_with "cat /proc/mtd" "${words[@]:2}" IMAGE="$PWD/chip.img"
	shown "001f0000 00004000"
	is "$(stat -c %s chip.img)" 2162688
}
check "the manual's make shell" by_the_manual

mistakes() {
	echo short >short
	refuses "choose from at25dl161 at26df161 at45db011b" make -s -C "$TOP" shell PART=at45
	refuses "choose page, block" make -s -C "$TOP" shell LAYOUT=nand
	refuses "holds 2162688 bytes, or 2097152 with binary pages" \
		make -s -C "$TOP" shell IMAGE="$PWD/short"
	is "$(cat short)" short
}
check "make shell says what fits" mistakes
