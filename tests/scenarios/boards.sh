# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Real boards' flash nodes, under mtd_dataflash and under this driver.
#
# lanes: arm

. /tests/lib/guest.sh

CHIPS=at45db321d:binary,at45db321d,at45db041e,at45db021d,at45db642d,at45db642d

every_mtd() {
	for n in $(seq 0 11); do
		mtd "$n" name type flags size erasesize writesize
	done
}

autoloads() {
	modprobe dataflash_sim chips=$CHIPS pio=1
	for cs in 0 2 3 4; do
		unload dataflash
		modprobe "$(cat /sys/bus/spi/devices/spi0.$cs/modalias)"
		[ -e /sys/bus/spi/devices/spi0.$cs/dataflash ]
	done
}
check "the model names load the driver" autoloads

alike() {
	driver mtd_dataflash
	every_mtd >theirs
	driver dataflash
	every_mtd | diff - theirs
	is "$(mtd "$(numbered babbage-kernel)" flags) $(mtd "$(numbered native-kernel)" flags)" "0x400 0x0"
	numbered spi0.4-AT45DB642x
	logged "spi0.4: label is ignored"
}
check "every MTD is as under mtd_dataflash" alike

writable() {
	noise 1 15000 >image
	flashcp image "/dev/mtd$(numbered "$1")"
	driver mtd_dataflash
	holds "/dev/mtd$(numbered "$1")" image
	driver dataflash
}
for name in babbage-kernel zynqmp spi0.3-AT45DB021B spi0.4-AT45DB642x env rootfs; do
	check "$name takes an image that mtd_dataflash reads" writable $name
done

finish
