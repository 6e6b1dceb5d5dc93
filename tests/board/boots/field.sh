# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# A board from the field. Its root is a JFFS2 that mtd_dataflash has written up to the chip's end.
# It gets a kernel with this driver, and a journal by the manual's steps, while QEMU is killed
# again and again. CUTS and SEED choose how often and when.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

CUTS=${CUTS:-8} SEED=${SEED:-1} PART=at45db321e

# The boot code ends in sector 4, where the root begins.
cat >field.dts <<END
#include "$SABRELITE/base.dtsi"

&ecspi1 {
	flash@0 {
		compatible = "atmel,at45", "atmel,dataflash";
		reg = <0>;
		spi-max-frequency = <20000000>;

		partitions {
			compatible = "fixed-partitions";
			#address-cells = <1>;
			#size-cells = <1>;
			partition@0 { label = "boot"; reg = <0x0 0x46200>; read-only; };
			partition@46200 { label = "rootfs"; reg = <0x46200 0x3d9e00>; };
		};
	};
};
END

make_chip() {
	prepare_builtin 0
	board_dtb field.dts field.dtb
	busybox_root root "$TOP/tests/board/boots/init"
	stage_manual manual
	install -D -t root/manual manual/add-journal
	make -s -C "$TOP/tools/dataflash-ctl" O="$PWD/root/bin" CC="${CROSS}gcc" LDFLAGS="-static -s"
	random_file 1 280000 loader
	"$TOP/build/dataflash-image" build --dtb field.dtb --part $PART --squash-uids -o "$CHIP" \
		boot=loader rootfs=root
}
check "the board's root holds a static dataflash-ctl" make_chip

# start "KERNEL STEP ro|rw" [QEMU-OPTION...]: in place of the one that goes through U-Boot.
start() {
	local kernel step mode

	read -r kernel step mode <<<"$1"
	{
		run_board sabrelite 0 -serial null -serial stdio -kernel "$WORK/zImage-$kernel" \
			-dtb field.dtb "${KEEP_WEAK[@]}" \
			-append "console=ttymxc1 root=mtd:rootfs rootfstype=jffs2 $mode panic=-1 fw_devlink=off step=$step" \
			"${@:2}" || true
	} | judge >console
}

in_the_field() {
	boots "0 fill_end rw"
	is "$(printed driver)" mtd_dataflash
	printed files | grep . >expected
}
check "mtd_dataflash writes files up to the chip's end" in_the_field

# Every other boot mounts the root for writing, as such a board would.
moves() {
	local cut modes=(ro rw) moving=0

	RANDOM=$SEED
	for ((cut = 1; cut <= CUTS; cut++)); do
		start "1 add_journal ${modes[cut % 2]}" -global dataflash.cut=$((RANDOM % (600 / CUTS) + 1)) \
			-global dataflash.seed=$((SEED * 1000 + cut))
		grep -qa 'the power is cut\|== finished' console || fail "cut $cut: $(tail -n 18 console)"
		! grep -qaE 'VIOLATION|WARNING:' console || fail "cut $cut: $(tail -n 18 console)"
		[[ -z $(printed files) ]] || is "$(printed files)" "$(<expected)"
		! grep -qa 'Moving' console || grep -qa 'has been added' console || moving=$((moving + 1))
	done
	echo "# $moving of $CUTS cuts came while blocks were being moved"
	((moving))

	boots "1 add_journal rw"
	is "$(printed files)" "$(<expected)"
}
check "$CUTS power cuts from seed $SEED during add-journal lose no file" moves

has_journal() {
	boots "1 after_add_journal rw"
	is "$(printed driver) $(printed Journal | xargs) $(printed files)" "dataflash in use $(<expected)"

	# All pages count as old at first.
	is "$(grep -a '^Refreshing sectors' console)" "Refreshing sectors 0a 0b $(seq -s ' ' 61) of spi0.0"
	head -c 280000 "$CHIP" | cmp - loader
}
check "the next boot has a journal, and all is well once its boot code is refreshed" has_journal
