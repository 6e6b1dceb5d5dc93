# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# UBI on a chip with a bad page, in the last five sectors of an AT45DB161E with binary pages.
#
# lanes: x86

. /tests/lib/guest.sh
. /tests/lib/correction.sh

FIRST_PAGE=2816

with_bad_blocks() {
	board "at45db161e:binary mem_too=1" ubi_start_sector=11 journal=1 bad_blocks=1
}

# page_of BLOCK PAGE
page_of() {
	echo $((FIRST_PAGE + 32 * $1 + $2))
}

churn_until_marked() {
	for round in $(seq 60); do
		churn "$round" 16000
		[ "$(mtd 1 bad_blocks)" = 0 ] || return 0
	done
	fail "no block was marked"
}

goes_on() {
	churn 1 16000
	is "$(read_only) $(cat /sys/class/ubi/ubi0/bad_peb_count)" "0 1"
	reopen
	is "$(read_only) $(cat /sys/class/ubi/ubi0/bad_peb_count) $(whole_cold_files)" "0 1 4"
	noise 1 16000 | cmp - /mnt/hot
	churn 2 16000
}

# fails_in_use PAGE LOW HIGH: that page of a busy block gets bits that are stuck low and high.
fails_in_use() {
	with_bad_blocks
	new_ubifs
	write_cold_files
	for round in $(seq 10); do
		churn "$round" 16000
	done
	block=$(sed -n "$((FIRST_PAGE + 1)),$(page_of 36 0)p" $SIM/pages | sort -k 3n | tail -n 1)
	block=$(((${block%% *} - FIRST_PAGE) / 32))

	put "$2" $SIM/stuck_low
	put "$3" $SIM/stuck_high
	page_of $block "$1" >$SIM/stuck_page
	churn_until_marked
	logged "the block at page $(page_of $block 0) is marked bad"
	goes_on
}
check "UBIFS goes on after a page fails in a write" fails_in_use 2 0 255
check "after one fails in an erase" fails_in_use 31 1 0
check "after one fails in UBI's first header" fails_in_use 0 0 255
check "after one fails in UBI's second header" fails_in_use 1 0 255

formats() {
	with_bad_blocks
	page_of 3 7 >$SIM/bad_page
	new_ubifs
	write_cold_files
	goes_on

	refuses "has 1 bad block, at page $(page_of 3 0)" dataflash-ctl status
	refuses '"bad_blocks": 1' dataflash-ctl status --json
}
check "ubiformat passes a bad block by, and dataflash-ctl shows it" formats

writes_image() {
	with_bad_blocks
	new_ubifs
	write_cold_files
	unload
	cp /dev/mtd1 image
	noise 1 "$(mtd 1 size)" >full

	page_of 3 7 >$SIM/bad_page
	ubiformat -q -y /dev/mtd1
	changes_nothing "beside its bad blocks" dataflash-ctl write mtd1 full
	dataflash-ctl write mtd1 image
	mount_ubifs 1
	goes_on
}
check "dataflash-ctl write fits a UBI around it" writes_image

keeps_jffs2_out() {
	with_bad_blocks
	changes_nothing "" mount_jffs2 1
	mount_jffs2 0
}
check "JFFS2 refuses that area, and mounts the other" keeps_jffs2_out

# The chip starts near the end of its life. The journal's pages have cycles to spare.
wears_out() {
	with_bad_blocks
	put 64 $SIM/endurance
	age 1 "$(mtd 1 size)" 58
	new_ubifs
	write_cold_files

	round=0
	while noise $round 8000 | dd of=/mnt/new bs=4096 conv=fsync 2>/dev/null &&
		mv /mnt/new /mnt/hot && sync /mnt && [ "$(read_only)" = 0 ]; do
		round=$((round + 1))
		[ $round -lt 2000 ] || fail "the chip does not wear out"
	done
	echo "# read-only after $round rounds, with $(mtd 1 bad_blocks) bad blocks"
	is "$(read_only) $(cat $SYS/health)" "1 failing"
	[ "$(mtd 1 bad_blocks)" -ge 1 ]

	unload && reboot_chip && ubiattach -m 1 -d 0 && mount -t ubifs -o ro,chk_data_crc ubi0:data /mnt
	is "$(whole_cold_files)" 4
	noise $((round - 1)) 8000 | cmp -s - /mnt/hot || noise $round 8000 | cmp - /mnt/hot
}
check "a worn-out UBIFS ends read-only, with every synced file whole" wears_out

finish
