# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Every property of the binding, on three different chips on one bus.
#
# lanes: arm

. /tests/lib/guest.sh

NOR=/sys/bus/spi/devices/spi0.1/dataflash
NOR_SIM=$SIM/../1

# The chips' properties must override these parameters.
board "at45db161e,at25dl161,at45db161e gpios=1 vcc=1 dual=1" \
	layout=block ubi_start_sector=5 power_down=deep
noise 1 4000 >image

geometry() {
	for name; do
		mtd "$(numbered "$name")" size erasesize flags
	done | xargs
}

layouts() {
	is "$(cat $SYS/layout $NOR/layout | xargs)" "sector page"
	is "$(geometry 0a 0b kernel)" "4224 4224 0x400 130944 4224 0x400 135168 135168 0x400"
	is "$(geometry system user)" "1048576 16384 0x400 720896 16384 0x400"
	is "$(grep -c ^mtd /proc/mtd)" 9
}
check "atmel,layout, atmel,ubi-start-sector and the partitions of both areas" layouts

boot_and_ubi() {
	flashcp image "/dev/mtd$(numbered 0b)"
	attach_ubi "$(numbered user)"
	cp image /mnt
	unload
	reboot_chip

	holds "/dev/mtd$(numbered 0b)" image
	mount_ubifs "$(numbered user)"
	cmp image /mnt/image
	unload
}
check "a boot area beside UBIFS" boot_and_ubi

protection() {
	is "$(cat $SYS/protection_enabled)" 1
	flash_lock "/dev/mtd$(numbered 0a)"
	flash_lock "/dev/mtd$(numbered system)"
	is "$(cat $SYS/protected_sectors)" "0a 2 3 4 5 6 7 8 9"
	put 1 $SYS/write_protect
	is "$(cat $SIM/wp)" Y
	refuses "Operation not permitted" flash_unlock "/dev/mtd$(numbered 0a)"
	put 0 $SYS/write_protect
}
check "atmel,enable-protection and wp-gpios" protection

journal() {
	is "$(cat $SYS/journal ${SPI%0}2/dataflash/journal | xargs)" "1 0"
}
check "atmel,journal" journal

refresh() {
	local SIM=$SIM/../2

	before=$(($(sim programs) + $(sim erases)))
	dd if=image of="/dev/mtd$(numbered spi0.2-AT45DB161x)" bs=1 count=60
	is $(($(sim programs) + $(sim erases) - before)) 70
}
check "atmel,auto-refresh" refresh

power() {
	sleep 1
	is "$(sim power) $(SIM=$NOR_SIM sim power)" "ultra-deep on"
	unbind
	is "$(sim power)" off
	bind
}
check "atmel,idle-power-down and vcc-supply" power

reset_pin() {
	says "reset" cat /sys/kernel/debug/gpio
}
check "reset-gpios is claimed" reset_pin

nor() {
	is "$(cat $NOR/protected_sectors)" "0 1 $(seq 3 15 | xargs)"
	flashcp image "/dev/mtd$(numbered nor-env)"

	# 4000 bytes on one line at 50 MHz would take 640 microseconds.
	before=$(SIM=$NOR_SIM sim bus_ns)
	mtd_debug read "/dev/mtd$(numbered nor-env)" 0 4000 back
	[ $(($(SIM=$NOR_SIM sim bus_ns) - before)) -lt 384000 ]
	cmp image back
}
check "a NOR part unprotects only writable partitions, and reads on two lines" nor

mac_address() {
	printf '\002\000\136\020\040\060' | flash_otp_write -u "/dev/mtd$(numbered kernel)" 0
	modprobe dataflash_mac
	logged "MAC address 02:00:5e:10:20:30"
}
check "a MAC address comes from the OTP area" mac_address

finish
