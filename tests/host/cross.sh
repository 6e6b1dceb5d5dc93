# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The Makefile's own build, for another architecture and into a staging directory.
#
# lanes: arm

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

copy_tree tree
CROSS_MAKE=(make -s -j"$JOBS" -C tree KDIR="$KBUILD" ARCH=arm CROSS_COMPILE="$CROSS")

# A bare 64-bit division would leave a symbol undefined, and fail here.
builds() {
	is "$("${CROSS_MAKE[@]}" W=1 2>&1)" ""
	says "ARM" readelf -h tree/dataflash.ko
}
check "make with ARCH and CROSS_COMPILE" builds

by_the_manual() {
	ln -s "$KBUILD" linux
	HOME=$PWD env -C tree sh -e ../manual/cross-install
	says "ARM" readelf -h rootfs/lib/modules/*/updates/dataflash.ko
}
check "the manual's cross build" by_the_manual

# staged DIRECTORY SPELLING
staged() {
	"${CROSS_MAKE[@]}" install INSTALL_MOD_PATH="$2"
	grep -q "spi:at45db321d dataflash" "$1"/lib/modules/*/modules.alias
	grep -qx "blacklist mtd_dataflash" "$1/etc/modprobe.d/dataflash.conf"
	"${CROSS_MAKE[@]}" uninstall INSTALL_MOD_PATH="$2"
	is "$(find "$1" -name '*dataflash*')" ""
}
check "make install and uninstall with INSTALL_MOD_PATH" staged root "$PWD/root"
check "the same with a relative path" staged relative ../relative
# shellcheck disable=SC2088 # as dash and zsh leave it
HOME=$PWD check "the same with a tilde" staged tilde "~/tilde"

check "a missing KDIR is named" refuses "No kernel build directory at /nowhere" \
	make -s -C tree KDIR=/nowhere
