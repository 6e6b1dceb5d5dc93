# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The kernels that the driver is tested on. A lane is one of them:
#
#   x86           Linux 6.12 for x86-64, small
#   minimal       the same, with the driver built with MINIMAL=1
#   debug         the same with KASAN, UBSAN, lockdep, kmemleak, two CPUs and full preemption
#   arm           Linux 6.1 for 32-bit ARM, with a device tree
#   stock-6.12    Debian's own kernels, unpacked and not built
#   stock-6.1
#   stock-old     the oldest 6.1 that Debian still offers, whose MTD core differs
#   stock-5.10    the oldest kernel that the driver supports, from Debian 11
#   stock-newest  the newest in Debian's backports

LANES=(x86 minimal arm debug stock-6.12 stock-6.1 stock-old stock-5.10 stock-newest)

# select_lane LANE: set the variables that describe it.
# shellcheck disable=SC2034 # they are for the scripts that source this one
select_lane() {
	LANE=$1
	KVERSION=6.12 DEB_ARCH=amd64 SUITE='' CROSS='' RAM_MIB=256 IMAGE=arch/x86/boot/bzImage
	KMAKE=(make -j"$JOBS" ARCH=x86_64)
	PACKAGES=(make gcc libc6-dev binutils cpio xz-utils kmod libelf1)
	case $LANE in
	x86 | minimal) CONFIGS=(common x86) ;;
	debug) CONFIGS=(common x86 debug) RAM_MIB=512 ;;
	arm)
		CONFIGS=(common arm)
		KVERSION=6.1 DEB_ARCH=armhf CROSS=arm-linux-gnueabihf- IMAGE=arch/arm/boot/zImage
		KMAKE=(make -j"$JOBS" ARCH=arm CROSS_COMPILE="$CROSS")
		PACKAGES+=(gcc-arm-linux-gnueabihf libc6-dev-armhf-cross qemu-system-arm
			device-tree-compiler)
		;;
	stock-6.12 | stock-6.1) KVERSION=${LANE#stock-} CONFIGS=() RAM_MIB=384 ;;
	stock-old) KVERSION=6.1 CONFIGS=() RAM_MIB=384 ;;
	stock-5.10) KVERSION=5.10 SUITE=bullseye CONFIGS=() RAM_MIB=384 ;;
	stock-newest) KVERSION='' SUITE=trixie-backports CONFIGS=() RAM_MIB=384 ;;
	*) die "no lane '$LANE': choose one of ${LANES[*]}" ;;
	esac
	[[ $LANE == arm ]] || PACKAGES+=(qemu-system-x86)

	KSRC=$CACHE/linux-source-$KVERSION
	if ((${#CONFIGS[@]})); then
		PACKAGES+=(flex bison bc libelf-dev patch)
		CONFIGS=("${CONFIGS[@]/#/"$TOP"/scripts/vm/config/}")
		KROOT=$CACHE/kernel-${LANE/minimal/x86}-$(digest "${CONFIGS[@]}")
		KERNEL=$KROOT/$IMAGE KBUILD=$KROOT
	else
		KROOT=$CACHE/kernel-$LANE
		KERNEL=$KROOT/vmlinuz KBUILD=$KROOT/build
	fi

	# The kernel of another suite comes with that suite's compiler.
	if [[ $SUITE ]]; then
		PACKAGES+=(debian-archive-keyring patchelf)
		KMAKE=(env "PATH=$KROOT/usr/bin:$PATH" "${KMAKE[@]}")
	fi
}

unpack_source() {
	local tmp=$KSRC.tmp

	rm -rf "$tmp"
	unpack amd64 "$tmp" "linux-source-$KVERSION"
	tar -C "$tmp" -xf "$tmp/usr/src/linux-source-$KVERSION.tar.xz"
	mv "$tmp/linux-source-$KVERSION" "$KSRC"
	rm -r "$tmp"
}

# Without the patches, JFFS2 fails some tests under any driver.
make_source() {
	[[ -d $KSRC ]] || step "Unpacking the source of Linux $KVERSION" unpack_source
	"$TOP/packaging/prepare-kernel" fix-jffs2 "$KSRC"
}

kernel_source() {
	locked "$KSRC" make_source
}

# configure_kernel DIR FRAGMENT...: tinyconfig plus fragments, all of which must hold
# unless a later one says otherwise.
configure_kernel() {
	local dir=$1

	shift
	mkdir -p "$dir"
	cat "$KSRC/kernel/configs/tiny.config" "$@" >"$dir/wanted.config"
	"${KMAKE[@]}" -C "$KSRC" O="$dir" KCONFIG_ALLCONFIG="$dir/wanted.config" allnoconfig
	if awk 'match($0, /CONFIG_[A-Z0-9_]+/) { last[substr($0, RSTART, RLENGTH)] = $0 }
		END { for (name in last) print last[name] }' "$@" |
		grep '^CONFIG' | grep -vxFf "$dir/.config"; then
		die "Linux $KVERSION did not take the options above"
	fi
}

build_kernel() {
	configure_kernel "$KROOT" "${CONFIGS[@]}"
	"${KMAKE[@]}" -C "$KROOT" "${IMAGE##*/}" modules
}

# stock_release: the lane's release of Linux, as uname -r prints it.
stock_release() {
	if [[ $SUITE ]]; then
		with_dependencies "amd64/$SUITE" linux-image-amd64 | sed -n 's/^linux-image-\([0-9]\)/\1/p'
	elif [[ $LANE == stock-old ]]; then
		cache_apt amd64 apt-cache pkgnames "linux-headers-$KVERSION." |
			sed -n 's/^linux-headers-\([0-9.-]*-amd64\)$/\1/p' | sort -V | sed -n 1p
	else
		cache_apt amd64 apt-cache depends "linux-headers-$KVERSION-amd64" linux-headers-amd64 |
			sed -n "s/.*Depends: linux-headers-\(${KVERSION}\..*\)/\1/p" | sort -V | tail -n 1
	fi
}

# stock_packages RELEASE: the kernel and its headers, and from another suite its build tools.
stock_packages() {
	with_dependencies "amd64${SUITE:+/$SUITE}" "linux-image-$1" "linux-headers-$1" | grep '^linux-'
	[[ -z $SUITE ]] || with_dependencies "amd64/$SUITE" "linux-headers-$1"
}

# Another suite's programs need that suite's libraries, the C library included.
use_own_libraries() {
	local libraries=$KROOT/lib/x86_64-linux-gnu program

	find "$KROOT/usr" -type f -executable ! -name '*.so*' | while read -r program; do
		if patchelf --print-interpreter "$program" &>/dev/null; then
			patchelf --force-rpath --set-rpath "$libraries:$KROOT/usr/lib/x86_64-linux-gnu" "$program"
			patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$program"
		fi
	done
}

unpack_stock() {
	local release headers packages

	release=$(stock_release)
	[[ $release ]] || die "Debian offers no kernel for the $LANE lane"
	mapfile -t packages < <(stock_packages "$release" | sort -u)
	rm -rf "$KROOT"
	unpack "amd64${SUITE:+/$SUITE}" "$KROOT" "${packages[@]}"
	[[ -d $KROOT/lib/modules ]] || ln -s usr/lib "$KROOT/lib"
	[[ -z $SUITE ]] || use_own_libraries

	# The headers expect to be installed in /usr/src.
	headers=$KROOT/usr/src/linux-headers-$release
	sed -i "s|/usr/src/|$KROOT&|" "$headers/Makefile"
	rm -f "$headers/vmlinux" # no BTF, and so no need for pahole
	ln -s "$headers" "$KROOT/build"
	ln -sr "$(find "$KROOT" -type f -name 'vmlinuz*')" "$KERNEL"
	depmod -b "$KROOT" "$release"
}

make_kernel() {
	if [[ $LANE == stock-* ]]; then
		[[ -e $KROOT/ready ]] || step "Unpacking Debian's kernel for the $LANE lane" unpack_stock
	else
		kernel_source
		[[ -e $KROOT/ready && -z $(find "$KSRC/fs/jffs2" -type f -newer "$KROOT/ready") ]] ||
			step "Building Linux $KVERSION for the $LANE lane (once)" build_kernel
	fi
	touch "$KROOT/ready"
}

# prepare_kernel: make the lane's kernel, unless it is in the cache.
prepare_kernel() {
	need "${PACKAGES[@]}"
	locked "$KROOT" make_kernel
}
