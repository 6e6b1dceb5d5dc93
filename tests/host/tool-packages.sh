# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The tools build and install in each way that the manual offers, and have their man pages.
#
# lanes: host
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: dpkg man-db groff-base gcc-arm-linux-gnueabihf libc6-dev-armhf-cross
# needs: pkgconf

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

copy_tree "my tree"
cd "my tree" || exit

by_the_manual() {
	# shellcheck disable=SC1091 # it sets PATH
	CFLAGS=-O0 . ../manual/tool-build >/dev/null
	is "$(command -v dataflash-image)" "$PWD/build/dataflash-image"
	says "dataflash-image $(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)" \
		dataflash-image --version
	says "dataflash-ctl add-journal [CHIP]" dataflash-ctl --help
	is "$(make -s -n tools | grep -c -- -lfdt)" 0

	make -s -C tools/dataflash-image install DESTDIR="$SCRATCH/my root" PREFIX=/opt
	is "$(find "$SCRATCH/my root" -type f -printf '%P\n' | sort | xargs)" \
		"opt/bin/dataflash-image opt/share/man/man1/dataflash-image.1"
}
check "make tools and make install, in paths with spaces" by_the_manual

debian_package() {
	make -s deb
	dpkg-deb -x build/dataflash-image_*_amd64.deb ../unpacked
	is "$(../unpacked/usr/bin/dataflash-image build --part at45db011d -o - | wc -c)" 135168
	is "$(readelf -d ../unpacked/usr/bin/dataflash-image | grep -o 'lib[a-z]*\.so' | sort | xargs)" \
		"libc.so libfdt.so libz.so"
	dpkg-deb -f build/dataflash-image_*.deb Depends | grep 'libc6.*libfdt1, zlib1g'

	MANPATH=../unpacked/usr/share/man man --warnings=w dataflash-image >page 2>warnings
	is "$(cat warnings)" ""
	grep "EXIT STATUS" page
}
check "make deb gives a package with the program and its man page" debian_package

for_a_board() {
	CFLAGS=-Os sh -e ../manual/ctl-cross >/dev/null
	readelf -h arm/dataflash-ctl | grep 'Machine: *ARM$'
	says "no dynamic section" readelf -d arm/dataflash-ctl
}
check "dataflash-ctl links statically for 32-bit ARM" for_a_board

# board_package TOOL: it needs only the C library, and its man page has every option.
board_package() {
	local root=$SCRATCH/$1 program command

	dpkg-deb -x "build/$1"_*_amd64.deb "$root"
	program=$(echo "$root"/usr/*bin/"$1")
	is "$(readelf -d "$program" | grep -o 'lib[a-z]*\.so')" libc.so
	MANPATH=$root/usr/share/man man --warnings=w "$1" >page 2>warnings
	is "$(cat warnings)" ""
	for command in $("$program" --help | awk -v tool="$1" '$1 == tool { print $2 }'); do
		"$program" "$command" --help
	done | grep -o -- '--[a-z-]*' | sort -u >options
	test -s options
	is "$(grep -o -- '--[a-z-]*' page | sort -u | comm -13 - options)" ""
}

ctl_package() {
	board_package dataflash-ctl
	grep "mtd/by-name" "$SCRATCH/dataflash-ctl/lib/udev/rules.d/60-dataflash.rules"
}
check "its package has a man page with every option, and the rule for udev" ctl_package

check "so has that of dataflash-ask" board_package dataflash-ask

log_package() {
	board_package dataflash-log
	cd "$SCRATCH"
	cp manual/logger-sample meter.c
	PKG_CONFIG_SYSROOT_DIR=$PWD/dataflash-log \
		PKG_CONFIG_PATH=$(echo "$PWD"/dataflash-log/usr/lib/*/pkgconfig) sh -e manual/logger-build
	refuses "usage: meter" ./meter
	is "$(nm -g --defined-only dataflash-log/usr/lib/*/*.a | grep ' T ' | grep -v ' dataflash_log_')" ""
	grep -F "$(md5sum <"$TOP/tools/dataflash-log/COPYING.MIT" | cut -c 1-32)" \
		"$TOP"/packaging/yocto/*/dataflash-log/*.bb
}
check "so has that of dataflash-log, and the manual's sample builds with it" log_package

no_libfdt() {
	rm -r build
	says "install gcc, libfdt-dev and zlib1g-dev" env CC=false make -s deb
	is "$(echo build/*)" "$(echo build/dataflash-dkms_*_all.deb)"
	refuses "install gcc, libfdt-dev and zlib1g-dev" make -s -C tools/dataflash-image CC=false
}
check "without libfdt, the driver's package is still made" no_libfdt
