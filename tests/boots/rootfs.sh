# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Images from dataflash-image as the root file system, by the manual's commands, with the driver
# built in: by the manual on x86, and as Buildroot and Yocto do it on ARM.
#
# lanes: x86 arm
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils u-boot-tools device-tree-compiler

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

BUILTIN=$KROOT-builtin
PREPARE=$TOP/packaging/prepare-kernel

install_source() {
	ln -s "$KSRC" linux
	HOME=$PWD env -C "$TOP" sh -e "$PWD/manual/install-source"
	find "$KSRC/drivers/mtd" -type f -printf '%p %T@ %s\n' >before
	make -s -C "$TOP" install-source KSRC="$KSRC"
	find "$KSRC/drivers/mtd" -type f -printf '%p %T@ %s\n' | diff - before
	refuses "no kernel source tree" make -s -C "$TOP" install-source KSRC="$SCRATCH"
}
check "make install-source changes nothing the second time" install_source

# The copy rebuilds objtool at its new path, which must not cause a rebuild of every object.
copy_kernel() {
	local objtool=tools/objtool/objtool

	cp -a "$KROOT" "$BUILTIN"
	if [[ -e $KROOT/$objtool ]]; then
		"${KMAKE[@]}" -s -C "$BUILTIN" prepare
		find "$BUILTIN/tools" -type f -exec touch -r "$KROOT/$objtool" {} +
	fi
}

# The simulator has to be built in as well, since the root is on it.
build_in() {
	local file sim=$KSRC/drivers/mtd/dataflash_sim

	mkdir -p "$sim"/{model,kernel}
	for file in "$TOP"/sim/{{model,kernel}/*.[ch],Kbuild}; do
		cmp -s "$file" "$sim/${file#"$TOP"/sim/}" || cp "$file" "$sim/${file#"$TOP"/sim/}"
	done
	# shellcheck disable=SC2016 # it is for make
	grep -q DATAFLASH_SIM "$sim/../Makefile" ||
		echo 'obj-$(DATAFLASH_SIM) += dataflash_sim/' >>"$sim/../Makefile"

	[[ -d $BUILTIN ]] || copy_kernel
	ln -sf "$KSRC/scripts/config" "$BUILTIN/scripts"
	cp "$KROOT/.config" "$BUILTIN"
	if [[ $LANE == arm ]]; then
		"$PREPARE" add-driver "$KSRC"
		"$PREPARE" configure "$KSRC" "$BUILTIN/.config" builtin
	else
		env -C "$BUILTIN" sh -e "$SCRATCH/manual/kernel-config"
	fi
	"${KMAKE[@]}" -s -C "$BUILTIN" olddefconfig
	"$PREPARE" check "$KSRC" "$BUILTIN/.config" builtin
	grep -x CONFIG_MTD_ATMEL_DATAFLASH=y "$BUILTIN/.config"
	"${KMAKE[@]}" -s -C "$BUILTIN" DATAFLASH_SIM=y "${IMAGE##*/}"
}
check "a kernel builds with the driver in it" build_in

# init adds to its notes, on the root and on any other file system that it is told of.
sample_files rootfs
mkdir rootfs/{bin,dev,sbin,mnt,proc}
cp "$USERLAND/bin/busybox" rootfs/bin
ln -s busybox rootfs/bin/sh
cat >rootfs/sbin/init <<-'END'
	#!/bin/sh
	[ -z "$other" ] || busybox mount -t jffs2 "$other" /mnt
	for notes in /notes ${other:+/mnt/notes}; do
		echo "$notes: $(busybox cat $notes 2>/dev/null | busybox xargs)"
		busybox seq "$first" "$last" >>$notes
	done
	[ -z "$other" ] || busybox umount /mnt
	busybox mount -o remount,ro none / && echo "== finished"
	busybox reboot -f
END
chmod +x rootfs/sbin/init

CHIP=$SCRATCH/chip.img
[[ $LANE != arm ]] || DTB=$SCRATCH/board.dtb

boot_from_chip() {
	KERNEL=$BUILTIN/$IMAGE INITRD='' boot "$*" 2>&1 | judge
}

# as_root FS WORD...: three boots with these words on the command line.
as_root() {
	local fs=$1

	shift
	passes boot_from_chip "$* first=1 last=300"
	grep -q "Mounted root ($fs filesystem)" console
	grep -qx "/notes: " console

	# The restart may stop UBI as it erases the image's free blocks, and UBI says so.
	sed '/== finished/q; /complete building xattr subsystem/d' console >running
	is "$(grep -aiE 'created|no journal|jffs2: (notice|warn|error|empty)|ubi.* error' running)" ""
	passes boot_from_chip "$* first=301 last=400"
	passes boot_from_chip "$* first=401 last=410"
	grep -qx "/notes: $(seq 400 | xargs)" console
}

jffs2_root() {
	local mtdparts='spi0.0-AT45DB161x:132k(boot)ro,-(rootfs)'

	[[ $LANE != arm ]] || make_dtb "$DTB" "$TOP/tests/trees/rootfs.dts"
	silently dataflash-image build --part at45db161e --mtdparts "$mtdparts" -o "$CHIP" rootfs=rootfs
	as_root jffs2 dataflash_sim.chips=at45db161e "mtdparts=$mtdparts" "$(cat manual/root-jffs2)"
	rm "$CHIP.regs"
}
check "JFFS2 boots, and keeps what is written" jffs2_root

# The x86 machine has no device tree, so it gets the plan's command line. Its image is still
# built from the tree.
build_by_the_tutorial() {
	if [[ $LANE == arm ]]; then
		make_dtb qemu.dtb "$TOP/tests/trees/overlays.dts"
		dtc -q -I dtb -O dts qemu.dtb >board.dts
		echo '/ { simulator { spi0: spi { }; }; };' >>board.dts
	else
		echo '/dts-v1/; / { spi0: spi { }; };' >board.dts
	fi
	random 2 200000 >boot.bin
	random 3 900000 >zImage
	echo bootdelay=3 | mkenvimage -r -s 0x2100 -o env.bin -
	sample_files config

	{
		cat manual/tutorial-{plan,describe,build}
		# shellcheck disable=SC2016 # it is for that script
		echo 'dataflash-image plan $PLAN --only cmdline >cmdline'
	} >tutorial
	silently sh -e tutorial
	[[ $LANE != arm ]] || : >cmdline
}
check "the tutorial builds an image from a device tree and two directories" build_by_the_tutorial

ubifs_root() {
	is "$(cat manual/tutorial-bootargs)" "$(cat manual/root-ubifs)"
	as_root ubifs dataflash_sim.chips=at45db321e "$(cat cmdline manual/root-ubifs | xargs)" \
		other=mtd:config
	grep -qx "/mnt/notes: $(seq 400 | xargs)" console
}
check "that image boots, and keeps what is written" ubifs_root

# The guest provisions the chip that has booted, and flashes what was extracted to a new one.
extracts() {
	cp "$CHIP" dump.img
	silently sh -e manual/tutorial-dump
	grep "UBI, volumes: rootfs" "$SAID"
	seq 410 | tee rootfs/notes >config/notes

	mkdir -p files/host
	cp -a rootfs config {rootfs,config}.img boot.bin env.bin zImage cmdline files/host
	with_files files
	run_guest /tests/boots/rootfs.guest "$(cat cmdline)" >last-console
}
check "the tutorial extracts its partitions" extracts
cat last-console
