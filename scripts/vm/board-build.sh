# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Building what the emulated boards need: QEMU with the chip model, U-Boot, and one
# kernel for all of them. The source trees are shared, and the products go to WORK.

QEMU_TREE=$CACHE/qemu-source
UBOOT_TREE=$CACHE/u-boot-source

# -O1 builds much sooner, and the guest's code is translated at run time anyway.
QEMU_OPTIONS=(--target-list=arm-softmmu --without-default-features --without-default-devices
	--with-devices-arm=dataflash --enable-fdt=system --disable-debug-info --disable-werror
	--disable-pie --disable-stack-protector --disable-qom-cast-debug --disable-install-blobs
	--with-git-submodules=ignore --extra-cflags=-O1 --extra-ldflags=-no-pie)

# use_board: as use_lane, for a lane that is the arm lane with Linux 6.12 and more machines.
# shellcheck disable=SC2034 # they are for the scripts that source this one
use_board() {
	use_lane arm
	LANE=board KVERSION=6.12 KSRC=$CACHE/linux-source-6.12
	CONFIGS+=("$TOP/scripts/vm/config/board")
	PACKAGES=("${PACKAGES[@]/qemu-system-arm/dpkg-dev}" meson ninja-build pkg-config
		libglib2.0-dev libpixman-1-dev libfdt-dev zlib1g-dev mtd-utils u-boot-tools)
	KROOT=$CACHE/kernel-board-$(digest "${CONFIGS[@]}")
	KERNEL=$KROOT/$IMAGE KBUILD=$KROOT
	WORK=$CACHE/work/board-$(digest <<<"$TOP $KROOT")
	INITRD=$WORK/initrd.cpio QEMU=$WORK/qemu-system-arm UBOOT=$WORK/u-boot
	mkdir -p "$WORK"
}

# made_from PRODUCT DIGEST COMMAND...: run it, unless PRODUCT was last made from these inputs.
made_from() {
	local stamp=$1.inputs

	[[ ! -e $1 || ! -e $stamp || $(<"$stamp") != "$2" ]] || return 0
	rm -f "$stamp"
	"${@:3}"
	echo "$2" >"$stamp"
}

# update FROM TO: copy a file if it differs, so that make rebuilds no more than it must.
update() {
	cmp -s "$1" "$2" || install -D -m 644 "$1" "$2"
}

# fetch_source PACKAGE: download it from the Debian release and mirror that this
# machine uses. apt gets lists of its own for that.
fetch_source() {
	local dir=$CACHE/apt/source codename
	local options=(-o "Dir::State=$dir" -o "Dir::State::status=/dev/null" -o "Dir::Cache=$dir"
		-o "Dir::Etc::SourceList=$dir/sources.list" -o "Dir::Etc::SourceParts=-"
		-o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)")

	mkdir -p "$dir/lists/partial" "$dir/archives/partial"
	codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	suite_sources "$codename" | sed 's/^deb /deb-src /' >"$dir/sources.list"
	apt-get "${options[@]}" --error-on=any update
	apt-get "${options[@]}" source --download-only "$1"
}

# patched_source PACKAGE TREE: Debian's source, with the patches that we have now.
patched_source() {
	local tree=$2 patches=$TOP/sim/qemu/patches/$1 applied=$2/patches-applied

	! diff -rq "$patches" "$applied" &>/dev/null || return 0
	if [[ -d $applied ]]; then
		mv "$applied" "$applied.old"
		cat "$applied.old"/* | patch -R -p1 --no-backup-if-mismatch -d "$tree"
		rm -r "$applied.old"
	else
		rm -rf "$tree" "$tree.tmp"
		mkdir "$tree.tmp"
		(cd "$tree.tmp" && locked "$CACHE/apt/source" fetch_source "$1")
		dpkg-source -x --no-copy "$tree.tmp"/*.dsc "$tree"
		rm -r "$tree.tmp"
	fi
	cat "$patches"/* | patch -p1 --no-backup-if-mismatch -d "$tree"
	cp -r "$patches" "$applied"
}

configure_qemu() {
	mkdir -p "$QEMU_TREE/build"
	env -C "$QEMU_TREE/build" ../configure "${QEMU_OPTIONS[@]}"
}

build_qemu() {
	local dir=$QEMU_TREE/hw/ssi/dataflash file sources=()

	patched_source qemu "$QEMU_TREE"
	update "$TOP/sim/qemu/devices.mak" "$QEMU_TREE/configs/devices/arm-softmmu/dataflash.mak"
	for file in "$TOP"/sim/{model,qemu}/*.[ch]; do
		file=${file#"$TOP"/sim/}
		update "$TOP/sim/$file" "$dir/$file"
		[[ $file == *.h ]] || sources+=("'$file',")
	done
	echo "softmmu_ss.add(files(${sources[*]}))" >"$WORK/meson.build"
	update "$WORK/meson.build" "$dir/meson.build"

	made_from "$QEMU_TREE/build" "$(digest <<<"${QEMU_OPTIONS[*]}")" configure_qemu
	ninja -C "$QEMU_TREE/build" -j "$JOBS" qemu-system-arm
	install "$QEMU_TREE/build/qemu-system-arm" "$QEMU"
}

prepare_qemu() {
	made_from "$QEMU" "$(digest "$TOP"/sim/{{model,qemu}/*.[ch],qemu/{*.mak,patches/qemu/*}} - \
		<<<"${QEMU_OPTIONS[*]}")" \
		locked "$QEMU_TREE" step "Building QEMU with the chip model" build_qemu
}

build_uboot() {
	local make=(make -C "$UBOOT_TREE" -j "$JOBS" CROSS_COMPILE="$CROSS" DTC=dtc)

	patched_source u-boot "$UBOOT_TREE"
	cat "$TOP/scripts/vm/config/u-boot" "$@" >"$UBOOT_TREE/configs/dataflash_defconfig"
	"${make[@]}" dataflash_defconfig

	# QEMU loads the ELF file, so the host tools are not needed.
	"${make[@]}" --old-file=tools u-boot
	cp "$UBOOT_TREE/u-boot" "$UBOOT"
}

# prepare_uboot [FILE]: make UBOOT, with any further options that the file has.
# shellcheck disable=SC2120
prepare_uboot() {
	made_from "$UBOOT" "$(digest "$TOP"/{scripts/vm/config/u-boot,sim/qemu/patches/u-boot/*} "$@")" \
		locked "$UBOOT_TREE" step "Building U-Boot" build_uboot "$@"
}

# build_builtin NUMBER: in a copy of the kernel's objects, by the manual's steps.
build_builtin() {
	local dir=$KROOT-builtin drivers=(-e MTD_ATMEL_DATAFLASH -d MTD_DATAFLASH)

	(($1)) || drivers=(-d MTD_ATMEL_DATAFLASH -e MTD_DATAFLASH)
	if [[ ! -d $dir ]]; then
		rm -rf "$dir.tmp"
		cp -a "$KROOT" "$dir.tmp"
		mv "$dir.tmp" "$dir"
	fi
	"$TOP/scripts/install-source" "$KSRC"
	"$KSRC/scripts/config" --file "$dir/.config" "${drivers[@]}"
	"${KMAKE[@]}" -C "$dir" KBUILD_BUILD_VERSION="$1" olddefconfig zImage
	cp "$dir/$IMAGE" "$WORK/zImage-$1"
}

# prepare_builtin NUMBER: make WORK/zImage-NUMBER, a kernel with the driver built in.
# uname -v shows the number. Number 0 has mtd_dataflash instead.
prepare_builtin() {
	prepare_kernel
	made_from "$WORK/zImage-$1" \
		"$(cd "$TOP" && scripts/list-sources | xargs cat Kconfig packaging/*.patch | digest)" \
		locked "$KROOT" step "Building the driver into the kernel" build_builtin "$1"
}

prepare_tool() {
	step "Building dataflash-image" make -C "$TOP/tools/dataflash-image"
}

# board_dtb DTS DTB: compile a tree that includes one of the kernel's.
board_dtb() {
	local trees=$KSRC/arch/arm/boot/dts

	preprocess_dts -I"$trees" "$1" | dtc -q -i "$trees/calxeda" -o "$2"
}
