# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# System suspend, and a reboot, through the kernel's own paths.
#
# lanes: x86 arm

. /tests/lib/guest.sh

sleep_system() {
	put 0 /sys/module/suspend/parameters/pm_test_delay
	put devices /sys/power/pm_test
	put freeze /sys/power/state
}

keeps_protection() {
	board "$1" power_down="$2"
	put 1 $SYS/protected_sectors
	[ ! -e $SYS/protection_enabled ] || put 1 $SYS/protection_enabled
	noise 1 5000 >image
	sleep_system

	flashcp image /dev/mtd0
	is "$(cat $SYS/protected_sectors)" 1
	refuses "Read-only file system" mtd_debug erase /dev/mtd0 0 "$(mtd 0 size)"
}

for part in at45db161e at45db011d at26df161; do
	check "$part loses power unannounced" keeps_protection "$part suspend_cuts=1" none
	check "$part has its supply switched" keeps_protection "$part vcc=1 gpios=1" deep
done

# The whole refresh takes longer than the freezer's timeout.
during_a_refresh() {
	board at45db161e
	write-once 0-15 $SYS/refresh_sectors &
	sleep 1
	sleep_system
	wait $!
	[ "$(sim erases)" -gt 4096 ] || fail "it did not start over and finish"
}
check "a long refresh lets the system sleep, and then ends well" during_a_refresh

# The guest reboots after this case, and the simulator checks that a boot ROM could
# then read the chip.
idle() {
	board at45db161e power_down=ultra-deep
	sh -e /manual/idle-delay
	cat $SYS/protected_sectors
	sleep 1
	is "$(sim power)" on
	sleep 2
	is "$(sim power)" ultra-deep

	sh -e /manual/stay-awake
	is "$(sim power)" on
	put auto $SPI/power/control
	sleep 3
	is "$(sim power)" ultra-deep
}
check "the manual's controls of the idle state" idle

finish
