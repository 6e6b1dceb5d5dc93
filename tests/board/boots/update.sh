# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The manual's update, with the boot script that dataflash-image plan prints. QEMU is killed in
# each step, and the board must always come up with a kernel and a root that belong together.
# CUTS and SEED choose how often in each step, and when.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

CUTS=${CUTS:-2} SEED=${SEED:-1}
PATH=$TOP/build:$PATH
UBOOT=$WORK/u-boot-update

# The board has no network, so QEMU puts what it would download into its RAM.
DOWNLOAD=0x14000000 DOWNLOAD_SIZE=0x800000

# The programs and erases of one of U-Boot's saves, and nearly all those that write a slot.
SAVE_OPS=37 WRITE_OPS=11000

OLD="a, kernel #1, root 1" NEW="b, kernel #2, root 2"

stage_manual manual
prepare_builtin 2

# on_host BLOCK...: run those of the manual, after the one that sets PLAN.
on_host() {
	(cd "$SCRATCH/manual" && cat slots-plan "$@") | sh -e >/dev/null
}

# make_version NUMBER: in a directory of that name. A slot has no room for the tools, so
# they are downloaded too.
make_version() (
	mkdir -p "$1"/rootfs/{etc,usr,var} && cd "$1"
	busybox_root rootfs "$TOP/tests/board/boots/init"
	ln -s /tmp/lib rootfs/lib
	ln -s /tmp/bin rootfs/usr/bin
	ln -s /tmp rootfs/var/lock
	echo "$1" >rootfs/version
	cp "$WORK/zImage-$1" zImage

	printf '/dts-v1/; /memreserve/ %s %s;\n#include "%s"\nspi0: &ecspi1 {};\n' \
		$DOWNLOAD $DOWNLOAD_SIZE "$SABRELITE/base.dtsi" >sabrelite.dts
	preprocess_dts -I"$KSRC/arch/arm/boot/dts" sabrelite.dts |
		awk '!/^\/dts-v1\/;$/' >board.dts
	on_host tutorial-describe
	on_host slots-images
)

prepare() {
	copy_tools "$USERLAND" tools fw_printenv fw_setenv
	make -s -C "$TOP/tools/dataflash-ctl" O="$WORK" CC="${CROSS}gcc" LDFLAGS=-s
	cp "$WORK/dataflash-ctl" tools/bin
	build_chip_control tools/bin
	make_version 1
	make_version 2

	# Without its SPI controller, this kernel finds no root, and panics.
	cp -r 2 3
	fdtput -ts 3/board.dtb "$(dirname "$(flash_node 3/board.dtb)")" compatible none
	(cd 3 && on_host slots-images)

	cd 1
	sed "/^common_args=/s/\$/ fw_devlink=off panic_on_warn=1 step=follow_guide download=$DOWNLOAD/" \
		../manual/slots-variables >board.env
	random_file 1 200000 boot.bin
	on_host slots-chip
	cp chip.img "$CHIP"

	sh -ec "$(grep ^PLAN= ../manual/slots-plan); dataflash-image plan \$PLAN --only offsets" >options
	prepare_uboot "$PWD/options"
}
check "the guide's commands make a chip, and U-Boot builds with the plan's options" prepare

# start "VERSION [STEP...]" [QEMU-OPTION...]: boot with that version at hand, and take those steps
# of the guide.
start() {
	local version names name

	read -r version names <<<"$1"
	for name in $names; do
		cat "manual/slots-$name"
	done >steps
	tar -cf download.tar steps -C tools . -C "../$version" kernel.img rootfs.img SHA256SUMS
	{
		run_board sabrelite 0 -serial null -serial stdio -kernel "$UBOOT" "${KEEP_WEAK[@]}" \
			-global dataflash.control=$CONTROL_PORT -device "$(in_ram $DOWNLOAD download.tar)" \
			"${@:2}" || true
	} | judge >console
}

# runs SYSTEM "VERSION [STEP...]"
runs() {
	boots "$2"
	is "$(printed running)" "$1"
}

# is_killed CUT "FROM TO" "VERSION [STEP...]": at a seeded moment in that cut's share of the boot's
# programs and erases between those two counts.
is_killed() {
	local from to after

	read -r from to <<<"$2"
	after=$((from + 1 + ($1 * (to - from) + RANDOM % (to - from)) / CUTS))
	start "$3" -global dataflash.cut=$after -global dataflash.seed=$((RANDOM + 1))
	grep -qa 'the power is cut' console || fail "$(tail -n 18 console)"
	is "$(grep -a '^not ok' console)" "not ok - the guest hung or stopped early"
	echo "# cut in operation $after, after: $(grep -aE '^(\+ |Saving|Starting)' console | tail -n 1)"
}

# Those counts, for the steps of the last boot.
span_of_steps() {
	echo "$(printed "before the steps") $(printed "after the steps")"
}

keep_as() {
	tar -cf "$1.tar" chip.img chip.img.regs weak
}

go_back_to() {
	tar -xf "$1.tar"
}

# settles SYSTEM...: the board comes up as one of these, and stays so once that is confirmed,
# without saving the environment any more.
settles() {
	local system

	boots "2 confirm"
	system=$(printed running)
	printf '%s\n' "$@" | grep -qxF "$system" || fail "the board runs '$system'"
	runs "$system" "2 check confirm"
	refuses "" grep -a "Saving Environment" console
	is "$(printed "after the steps")" "$(printed "before the steps")"
	echo "# it came up in slot $system"
}

writes() {
	RANDOM=$SEED
	for ((cut = 0; cut < CUTS; cut++)); do
		is_killed $cut "0 $WRITE_OPS" "2 check write"
		is "$(printed running)" "$OLD"
	done
	runs "$OLD" "2 check write"
	keep_as written
	runs "$OLD" "2 try"
	span_of_steps >try.span
	keep_as to-be-tried
}
check "$CUTS cuts while the idle slot is written leave the old version" writes

updates() {
	runs "$NEW" "2 confirm"
	span_of_steps >confirm.span
	keep_as updated
	settles "$NEW"
}
check "the new version is tried, and stays once it is confirmed" updates

unconfirmed() {
	go_back_to to-be-tried
	start "3 check write"
	is "$(printed running)" "$NEW"
	refuses "" grep -a "were written" console
	settles "$OLD"
}
check "until then it cannot be updated, and the next boot falls back" unconfirmed

# cuts_after STATE "FROM TO" "VERSION [STEP...]" SYSTEM...
cuts_after() {
	RANDOM=$SEED
	for ((cut = 0; cut < CUTS; cut++)); do
		go_back_to "$1"
		is_killed $cut "$2" "$3"
		settles "${@:4}"
	done
}
check "$CUTS cuts while the trial is asked for" \
	cuts_after written "$(cat try.span)" "2 try" "$OLD" "$NEW"
check "$CUTS cuts while U-Boot counts the boot" cuts_after to-be-tried "0 $SAVE_OPS" 2 "$OLD" "$NEW"
check "$CUTS cuts while Linux confirms it" \
	cuts_after to-be-tried "$(cat confirm.span)" "2 confirm" "$OLD" "$NEW"

damaged_download() {
	cp -r 2 damaged
	echo damage | dd of=damaged/kernel.img bs=1 seek=500000 conv=notrunc status=none
	go_back_to updated
	start "damaged check write try"
	grep -a "kernel.img: FAILED" console
	tar -xOf updated.tar chip.img | cmp - "$CHIP"
}
check "a damaged download changes nothing" damaged_download

# damage LABEL: change some bytes of that kernel on the chip.
damage() {
	local start

	read -r start _ < <(partition 1/board.dtb "$1")
	echo damage | dd of="$CHIP" bs=1 seek=$((0x$start + 500000)) conv=notrunc status=none
}

damaged_kernel() {
	go_back_to to-be-tried
	damage kernel_b
	runs "$OLD" 2
	grep -a "Bad Data Hash" console

	go_back_to updated
	damage kernel_b
	runs "$OLD" 2
}
check "U-Boot passes over a damaged kernel, whether it is on trial or confirmed" damaged_kernel

panics() {
	go_back_to updated
	runs "$NEW" "3 check write try"
	start "3 confirm"
	grep -a "Kernel panic" console
	keep_as panicked
	settles "$NEW"
}
check "a kernel that does not boot is tried once" panics
check "$CUTS cuts while U-Boot falls back from it" \
	cuts_after panicked "0 $((2 * SAVE_OPS))" 3 "$NEW"
