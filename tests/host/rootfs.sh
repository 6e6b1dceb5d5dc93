# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# JFFS2 and UBIFS as the root file system, by the manual's commands, with the driver built in.
#
# lanes: x86 arm
# long
# needs: mtd-utils

# shellcheck source=tests/host/lib
. "$(dirname "$0")/lib"

BUILTIN=$KROOT-builtin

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
	env -C "$BUILTIN" sh -e "$SCRATCH/manual/kernel-config"
	"${KMAKE[@]}" -s -C "$BUILTIN" olddefconfig
	grep -x CONFIG_MTD_ATMEL_DATAFLASH=y "$BUILTIN/.config"
	"${KMAKE[@]}" -s -C "$BUILTIN" DATAFLASH_SIM=y "${IMAGE##*/}"
}
check "a kernel builds with the driver in it" build_in

mkdir -p rootfs/{bin,dev,sbin}
cp "$USERLAND/bin/busybox" rootfs/bin
ln -s busybox rootfs/bin/sh
cat >rootfs/sbin/init <<-'END'
	#!/bin/sh
	echo "found: $(busybox cat /notes 2>/dev/null | busybox xargs)"
	busybox seq "$first" "$last" >>/notes
	busybox mount -o remount,ro none / && echo "== finished"
	busybox reboot -f
END
chmod +x rootfs/sbin/init

if [[ $LANE == arm ]]; then
	DTB=$SCRATCH/board.dtb
	make_dtb "$DTB" "$TOP/tests/host/rootfs.dts"
fi

boot_from_chip() {
	KERNEL=$BUILTIN/$IMAGE INITRD='' boot "dataflash_sim.chips=at45db161e $*" 2>&1 | judge
}

# as_root FS PARAMETERS VARIABLE=VALUE...
as_root() {
	local fs=$1 parameters=$2 line

	shift 2
	env "$@" sh -e "manual/mkfs-$fs"
	mkdir -p files/tmp
	cp "rootfs.${fs/ubifs/ubi}" files/tmp
	echo ". /tests/lib; board at45db161e $parameters; . /manual/flash-$fs" >files/flash
	with_files files

	CHIP=$SCRATCH/chip
	blank_chip "$CHIP" 2162688
	passes run_guest /flash

	line=$(cat "manual/root-$fs")
	passes boot_from_chip "$line first=1 last=300"
	grep -q "Mounted root ($fs filesystem)" console
	grep -qx "found: " console
	passes boot_from_chip "$line first=301 last=400"
	passes boot_from_chip "$line first=1 last=1"
	grep -qx "found: $(seq 400 | xargs)" console
}
check "JFFS2 boots, and keeps what is written" as_root jffs2 layout=page BLOCK=8448 MARKER=-n
check "UBIFS boots, and keeps what is written" as_root ubifs "layout=ubi journal=1" \
	PAGE=512 PEB=16384 LEB=15360 LEBS=120
