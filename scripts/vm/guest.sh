# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What goes into a lane's guest: Debian's tools, the modules, and the tests.

GUEST_PACKAGES=(busybox-static mtd-utils libubootenv-tool dosfstools e2fsprogs)
GUEST_TOOLS=(flashcp flash_erase flash_lock flash_unlock flash_otp_info flash_otp_dump
	flash_otp_write flash_otp_lock mtdinfo mtd_debug mtdpart mkfs.jffs2 ubiattach ubidetach ubiformat
	ubiblock ubimkvol ubiupdatevol ubinfo ubihealthd fw_printenv fw_setenv
	mkfs.fat fsck.fat mke2fs e2fsck)
STOCK_MODULES=(bch mtd mtdblock mtd_dataflash jffs2 ubi ubifs crypto-lzo crypto-deflate crypto-zstd)

# For make run and make shell: their directory OUT, and the file systems of block devices.
USER_MODULES=(9p 9pnet_virtio loop ext2 crypto-crc32c squashfs vfat nls_ascii nls_cp437 nls_utf8)

# copy_program FROM TO FILE: copy an ELF file of the tree FROM, with its libraries.
copy_program() {
	local from=$1 to=$2 file=$3 library path

	for library in $(readelf -d "$file" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
		[[ ! -e $to/lib/$library ]] || continue
		path=$(find "$from" -name "$library" -not -path '*/lib64/*' -print -quit)
		cp -L "$path" "$to/lib/$library"
		copy_program "$from" "$to" "$path"
	done
}

# copy_tools FROM TO TOOL...: copy programs of the tree FROM to TO/bin, with their libraries.
copy_tools() {
	local tool path

	mkdir -p "$2"/{bin,lib}
	for tool in "${@:3}"; do
		path=$(find "$1" -path "*bin/$tool" -print -quit)
		cp -L "$path" "$2/bin"
		copy_program "$1" "$2" "$path"
	done
}

unpack_userland() {
	local all=$USERLAND.all packages

	rm -rf "$all" "$USERLAND"
	mapfile -t packages < <(with_dependencies "$DEB_ARCH" "${GUEST_PACKAGES[@]}")
	unpack "$DEB_ARCH" "$all" "${packages[@]}"

	mkdir -p "$USERLAND"/{bin,lib,dev,etc,mnt,proc,run,sys,tmp,var/lock}
	ln -s lib "$USERLAND/lib64"
	ln -s bin "$USERLAND/sbin"
	copy_tools "$all" "$USERLAND" busybox "${GUEST_TOOLS[@]}"
	ln -s busybox "$USERLAND/bin/sh"
	rm -r "$all"
	archive "$USERLAND" >"$USERLAND.tmp"
	mv "$USERLAND.tmp" "$USERLAND.cpio"
}

archive() {
	(cd "$1" && find . | cpio -o -H newc -R 0:0 --quiet)
}

# link_sources DIR: mirror the modules' sources, so that no build touches the checkout.
link_sources() {
	local file

	mkdir -p "$1"
	find "$1" -xtype l -delete
	{
		"$TOP/scripts/list-sources"
		env -C "$TOP" find sim kunit -name '*.[ch]' ! -name '*.mod.c' -o -name Kbuild
	} | while read -r file; do
		[[ -L $1/$file ]] || { mkdir -p "$(dirname "$1/$file")" && ln -s "$TOP/$file" "$1/$file"; }
	done
}

# Debian's kernels have spidev, and the others get it as a module.
build_spidev() {
	mkdir -p "$WORK/src/spidev"
	ln -sf "$KSRC/drivers/spi/spidev.c" "$WORK/src/spidev"
	echo 'obj-m := spidev.o' >"$WORK/src/spidev/Kbuild"
	"${KMAKE[@]}" -C "$KBUILD" M="$WORK/src/spidev"
}

# build_modules: DRIVER_FLAG may hold an argument for the driver's make.
build_modules() {
	local minimal=0

	[[ $LANE != minimal ]] || minimal=1
	link_sources "$WORK/src"
	"${KMAKE[@]}" -C "$KBUILD" M="$WORK/src" KCFLAGS=-Werror MINIMAL=$minimal \
		${DRIVER_FLAG:+"$DRIVER_FLAG"}
	"${KMAKE[@]}" -C "$KBUILD" M="$WORK/src/sim" KCFLAGS=-Werror

	# Debian's kernels have no KUnit.
	if [[ $LANE == stock-* ]]; then
		"${KMAKE[@]}" -C "$KBUILD" M="$WORK/src/kunit" KCFLAGS=-Werror dataflash_holder.ko
	else
		"${KMAKE[@]}" -C "$KBUILD" M="$WORK/src/kunit" KCFLAGS=-Werror \
			KBUILD_EXTRA_SYMBOLS="$WORK/src/sim/Module.symvers"
		build_spidev
	fi
}

kernel_modules() {
	local modules=("${STOCK_MODULES[@]}")

	[[ $LANE != stock-6.12 ]] || modules+=("${USER_MODULES[@]}")
	if [[ $LANE == stock-* ]]; then
		modprobe -d "$KROOT" -S "$RELEASE" -C /dev/null -a --show-depends \
			"${modules[@]}" | awk '$1 == "insmod" { print $2 }' | sort -u
	else
		find "$KROOT/drivers" -name '*.ko'
	fi
}

stage_modules() {
	local dir=$1/lib/modules/$RELEASE

	mkdir -p "$dir"
	kernel_modules | xargs cp -t "$dir"
	find "$dir" -name '*.xz' -exec xz -d {} +
	find "$WORK/src" -name '*.ko' -exec cp -t "$dir" {} +
	"${CROSS}strip" --strip-debug "$dir"/dataflash*.ko
	touch "$dir"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$1" "$RELEASE"
}

# stage_manual DIR: each named code block of the manual becomes DIR/NAME.
stage_manual() {
	mkdir -p "$1"
	cat "$TOP"/Documentation/ABI/testing/* >"$1/abi"
	sed -n '/^What no datasheet promises/,$s/^   \* - \([a-z]\)/\1/p' \
		"$TOP/Documentation/parts.rst" >"$1/guesses"
	find "$TOP/Documentation" -name '*.rst' -exec awk -v dir="$1" '
		/^[^ ]/ { file = "" }
		/^   :name: / { file = dir "/" $2; next }
		file && /^   / { print substr($0, 4) > file }' {} +
}

stage_guest() {
	local stage=$WORK/stage source tool

	rm -rf "$stage"
	mkdir -p "$stage/bin"
	stage_modules "$stage"
	stage_manual "$stage/manual"
	cp -r "$TOP/tests" "$TOP/tools" "$TOP/bench" "$stage"
	cp "$TOP/scripts/vm/guest-init" "$stage/init"
	cp "$TOP/scripts/vm/guest-demo" "$stage/demo"
	list_parts >"$stage/tests/parts"
	for tool in dataflash-ask dataflash-ctl dataflash-log; do
		make -s -C "$TOP/tools/$tool" O="$WORK" CC="${CROSS}gcc" AR="${CROSS}ar" \
			CFLAGS="-O2 -Werror" LDFLAGS=-s
		cp "$WORK/$tool" "$stage/bin"
	done
	cp "$stage/manual/logger-sample" "$WORK/meter.c"
	for source in "$TOP"/tests/programs/*.c "$TOP"/bench/*.c "$WORK/meter.c"; do
		"${CROSS}gcc" -O2 -Wall -Wextra -Werror -D_GNU_SOURCE -pthread -I"$TOP/tests/programs" \
			-I"$TOP/tools/dataflash-log" -o "$stage/bin/$(basename "$source" .c)" "$source" \
			"$WORK/libdataflash-log.a"
	done
	archive "$stage" | cat "$USERLAND.cpio" - >"$INITRD.new"
	mv "$INITRD.new" "$INITRD"
}

# list_parts: name, pages, page size and pages per sector of each simulated part.
list_parts() {
	local program

	program=$CACHE/list-parts-$(digest "$TOP"/sim/{host/list-parts.c,model/*.[ch]})
	if [[ ! -x $program ]]; then
		need gcc libc6-dev
		gcc -o "$program.$BASHPID" "$TOP"/sim/{host/list-parts.c,model/*.c}
		mv "$program.$BASHPID" "$program"
	fi
	"$program"
}

# use_lane LANE: set the variables of a lane, without building anything.
# shellcheck disable=SC2034 # they are for the scripts that source this one
use_lane() {
	select_lane "$1"
	WORK=$CACHE/work/$LANE-$(digest <<<"$TOP $KROOT ${DRIVER_FLAG-}")
	USERLAND=$CACHE/userland-$DEB_ARCH-$(digest <<<"${GUEST_TOOLS[*]}")
	INITRD=$WORK/initrd.cpio
}

prepare_userland() {
	[[ -e $USERLAND.cpio ]] || step "Unpacking Debian's $DEB_ARCH tools" unpack_userland
}

build_guest() {
	step "Building the modules for the $LANE lane" build_modules
	step "Packing the $LANE guest" stage_guest
}

# prepare_guest: build all that the lane in use needs to boot.
prepare_guest() {
	prepare_kernel
	RELEASE=$(cat "$KBUILD/include/config/kernel.release")
	[[ $LANE != stock-* ]] || RELEASE=$(basename "$KROOT"/lib/modules/*)
	locked "$USERLAND" prepare_userland
	locked "$WORK" build_guest
}
