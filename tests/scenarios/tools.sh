# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# mtd-utils, mtdblock and the log, as a user meets them.
#
# lanes: x86 arm stock-5.10 stock-newest
# cmdline: mtdparts=spi0.0-at45db161d:4k(boot)ro,124k(env),-(data)

. /tests/lib/guest.sh

modprobe -a mtdblock ubi 2>/dev/null || true

round_trip() {
	board "$1" layout="$2"
	noise 1 100000 >image
	flashcp image /dev/mtd0
	holds /dev/mtd0 image

	# mtdblock rewrites a whole erase block for these few sectors.
	noise 2 1536 >sectors
	dd if=sectors of=/dev/mtdblock0 bs=512 seek=9 conv=fsync
	dd if=sectors of=image bs=512 seek=9 conv=notrunc
	reboot_chip
	holds /dev/mtdblock0 image
}

for part in at45db161e at45db011d at25dl161; do
	for layout in page block sector ubi; do
		check "flashcp and mtdblock on $part, $layout" round_trip $part $layout
	done
done

erase_regions() {
	board at45db161e layout=sector
	says "offset: 0 size: 0x1080 numblocks: 0x20" mtdinfo /dev/mtd0
	says "offset: 0x21000 size: 0x21000 numblocks: 0xf" mtdinfo /dev/mtd0
}
check "mtdinfo shows the erase regions" erase_regions

# ubi_erases CHIP LAYOUT TYPE: making a volume has UBI erase a block.
ubi_erases() {
	board "$1" layout="$2"
	is "$(mtd 0 type)" "$3"
	ubiattach -m 0 -d 0
	ubimkvol /dev/ubi0 -N data -m
	ubidetach -d 0
}

ubi_refuses() {
	board "$1" layout="$2"
	is "$(mtd 0 type)" nor
	refuses "Invalid argument" ubiattach -m 0 -d 0
}

# Linux 5.10's UBI would crash on NOR that has pages.
case $(uname -r) in
5.10.*)
	check "UBI takes an AT45's ubi layout" ubi_erases at45db041e ubi dataflash
	check "the log warns against JFFS2 there" logged "do not mount JFFS2 there"
	check "UBI refuses its block layout" ubi_refuses at45db041e:binary block
	;;
*)
	check "UBI takes an AT45's ubi layout" ubi_erases at45db041e ubi nor
	check "UBI takes its block layout" ubi_erases at45db081e:binary block nor
	;;
esac
check "UBI takes a NOR part" ubi_erases at25dl161 ubi nor

# lock_partition NAME SECTORS: only that partition is locked, and not the next.
lock_partition() {
	n=$(numbered "$1")
	put 1 $SYS/protection_enabled
	flash_lock "/dev/mtd$n"
	is "$(cat $SYS/protected_sectors)" "$2"
	says "status: unlocked" flash_lock -i "/dev/mtd$((n + 1))"
}

platform_data() {
	board "at45db161e boot_size=135168" layout=sector
	says '00021000 00001080 "boot"' cat /proc/mtd
	says '001ef000 00021000 "rest"' cat /proc/mtd
	lock_partition boot "0a 0b"
}
check "platform data make partitions, and they can be locked" platform_data

command_line() {
	board at45db161e:binary layout=sector
	says '00001000 00001000 "boot"' cat /proc/mtd
	says '0001f000 00001000 "env"' cat /proc/mtd
	says '001e0000 00020000 "data"' cat /proc/mtd
	is "$(mtd "$(numbered boot)" flags) $(mtd "$(numbered env)" flags)" "0x0 0x400"
	lock_partition env 0b
}

# Debian's own kernels lack CONFIG_MTD_CMDLINE_PARTS.
uname -v | grep -q Debian || check "mtdparts= makes partitions, and they can be locked" command_line

one_line() {
	board at45db081e layout=block ubi_start_sector=2 protect=1 journal=1
	dmesg -c >/dev/null
	reboot_chip
	dmesg | sed -n 's/.*dataflash spi0.0: //p' >lines

	# The arm lane's kernel has no BCH code, which a ubi area must mention first.
	if ! grep -qw bch_init /proc/kallsyms; then
		says "no error correction: the kernel lacks CONFIG_BCH" head -n 1 lines
		sed -i 1d lines
	fi
	case $(uname -r) in
	5.10.*)
		says "the ubi layout is for UBI alone" head -n 1 lines
		sed -i 1d lines
		;;
	esac
	is "$(cat lines)" \
		"at45db081e, 264-byte pages, block layout, MTD spi0.0-AT45DB081B and spi0.0-AT45DB081B-ubi, protection on, journal"
	is "$(cat $SYS/jedec_id)" 1f25000100
	board at45db011d
	is "$(cat $SYS/jedec_id)" 1f220000
}
check "probe logs one line" one_line

refusals() {
	board none
	logged "no known chip: its ID reads ff ff ff ff ff, and its status ff"
	board at45db161e layout=nand
	logged 'unknown value "nand" for atmel,layout: use page, block, sector, ubi or byte'
	board at45db041d layout=byte
	logged "the byte layout needs a byte program command, which the at45db041d lacks"
	board at45db041e layout=byte
	is "$(dmesg | grep WRITEBUFFER)" ""
	board at45db161e ubi_start_sector=16
	logged "ubi_start_sector 16 is out of range: use 1 to 15"
	[ ! -e /dev/mtd0 ]
}
check "a failed probe says why" refusals

two_chips() {
	board at45db161e,at26df161
	noise 1 50000 >a
	noise 2 50000 >b
	flashcp a /dev/mtd0 &
	flashcp b /dev/mtd1
	wait $!
	holds /dev/mtd0 a
	holds /dev/mtd1 b
}
check "two chips share a bus" two_chips

described() {
	local file

	board "at45db161e,at25dl161 gpios=1"
	for file in /sys/bus/spi/devices/spi0.[01]/dataflash/*; do
		grep -q "^What:.*/dataflash/${file##*/}$" /manual/abi || fail "${file##*/}"
	done
}
check "the ABI file describes every sysfs file" described

finish
