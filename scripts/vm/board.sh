# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# Running the emulated boards. The functions read these variables:
#
#   CHIP      the chip image, which is changed in place; CHIP.regs holds the registers
#   PART      its part
#   TIMEOUT   real seconds after which the power is cut
#   SCRATCH   a directory

# shellcheck source=scripts/vm/board-build.sh
. "$TOP/scripts/vm/board-build.sh"

SABRELITE=$TOP/sim/qemu/sabrelite
SABRELITE_BOOTARGS="console=ttymxc1 ubi.mtd=rootfs root=ubi0:rootfs rootfstype=ubifs"
SABRELITE_BOOTARGS+=" rootflags=chk_data_crc rw panic=-1 fw_devlink=off"

# In the SABRE Lite's RAM. scripts/vm/config/u-boot has the first too.
COMMANDS_ADDRESS=0x10800000
KERNEL_ADDRESS=0x12000000
DTB_ADDRESS=0x18000000

# For the chip's control port. No board has anything at this address.
CONTROL_PORT=0x70000000

# build_chip_control DIR: the program through which a guest uses that port.
build_chip_control() {
	"${CROSS}gcc" -O2 -Wall -Wextra -Werror -DPORT=$CONTROL_PORT -o "$1/chip-control" \
		"$TOP/tests/board/chip-control.c"
}

# run_board MACHINE DRIVE-INDEX QEMU-OPTION...: an instruction takes 4 ns of virtual
# time, and idling none.
run_board() {
	local file=${CHIP//,/,,}

	touch "$CHIP.regs"
	setpriv --pdeathsig TERM timeout --foreground -k 5 "${TIMEOUT:-900}" \
		"$QEMU" -machine "$1" -m 256 -nodefaults \
		-display none -no-reboot -icount shift=2,sleep=off -global "dataflash.part=$PART" \
		-drive "if=mtd,index=$2,format=raw,file=$file" \
		-drive "if=none,id=regs,format=raw,file=$file.regs" -global dataflash.regs=regs \
		"${@:3}" </dev/null 2>&1
}

# in_ram ADDRESS FILE: print the QEMU device that puts the file there.
in_ram() {
	echo "loader,force-raw=on,addr=$1,file=${2//,/,,}"
}

# run_uboot COMMANDS [QEMU-OPTION...]: start the SABRE Lite. It ends at its next reset,
# which U-Boot causes if the commands boot nothing. BOOTARGS is the kernel's command line.
run_uboot() {
	printf 'bootargs=%s\ncommands=sf probe && %s\n\0' "${BOOTARGS-}" "$1" >"$SCRATCH/commands"
	run_board sabrelite 0 -serial null -serial stdio -kernel "$UBOOT" \
		-device "$(in_ram $COMMANDS_ADDRESS "$SCRATCH/commands")" "${@:2}"
}

# dt_nodes DTB: the paths of all its nodes.
dt_nodes() {
	dtc -q -I dtb -O dts "$1" | awk '
		/ \{$/ { depth++; path[depth] = depth > 1 ? path[depth - 1] "/" $1 : ""; print path[depth] "/" }
		/^\t*\};$/ { depth-- }'
}

# flash_node DTB: the path of the first DataFlash on the SABRE Lite's first SPI bus.
flash_node() {
	local node

	for node in $(dt_nodes "$1" | grep -E 'spi@0?2008000/[^/]+/$'); do
		[[ $(fdtget -d '' "$1" "$node" compatible) != *atmel,* ]] || { echo "$node" && return; }
	done
	die "$1 has no DataFlash on ecspi1, where the SABRE Lite has its chip"
}

# partition DTB LABEL: its offset and size, as U-Boot's sf command takes them.
partition() {
	local flash node

	flash=$(flash_node "$1") || exit
	for node in $(dt_nodes "$1" | grep -F "$flash" | grep -vF "${flash}ubi/"); do
		[[ $(fdtget -d '' "$1" "$node" label) != "$2" ]] ||
			{ fdtget -tx "$1" "$node" reg && return; }
	done
	die "the device tree has no partition '$2' in the chip's boot area"
}

# sf_read DTB LABEL ADDRESS: print U-Boot's command that loads a partition.
sf_read() {
	local range

	range=$(partition "$1" "$2") || exit
	echo "sf read $3 $range"
}

# busybox_root DIR INIT: a root file system of BusyBox and a script.
busybox_root() {
	local applet

	locked "$USERLAND" prepare_userland
	mkdir -p "$1"/{bin,dev,proc,sbin,sys,tmp}
	cp "$USERLAND/bin/busybox" "$1/bin"

	# Its shell finds the other applets by itself, once /proc is mounted.
	for applet in sh mount reboot; do
		ln -sf busybox "$1/bin/$applet"
	done
	install "$2" "$1/sbin/init"
}

# build_chip DTB KERNEL ROOTFS: make CHIP.
build_chip() {
	say "Building the chip's image"
	rm -f "$CHIP.regs"
	"$TOP/build/dataflash-image" build --dtb "$1" --part "$PART" --squash-uids -o "$CHIP" \
		dtb="$1" kernel="$2" rootfs="$3"
}
