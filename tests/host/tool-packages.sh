# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The tools build and install in each way that the manual offers, and have their man pages.
#
# lanes: host
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: dpkg man-db groff-base gcc-arm-linux-gnueabihf libc6-dev-armhf-cross
# needs: systemd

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

ctl_package() {
	local root=$SCRATCH/ctl command

	dpkg-deb -x build/dataflash-ctl_*_amd64.deb "$root"
	is "$(readelf -d "$root/usr/sbin/dataflash-ctl" | grep -o 'lib[a-z]*\.so')" libc.so
	MANPATH=$root/usr/share/man man --warnings=w dataflash-ctl >page 2>warnings
	is "$(cat warnings)" ""
	for command in status maintain add-journal write provision; do
		"$root/usr/sbin/dataflash-ctl" $command --help
	done | grep -o -- '--[a-z-]*' | sort -u >options
	is "$(grep -o -- '--[a-z-]*' page | sort -u | comm -13 - options)" ""

	test -e "$root/lib/systemd/system/timers.target.wants/dataflash-maintain.timer"
	grep "start dataflash-maintain.service" "$root/lib/udev/rules.d/60-dataflash.rules"
	is "$(systemd-analyze verify --man=no "$root"/lib/systemd/system/dataflash-* 2>&1)" ""
}
check "its package has a man page with every option, and units that systemd accepts" ctl_package

no_libfdt() {
	rm -r build
	says "install gcc, libfdt-dev and zlib1g-dev" env CC=false make -s deb
	is "$(echo build/*)" "$(echo build/dataflash-dkms_*_all.deb)"
	refuses "install gcc, libfdt-dev and zlib1g-dev" make -s -C tools/dataflash-image CC=false
}
check "without libfdt, the driver's package is still made" no_libfdt
