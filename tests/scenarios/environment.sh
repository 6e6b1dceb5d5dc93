# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A redundant U-Boot environment, with Debian's fw_printenv and fw_setenv.
#
# lanes: x86 arm

. /tests/lib/guest.sh

# in_sector_1 KIND: a redundant environment there, or in the sector layout in 1 and 2.
in_sector_1() {
	case $1 in
	block) printf '/dev/mtd0 %s 0x2100 0x1080\n' 0x21000 0x23100 ;;
	sector) printf '/dev/mtd0 %s 0x2100 0x21000\n' 0x21000 0x42000 ;;
	ubi) printf '/dev/mtd0 %s 0x2000 0x4000\n' 0x20000 0x24000 ;;
	nor) printf '/dev/mtd0 %s 0x2000 0x1000\n' 0x20000 0x22000 ;;
	esac >/etc/fw_env.config
	echo bootdelay=3 >/etc/u-boot-initial-env
}

configure() {
	local size

	size=$(mtd 0 erasesize)
	printf '/dev/mtd0 %#x 0x1000 %#x\n' "$size" "$size" $((2 * size)) "$size" >/etc/fw_env.config
	echo bootdelay=3 >/etc/u-boot-initial-env
}

save_quietly() {
	dmesg -c >/dev/null
	for n in 1 2 3; do
		fw_setenv count $n
	done
	is "$(dmesg | grep dataflash | grep -v "borrowed for a journal")" ""
}

saves() {
	save_quietly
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

# full_size CHIP LAYOUT CONFIG
full_size() {
	board "$1" layout="$2"
	in_sector_1 "$3"
	saves
}
for layout in block sector ubi; do
	check "copies of 8 KiB, $layout" full_size at45db161e $layout $layout
done
check "copies of 8 KiB, NOR" full_size at25dl161 page nor

# inside_a_protected_sector CHIP LAYOUT CONFIG SECTOR HOLD: writing 1 to HOLD forbids unlocking.
inside_a_protected_sector() {
	board "$1" layout="$2" protect=1
	in_sector_1 "$3"
	put "$4" $SYS/protected_sectors
	cycles=$(sim protect_cycles)
	save_quietly
	is "$(fw_printenv -n count) $(cat $SYS/protected_sectors)" "3 $4"
	[ "$1" = at25dl161 ] || is "$(sim protect_cycles)" "$cycles"
	while read -r device offset _; do
		says "status: locked" flash_lock -i "$device" "$offset" 1
	done </etc/fw_env.config

	put 1 "$5"
	cat $SIM/array >before
	refuses "Error storing the env" fw_setenv count 4
	cmp $SIM/array before
}
check "inside a protected sector, block" inside_a_protected_sector at45db161e block block 1 $SIM/wp
check "inside a protected sector, ubi" inside_a_protected_sector at45db161e ubi ubi 1 $SIM/wp
check "inside a protected sector, NOR" \
	inside_a_protected_sector at25dl161 page nor 2 $SYS/protection_locked

whole_sectors() {
	board at45db161e layout=sector protect=1
	in_sector_1 sector
	save_quietly
	is "$(cat $SYS/protected_sectors)" "1 2"
	cycles=$(sim protect_cycles)
	fw_setenv count 4
	is "$(sim protect_cycles)" $((cycles + 4))

	for n in 5 6 7 8 9 10; do
		fw_setenv count $n
	done
	logged "the sector protection register has been rewritten"
}
check "copies that fill their sectors wear the register, and the log says so" whole_sectors

finish
