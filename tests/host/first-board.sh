# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guide to a first chip: its overlays on the kernel's own trees, and its build for 64-bit ARM.
#
# lanes: host
# long
# needs: device-tree-compiler gcc-aarch64-linux-gnu libc6-dev-arm64-cross

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

copy_tree tree
mkdir bin
printf '#!/bin/sh\nexec "$@"\n' >bin/sudo
chmod +x bin/sudo
PATH=$PWD/bin:$PATH

plain_dtc() {
	local file

	for file in tree/dt-bindings/*.dtso; do
		is "$(dtc -@ -o "$(basename "$file" .dtso).dtbo" "$file" 2>&1)" ""
	done
}
check "dtc takes each overlay as it is, without a warning" plain_dtc

# applies OVERLAY BOARD LABEL: the board's SPI0 is then on, and has the chip.
applies() {
	local spi

	preprocess_dts -I"$KSRC/scripts/dtc/include-prefixes" "$KSRC/arch/$2.dts" |
		dtc -q -@ -i "$KSRC/arch/${2%/*}" -o board.dtb
	fdtoverlay -i board.dtb -o board.dtb "$1.dtbo"
	spi=$(fdtget board.dtb /__symbols__ "$3")
	is "$(fdtget board.dtb "$spi" status "$spi/flash@0" spi-max-frequency | xargs)" "okay 4000000"
}
check "the BeagleBone's applies" applies beaglebone arm/boot/dts/ti/omap/am335x-boneblack spi0
for board in bcm2837-rpi-3-b-plus bcm2711-rpi-4-b; do
	check "so does that for $board" applies raspberry-pi-mainline arm64/boot/dts/broadcom/$board spi
done

# installs BLOCK FILE LINE: the guide's commands, with the board's directories under this one.
installs() {
	mkdir -p boot/firmware/overlays lib/firmware
	sed -E "s, /(boot|lib)/, $PWD/\\1/,g" "manual/$1" | env -C tree sh -e
	says "spi-max-frequency" dtc -q -I dtb "$2"
	grep -rx -- "$3" boot
}
check "the guide's commands for a Raspberry Pi" installs first-raspberry-pi \
	boot/firmware/overlays/dataflash.dtbo "dtoverlay=dataflash"
check "and for a BeagleBone" installs first-beaglebone lib/firmware/dataflash.dtbo \
	"uboot_overlay_addr4=/lib/firmware/dataflash.dtbo"

# The programs that build a module must run here, so they are those for x86-64.
arm64() {
	local packages headers

	mapfile -t packages < <(with_dependencies arm64 linux-headers-arm64 | grep '^linux-headers-[0-9]')
	unpack arm64 kernel "${packages[@]}"
	unpack amd64 kernel linux-kbuild-6.1
	headers=$(echo "$PWD"/kernel/usr/src/linux-headers-*-arm64)
	sed -i "s|/usr/src/|$PWD/kernel&|" "$headers/Makefile"

	KDIR=$headers ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc \
		KCFLAGS=-Werror CFLAGS="-O2 -Werror" INSTALL_MOD_PATH=$PWD/root \
		env -C tree sh -e ../manual/first-build
	is "$(readelf -h root/lib/modules/*/updates/dataflash.ko tree/build/dataflash-{ask,ctl} |
		grep -c AArch64)" 3
}
check "its build, for 64-bit ARM with Debian's headers" arm64
