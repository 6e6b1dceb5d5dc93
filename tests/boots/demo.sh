# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# make demo and make shell, as a user runs them.
#
# lanes: stock-6.12
# needs: xz-utils

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

demo() {
	local text

	run_guest /demo quiet >console
	for text in identical "kept by JFFS2" "kept by the log" "kept by UBIFS" journal:1 health:ok \
		"Read-only file system" "write refused: sector 0a is protected" \
		"the boot image is intact"; do
		grep -v '^\$' console | grep -qF "$text" || fail "the demo lacks '$text': $(tail console)"
	done
	! grep -a "^not ok" console || fail "the demo failed"
}
check "the demo" demo

# awaits TEXT: until it is on the screen, or nothing more will come.
awaits() {
	until [[ -e ended ]] || grep -qs "$1" screen; do
		sleep 0.5
	done
}

on_screen() (
	trap 'touch ended' EXIT
	"$@" >screen 2>&1
)

# type_in INPUT MAKE-ARG...: type a line once the prompt is there.
type_in() {
	rm -f screen ended
	{ awaits '/tmp #' && echo "$1; exit"; } | on_screen make -s -C "$TOP" shell TIMEOUT=600 "${@:2}"
}

shell_with() {
	type_in "$@" || fail "make shell failed: $(tail -n 15 screen)"
}

shown() {
	grep -q "$1" screen || fail "the screen lacks '$1': $(tail -n 15 screen)"
}

keeps_the_chip() {
	local files=/sys/bus/spi/devices/spi0.0/dataflash

	blank_chip "my chip" 131072
	cp "my chip" first
	shell_with "echo hello >/dev/mtd0; echo 2 >$files/protected_sectors" \
		PART=AT45DB011D LAYOUT=Block IMAGE="$PWD/my chip"
	shown "256-byte pages, block layout"
	is "$(head -c 5 "my chip") $(stat -c %s "my chip")" "hello 131072"
	cp "my chip.regs" second.regs

	shell_with "echo \$(head -c 5 /dev/mtd0)-\$(cat $files/protected_sectors)" \
		PART=at45db011d IMAGE="$PWD/my chip"
	shown hello-2
	cmp "my chip.bak1" first
	is "$(head -c 5 "my chip.bak2")" hello
	cmp "my chip.bak2.regs" second.regs
}
check "make shell keeps the chip in its image, and copies of what that held" keeps_the_chip

crash() {
	cp "my chip" before
	! type_in "echo crash >/dev/mtd0; echo c >/proc/sysrq-trigger" PART=at45db011d \
		IMAGE="$PWD/my chip" || fail "make shell succeeded"
	shown "error: the guest crashed"
	cmp "my chip" before
	[[ ! -e "my chip.bak3" ]] || fail "an equal copy was made again"
}
check "make shell fails when the guest crashes" crash

# Two CPUs would make Debian's kernel panic now and then; see scripts/vm/qemu.sh.
terminal() {
	rm -f screen ended
	{
		awaits '/tmp #'
		echo "echo typed >/dev/mtd0; echo cpus=\$(nproc)"
		awaits 'cpus=[0-9]'
		printf '\1x'
		awaits 'is saved'
	} | on_screen script -qec "'$TOP/scripts/shell' PART=at45db011d IMAGE=typed.img" /dev/null ||
		fail "the shell failed: $(tail -n 15 screen)"
	shown cpus=1
	is "$(head -c 5 typed.img)" typed
}
check "on a terminal, Ctrl-A X ends the shell and saves the chip" terminal

# The images of the release have raw data, and then a JFFS2.
boot_loader() {
	local image=$TOP/tests/released/1.0/page part layout raw_size

	eval "$(head -n 1 "$image.txt")"
	xz -d <"$image.xz" | tee dump >before
	shell_with "mount -t jffs2 mtd0 /mnt || echo mount=\$?; modprobe jffs2 && echo override=\$?" \
		PART="${part%:*}" LAYOUT="$layout" IMAGE="$PWD/dump"
	shown "mount=[1-9]"
	shown override=0
	is "$(grep -c 'JFFS2 would erase them' screen)" 2
	cmp dump before

	echo 'mount -t jffs2 mtd:data /mnt' >mount.sh
	shell_with "echo new >/mnt/file && echo written=\$?" PART="${part%:*}" LAYOUT="$layout" \
		IMAGE="$PWD/dump" MTDPARTS="$raw_size(boot),-(data)" SCRIPT="$PWD/mount.sh"
	shown written=0
	cmp -n "$raw_size" dump before
	! cmp -s dump before || fail "the file is not in the image"
}
check "make shell lets no JFFS2 erase the boot loader of a dump" boot_loader

by_the_manual() {
	read -ra words <manual/shell-prompt
	shell_with "cat /proc/mtd" "${words[@]:2}" IMAGE="$PWD/chip.img"
	shown "001f0000 00004000"
	is "$(stat -c %s chip.img)" 2162688
}
check "the manual's make shell" by_the_manual

mistakes() {
	echo short >short
	refuses "The parts are: at45db011d at45db021d" make -s -C "$TOP" shell PART=at45
	refuses "use page, block, sector, ubi or byte" make -s -C "$TOP" shell LAYOUT=nand
	refuses "has 6 bytes, but an at45db161e with 528-byte pages has 2162688" \
		make -s -C "$TOP" shell IMAGE="$PWD/short"
	is "$(cat short)" short
}
check "make shell says what fits" mistakes
