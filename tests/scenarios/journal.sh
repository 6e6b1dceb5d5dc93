# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The journal and the health files, as a user meets them.
#
# lanes: x86

. /tests/lib/guest.sh

not_logged() {
	is "$(dmesg | grep -F -- "$1")" ""
}

ubi_warning() {
	local warning="the ubi area has no journal"

	for setting in layout=ubi ubi_start_sector=2; do
		board at45db161e $setting
		not_logged "$warning"
		is "$(cat $SYS/journal_state)" own
		board at45db161e $setting journal=0
		logged "$warning"
	done

	board at45db161e layout=block
	not_logged "$warning"
	board at25dl161 layout=ubi
	not_logged "$warning"
}
check "a blank ubi area gets a journal, and probe warns of one without" ubi_warning

new_ubi() {
	board "at45db041e mem_too=1"
	noise 1 5000 >/dev/mtd0
	driver dataflash layout=ubi
	refuses "" ubiformat -q -y /dev/mtd0
	logged "a new UBI needs a journal. Erase the whole ubi area, and reboot"
	flash_erase -q /dev/mtd0 0 0
	reboot_chip
	attach_ubi 0
	is "$(cat $SYS/journal_state)" own
}
check "a new UBI is refused without a journal, and the advice works" new_ubi

old_ubi() {
	board "at45db041e mem_too=1" layout=ubi journal=0
	attach_ubi 0
	driver dataflash layout=ubi
	mount_ubifs 0
	for round in $(seq 12); do
		noise "$round" 30000 | dd of=/mnt/file bs=4096 conv=fsync 2>/dev/null
	done
	unload
	reboot_chip
	mount_ubifs 0
	noise 12 30000 | cmp - /mnt/file
	is "$(cat $SYS/health)" no-journal
}
check "an old one goes on working" old_ubi

occupied() {
	board at45db011d
	echo data | dd of=/dev/mtd0 bs=264 seek=500
	cp $SIM/array before
	driver dataflash journal=1
	logged "no journal: page 500 holds data"
	is "$(cat $SYS/journal) $(mtd 0 size)" "0 135168"
	cmp before $SIM/array
}
check "data in the journal's place are left alone" occupied

wp_advice() {
	board "at45db011d boot_size=2112 mem_too=1 gpios=1" protect=1 journal=1
	noise 1 2112 >loader
	flashcp loader /dev/mtd0
	put 0a $SYS/protected_sectors
	put 1 $SYS/write_protect

	for round in 1 2; do
		age 1 31680 64
		is "$(cat $SYS/health $SYS/due_sectors | xargs)" "due 0a"
		is "$(dmesg | grep -c 'sector 0a nears .*: release WP, and run dataflash-ctl maintain --boot-code')" $round
		finds due
		grep -F "Release WP, and run dataflash-ctl maintain --boot-code" json
		dataflash-ctl maintain --boot-code
		is "$(cat $SYS/health $SYS/write_protect $SYS/protected_sectors | xargs)" "ok 1 0a"
	done
	is "$(sim decayed)" 0
	holds /dev/mtd0 loader
}
check "the log and status name one cure for a sector under WP, which works time and again" wp_advice

# listen: from now until the case ends, the file "events" gets the health of each uevent.
listen() {
	cat >helper <<-'END'
		#!/bin/sh
		[ -z "$DATAFLASH_HEALTH" ] || echo "$ACTION ${DEVPATH##*/} $DATAFLASH_HEALTH" >>/tmp/events
	END
	chmod +x helper
	: >events
	put /tmp/helper /sys/kernel/uevent_helper
	trap 'put "" /sys/kernel/uevent_helper' EXIT
}

announces() {
	board at45db161e journal=1
	listen
	await $SYS/health >seen &
	sleep 1
	put 5 $SIM/bad_page
	refuses "Input/output error" mtd_debug erase /dev/mtd0 2640 528
	wait $!
	sleep 1
	is "$(xargs <seen)" "ok failing"
	is "$(cat events)" "change spi0.0 failing"

	reboot_chip
	is "$(cat $SYS/health $SYS/errors | xargs)" "failing 1"
	sh -e /manual/clear-errors
	reboot_chip
	is "$(cat $SYS/health $SYS/errors | xargs)" "ok 0"
}
check "health wakes poll(), sends a uevent, and outlasts a reboot" announces

due_behind_failing() {
	board "at45db011d boot_size=2112 mem_too=1 gpios=1"
	put 0a $SYS/protected_sectors
	put 1 $SYS/write_protect
	put 300 $SIM/bad_page
	refuses "Input/output error" mtd_debug erase /dev/mtd1 $((292 * 264)) 264
	listen
	await $SYS/due_sectors >seen &
	age 1 31680 64
	wait $!
	put 0 $SYS/write_protect
	put 0a $SYS/refresh_sectors
	sleep 1
	is "$(xargs <seen)" 0a
	is "$(uniq -c events | xargs)" "2 change spi0.0 failing"
}
check "a change of due_sectors is announced even while health is failing" due_behind_failing

# A UBIFS beside a journal, with the power cut in a write until UBI or UBIFS reads a torn page.
torn_page() {
	board "at45db041e mem_too=1" layout=ubi journal=1
	attach_ubi 0
	listen
	for cut in $(seq 20 13 400); do
		put "$cut" $SIM/cut
		noise "$cut" 20000 | dd of=/mnt/file bs=4096 conv=fsync 2>/dev/null
		unload
		reboot_chip
		mount_ubifs 0
		[ "$(mtd 0 ecc_failures)" = 0 ] || break
	done
	logged "cannot be corrected"
	sleep 30
	is "$(cat $SYS/health $SYS/errors events | xargs)" "ok 0"
}
check "a page that a cut tore, and that UBI erases, raises no alarm" torn_page

decayed_page() {
	board at45db161e layout=ubi journal=1
	noise 1 1024 >/dev/mtd0
	for page in 0 1; do
		listen
		for bit in 1 2 3 4 5; do
			put $((page * 528 * 8 + bit)) $SIM/flip
		done
		dd if=/dev/mtd0 of=/dev/null bs=512 skip=$page count=1

		# After a boot the page could be a torn one, so the news takes ten seconds.
		sleep $((1 + 10 * page))
		is "$(cat events)" "change spi0.0 failing"
		noise 1 1024 >/dev/mtd0
		reboot_chip
	done
}
check "one that has decayed does" decayed_page

caught_signal() {
	board at45db161e journal="$1"
	start=$(now_ms)
	interrupted 0-15 $SYS/refresh_sectors
	[ $(($(now_ms) - start)) -lt 1500 ] || fail "it stopped late"
	[ "$(sim erases)" -gt 8 ] || fail "it had not begun"
}

prompt_unbind() {
	board at45db641e journal="$1"
	refuses "No such device" put 0-31 $SYS/refresh_sectors &
	sleep 1
	start=$(now_ms)
	unbind
	took=$(($(now_ms) - start))
	echo "# the unbind took $took ms, simulated"
	[ $took -lt 500 ]
	wait $!
	[ "$(sim erases)" -gt 8 ] || fail "it had not begun"
}

for journal in 0 1; do
	check "refresh_sectors stops on a caught signal, journal=$journal" caught_signal $journal
	check "refresh_sectors holds up no unbind, journal=$journal" prompt_unbind $journal
done

dropped() {
	board "at45db041e mem_too=1" layout=ubi journal=1
	attach_ubi 0
	noise 1 20000 >/mnt/file

	unload
	tail -c 16896 $SIM/array | grep -q DFJL
	sh -e /manual/journal-drop
	is "$(cat $SYS/journal) $(tail -c 16896 $SIM/array | tr -d '\377' | wc -c)" "0 0"
	driver dataflash layout=ubi journal=0
	is "$(mtd 0 size)" 524288
	mount_ubifs 0
	noise 1 20000 | cmp - /mnt/file
}
check "the manual's steps drop a journal" dropped

finish
