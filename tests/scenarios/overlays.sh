# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The example overlays, applied to a board.
#
# lanes: arm
# overlays: dt-bindings/boot-and-ubi.dtso dt-bindings/dual-io-nor.dtso

. /tests/lib/guest.sh

examples() {
	board "at45db161e,at25dl161 gpios=1 dual=1"
	is "$(sed -n 's/.*"\(.*\)"/\1/p' /proc/mtd | sort | xargs)" "boot env rootfs spi0.1-at25dl161"
	is "$(cat $SYS/protection_enabled $SYS/write_protect $SYS/journal | xargs)" "1 0 1"
	is "$(dmesg | grep -c 'size truncated')" 0
	attach_ubi "$(numbered rootfs)"
	unload
	attach_ubi "$(numbered spi0.1-at25dl161)"
}
check "both give MTDs that hold UBIFS" examples

finish
