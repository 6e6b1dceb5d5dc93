# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A redundant U-Boot environment, with Debian's fw_printenv and fw_setenv.
#
# lanes: x86 arm

. /tests/lib

configure() {
	local size

	size=$(mtd 0 erasesize)
	printf '/dev/mtd0 %#x 0x1000 %#x\n' "$size" "$size" $((2 * size)) "$size" >/etc/fw_env.config
	echo bootdelay=3 >/etc/u-boot-initial-env
}

saves() {
	for n in 1 2 3; do
		fw_setenv count $n
	done
	reboot_chip
	is "$(fw_printenv -n count) $(fw_printenv -n bootdelay)" "3 3"
}

# The tools unlock and lock around each save, which must leave protection as it is.
in_layout() {
	board "$1" layout="$2"
	configure
	saves
	is "$(sim protect_cycles)" 0
	is "$(cat $SYS/protected_sectors)" ""
	[ ! -e $SYS/protection_enabled ] || is "$(cat $SYS/protection_enabled)" 0
}

for layout in block sector ubi; do
	check "at45db161e, $layout" in_layout at45db161e $layout
done
check "at45db081e, sector" in_layout at45db081e sector
check "at25dl161, page" in_layout at25dl161 page

beside_a_protected_loader() {
	board at45db161e layout=block protect=1
	put 0a $SYS/protected_sectors
	configure
	saves
	is "$(cat $SYS/protected_sectors) $(sim protect_cycles)" "0a 1"
}
check "beside a protected boot loader" beside_a_protected_loader

page_layout() {
	board at45db161e
	configure
	refuses "Configuration file wrong" fw_setenv count 1
}
check "the tools refuse the page layout, as under mtd_dataflash" page_layout

manual() {
	board at45db161e layout=block
	cp /manual/fw-env-config /etc/fw_env.config
	saves
}
check "the manual's fw_env.config" manual

finish
