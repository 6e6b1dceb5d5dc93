# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# U-Boot and Linux share an environment, with nothing but what dataflash-image plan prints.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

plan() {
	"$TOP/build/dataflash-image" plan --part at45db641e --only "$1" dtb=64k,kernel env=0x2100 \
		kernel=0x252000 rootfs=rest,ubifs 2>/dev/null
}

# An environment that is saved replaces the built-in one, so it needs the command that boots.
new_board() {
	printf '#include "%s"\n&ecspi1 { %s };\n' "$SABRELITE/base.dtsi" "$(plan dts)" >board.dts
	use_tree board.dts
	plan offsets >options
	UBOOT=$WORK/u-boot-environment
	prepare_uboot "$SCRATCH/options"

	copy_tools "$USERLAND" root fw_printenv fw_setenv
	mkdir root/etc root/var root/var/lock
	plan fw_env >root/etc/fw_env.config
	busybox_root root "$TOP/tests/board/boots/init"

	sed -n 's/^CONFIG_BOOTCOMMAND="\(.*\)"/bootcmd=\1/p' "$TOP/scripts/vm/config/u-boot" >env.txt
	echo maker=mkenvimage >>env.txt
	mkenvimage -r -s 0x2100 -o env.bin env.txt
	"$TOP/build/dataflash-image" build --dtb board.dtb --squash-uids -o "$CHIP" dtb=board.dtb \
		env=env.bin kernel="$WORK/zImage-1" rootfs=root
}

# The extra save in round 2 makes each side write to both copies.
both_sides_save() {
	local round heard=mkenvimage

	new_board
	for round in 1 2 3; do
		BEFORE="echo u-boot found: \$maker && setenv maker u-boot-$round && saveenv"
		[[ $round != 2 ]] || BEFORE+=" && saveenv"
		boots "save_environment round=$round"
		is "$(printed "u-boot found") $(printed "linux found")" "$heard u-boot-$round"
		heard=linux-$round
	done
}
check "U-Boot reads the tutorial's kind of environment, and each side reads what the other saved" \
	both_sides_save
