# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Unloading the driver while another one holds an nvmem device of the chip.
#
# lanes: debug arm stock-5.10 stock-newest

. /tests/lib/guest.sh

# hold BOOT-SIZE NAME: the last nvmem device whose name starts like this.
hold() {
	unload dataflash_holder
	board "at45db161e boot_size=$1"
	for path in /sys/bus/nvmem/devices/"$2"*; do :; done
	modprobe dataflash_holder name="${path##*/}"
}

let_go() {
	rmmod dataflash_holder
	logged "read gave -19"
	sleep 1
	is "$(grep -c ^mtd /proc/mtd)$(find /sys/bus/nvmem/devices -name "mtd*" -o -name "*-otp*")" 0
}

after_unbind() {
	hold "$@"
	unbind
	refuses "" rmmod dataflash
	let_go
	rmmod dataflash
}

while_bound() {
	hold "$@"
	rmmod dataflash &
	sleep 2
	is "$(cat /sys/module/dataflash/initstate)" going
	logged "is still in use"
	let_go
	wait $!
}

# An OTP area's consumer holds the driver's module.
otp_while_bound() {
	hold "$@"
	refuses "" rmmod dataflash
	rmmod dataflash_holder
	logged "read gave 1"
	rmmod dataflash
}

check "rmmod waits for the array, whole chip" while_bound 0 mtd
check "rmmod waits for the array, partitions" while_bound 16896 mtd
check "rmmod is refused for user-otp" otp_while_bound 0 user-otp
check "rmmod is refused for factory-otp" otp_while_bound 16896 factory-otp
for name in mtd user-otp factory-otp; do
	check "rmmod is refused after an unbind, $name, whole chip" after_unbind 0 $name
	check "rmmod is refused after an unbind, $name, partitions" after_unbind 16896 $name
done

finish
