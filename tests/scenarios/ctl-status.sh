# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl status and maintain.
#
# lanes: x86 arm stock-5.10 stock-newest

. /tests/lib/guest.sh

modprobe -a ubi ubifs 2>/dev/null || true

# status_is STATUS TEXT COMMAND...
status_is() {
	local status=0

	(shift 2 && "$@") >"$SAID" 2>&1 || status=$?
	is "$status $(grep -cF -- "$2" "$SAID")" "$1 1" || cat "$SAID"
}

every_part() {
	while read -r part _ page _; do
		board "$part"
		says "with $page-byte pages" dataflash-ctl status
		grep -F "All is well" "$SAID"
		is "$(sim programs) $(sim erases)" "0 0"
	done </tests/parts
}
check "a new chip of each part is well" every_part

report() {
	board at45db161e layout=block ubi_start_sector=4 journal=1 protect=1
	put 0a $SYS/protected_sectors
	mtd_debug erase /dev/mtd0 135168 4224
	noise 1 512 >/dev/mtd1
	put $((1024 * 528 * 8 + 9)) $SIM/flip
	head -c 512 /dev/mtd1 >/dev/null

	# The ARM lane's kernel has no BCH.
	corrected=$(($(mtd 1 ecc_strength) > 0))
	dataflash-ctl status --sectors | tr -s ' ' >report
	for line in "Chip: spi0.0, at45db161e with 528-byte pages" "Journal: in use" \
		"Layout: block, and ubi from sector 4 on" "Protection: sectors 0a" "1 8 1" "2 0 0" \
		"mtd0 block 540672 0a-3 0 0 spi0.0-AT45DB161x" \
		"mtd1 ubi 1507328 4-15 $corrected 0 spi0.0-AT45DB161x-ubi"; do
		grep -qxF "$line" report || fail "no '$line' in $(cat report)"
	done

	says "All is well" dataflash-ctl status
	is "$(head -n 1 "$SAID" | cut -c 1-11) $(grep -c '^Sector' "$SAID")" "All is well 0"
}
check "the report has the chip, its partitions and its sectors" report

naming() {
	board at45db011d,at25dl161
	status_is 2 "name one of spi0.0, spi0.1" dataflash-ctl status
	for name in spi0.1 SPI0.1 /sys/bus/spi/devices/spi0.1/; do
		says at25dl161 dataflash-ctl status $name
	done
	status_is 2 'no chip "spi1.0"' dataflash-ctl maintain spi1.0
	status_is 2 "only one of" dataflash-ctl status --json --prometheus spi0.0
	status_is 2 "status has no option --boot-code" dataflash-ctl status --boot-code
	status_is 2 "cannot write to standard output" sh -c "dataflash-ctl status spi0.0 >/dev/full"
	unload dataflash
	status_is 2 "has no chip" dataflash-ctl status
}
check "a chip's name, and errors" naming

jffs2() {
	board at45db011d
	mount_jffs2 0
	finds no-journal
	echo x >/mnt/file
	mount -o remount,ro /mnt
	finds
	umount /mnt
	finds no-journal
	put "0 1" $SYS/mtd_read_only
	finds

	board at25dl161
	mount_jffs2 0
	finds
}
check "a JFFS2 that is written needs a journal" jffs2

ubifs() {
	board "at45db041e mem_too=1" layout=ubi journal=0
	finds no-journal
	board "at45db041e mem_too=1" layout=ubi
	attach_ubi 0
	finds unchecked-data
	mount -o remount,chk_data_crc /mnt
	finds
}
check "UBIFS needs one too, and chk_data_crc" ubifs

raw_data() {
	board "at45db011d mem_too=1"
	noise 1 2640 >/dev/mtd0
	reboot_chip
	status_is 0 "no journal knows how old the data are" dataflash-ctl status

	for _ in $(seq 20); do
		saves /dev/mtd0 5280 8 1
		sleep 3600
	done
	status_is 0 "All is well" dataflash-ctl status
	grep "^Journal: *borrowed" "$SAID"
	grep "^Life: *about 11 years" "$SAID"

	saves /dev/mtd0 135000 8 1
	reboot_chip
	finds no-journal
	saves /dev/mtd0 5280 8 1
	logged "See dataflash-ctl status"
	grep -F "from 0x1ff80 on, and erase that part" json

	flash_erase -q /dev/mtd0 0x1ff80 0
	saves /dev/mtd0 5280 8 1
	finds
}
check "raw data are well only while a journal counts for them" raw_data

failing() {
	board at45db011d
	put 5 $SIM/bad_page
	refuses "" mtd_debug erase /dev/mtd0 1320 264
	finds failing
	put 0 $SYS/errors
	finds

	mv /dev/mtd0 /dev/hidden
	finds unreadable
	mv /dev/hidden /dev/mtd0
}
check "an error needs attention, and so does an MTD that cannot be read" failing

# hammer PAGE TIMES: 1,056 operations on that page and the next seven, each time.
hammer() {
	for _ in $(seq "$2"); do
		dd if=/dev/zero of=/dev/mtd0 bs=2 seek=$(($1 * 132)) count=1056 2>/dev/null
	done
}

maintain() {
	board "at45db011d mem_too=1 gpios=1"
	noise 1 130944 >/dev/mtd0
	says "No sector of spi0.0 needs a refresh" dataflash-ctl maintain
	hammer 128 8
	hammer 16 8
	finds
	cat /dev/mtd0 >before

	says "sectors 0a 0b are old too" dataflash-ctl maintain
	grep -F "Refreshing sectors 1 of" "$SAID"
	says "Refreshing sectors 0a 0b of" dataflash-ctl maintain --boot-code
	says "No sector of spi0.0 needs a refresh" dataflash-ctl maintain --boot-code
	cmp before /dev/mtd0

	put 0 $SIM/rewrite_limit
	put 0a $SYS/protected_sectors
	put 1 $SYS/write_protect
	hammer 16 10
	finds overdue
	refuses "  overdue" dataflash-ctl status
	is "$(grep -c '^0a .* overdue$' "$SAID") $(grep -c '^2 ' "$SAID")" "1 0"
	says "past the page-rewrite limit" dataflash-ctl maintain --boot-code
	finds
}
check "maintain refreshes what is old, and leaves sector 0 to --boot-code" maintain

finish
