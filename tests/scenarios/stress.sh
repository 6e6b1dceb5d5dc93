# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Everything at once, on two CPUs and two chips.
#
# lanes: debug
# realtime

. /tests/lib/guest.sh

# repeat NAME COMMAND...: run it in the background until told to stop.
repeat() {
	local name=$1

	shift
	(
		while [ ! -e stop ]; do
			"$@" >"$name.log" 2>&1 || { cat "$name.log" >>failed && echo "in $name" >>failed; }
			echo >>"$name.count"
		done
	) &
}

# rewrite DEVICE SECTOR-BYTES N: erase, write and read a part of sector N.
rewrite() {
	local at=$(($2 * $3)) len=$(($2 / 8))

	mtd_debug erase "$1" $at $len &&
		mtd_debug write "$1" $at $len data &&
		mtd_debug read "$1" $at $len "back$2.$3" &&
		head -c $len data | cmp - "back$2.$3"
}

toggle_protection() {
	put "9 10" $SYS/protected_sectors && put 10 $SYS/protected_sectors &&
		put 0a $SYS/refresh_sectors && cat $SYS/unique_id $DEBUG/*
}

sleep_system() {
	sleep 3
	put freeze /sys/power/state
}

rebind_second() {
	put spi0.1 $DRIVER/unbind && put spi0.1 $DRIVER/bind && sleep 1
}

poke_second() {
	dd if=/dev/mtd"$second" of=/dev/null bs=8k count=4
	flash_erase -q /dev/mtd"$second" 0 16
	cat /sys/bus/spi/devices/spi0.1/dataflash/*ed*
	true
}

run_for() {
	sleep "$1"
	touch stop
	wait
	rm stop
	[ ! -e failed ] || fail "$(cat failed)"
}

all_at_once() {
	board "at45db161e,at25dl161 suspend_cuts=1" power_down=ultra-deep protect=1 refresh=1
	put 20 $SIM/../1/percent
	put 1 $SPI/power/autosuspend_delay_ms
	put 0 /sys/module/suspend/parameters/pm_test_delay
	put devices /sys/power/pm_test
	noise 1 40000 >data
	flashcp data /dev/mtd0
	flashcp data /dev/mtd1

	repeat reader0 holds /dev/mtd0 data
	repeat reader1 holds /dev/mtd1 data
	repeat writer0 rewrite /dev/mtd0 135168 2
	repeat writer1 rewrite /dev/mtd0 135168 3
	repeat writer2 rewrite /dev/mtd1 65536 2
	repeat eraser mtd_debug erase /dev/mtd0 $((5 * 135168)) $((2 * 135168))
	repeat streamer dd if=/dev/mtd0 of=/dev/null bs=528 count=256
	repeat sysfs toggle_protection
	repeat suspend sleep_system
	run_for 40

	echo "# rounds: $(wc -l ./*.count | xargs); $(sim suspends) erases suspended"
	[ "$(sim suspends)" -gt 0 ]
	is "$(cat $SYS/protection_enabled)" 1
}
check "readers, writers, erasers, sysfs and suspend" all_at_once

unbind_under_load() {
	repeat writer0 rewrite /dev/mtd0 135168 2
	repeat rebinder rebind_second
	repeat poker1 poke_second
	repeat poker2 poke_second
	run_for 20
}
second=1
check "the second chip comes and goes meanwhile" unbind_under_load

finish
