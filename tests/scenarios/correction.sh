# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Error correction as users meet it: in sysfs, under UBIFS, and in the board check.
#
# lanes: x86
# cmdline: no_hash_pointers

. /tests/lib/guest.sh
. /tests/lib/correction.sh

# with_file CHIP [MOUNT-OPTION]: a UBIFS with /mnt/file, whose data fill the page $page.
with_file() {
	ubifs_on "$1"
	yes "a line of the file" | head -c 4096 >expected
	cp expected /mnt/file
	umount /mnt
	mount -t ubifs -o "compr=none${2:+,$2}" ubi0:data /mnt
	page=$(page_of_file)
}

page_of_file() {
	dd if=$SIM/array bs=528 skip=$FIRST_PAGE 2>/dev/null | strings -t d |
		awk -v first=$FIRST_PAGE '/a line of the file/ && !n++ { print first + int($1 / 528) + 1 }'
}

# flip PAGE COUNT: so many bits of a 528-byte page's data.
flip() {
	for n in $(seq "$2"); do
		put $(($1 * 528 * 8 + n * 601)) $SIM/flip
	done
}

read_file() {
	put 3 /proc/sys/vm/drop_caches
	cat /mnt/file >found
}

file_is_whole() {
	read_file
	cmp found expected
}

# one_flip CHIP WRONG CORRECTED
one_flip() {
	with_file "$1"
	wrong=0
	for try in $(seq 12); do
		put $((page * 528 * 8 + try * 337)) $SIM/flip
		read_file
		cmp -s found expected || wrong=$((wrong + 1))
		put $((page * 528 * 8 + try * 337)) $SIM/flip
	done
	is "$wrong $(mtd 1 corrected_bits)" "$2 $3"
}
check "one flipped bit in a file is corrected, in 12 tries of 12" one_flip at45db161e 0 12
check "with binary pages it passes for good data in all 12" one_flip at45db161e:binary 12 0

strengths() {
	while read -r chip layout figures; do
		board "$chip" layout="$layout"
		is "$chip $(mtd 0 ecc_strength ecc_step_size bitflip_threshold)" "$chip $figures"
	done <<-END
		at45db011d        ubi   2 256 2
		at45db161e        ubi   4 512 3
		at45db642d        ubi   8 1024 6
		at45db011d:binary ubi   0 0 0
		at45db011d        block 0 0 0
		at25dl161         ubi   0 0 0
	END
}
check "sysfs shows each page size's strength and threshold" strengths

# read_page MTD PAGE
read_page() {
	dd if="/dev/mtd$1" bs=512 skip="$2" count=1 2>/dev/null
}

# Two partitions, of which mtd1 starts at page 32. Its first page holds the file "data".
partitioned() {
	board "at45db161e boot_size=16384 mem_too=1" layout=ubi
	noise 1 512 >data
	cat data >/dev/mtd1
}

partitions() {
	partitioned
	is "$(mtd 1 ecc_strength ecc_step_size bitflip_threshold)" "4 512 3"
	flip 32 4
	read_page 1 0 | cmp - data
	is "$(mtd 0 corrected_bits ecc_failures) $(mtd 1 corrected_bits ecc_failures)" "0 0 4 0"
	is "$(cat $SYS/health $SYS/errors | xargs)" "ok 0"

	# read() gives the page as it is, and no error.
	put $((32 * 528 * 8)) $SIM/flip
	read_page 1 0 >found
	is "$(cmp -l found data | wc -l)" 5
	is "$(mtd 0 corrected_bits ecc_failures) $(mtd 1 corrected_bits ecc_failures)" "0 0 4 1"
	is "$(cat $SYS/health $SYS/errors | xargs)" "failing 1"

	refuses "Bad message" dd if=/dev/zero of=/dev/mtd1 bs=1 count=1
	cat data >/dev/mtd1
	read_page 1 0 | cmp - data
}
check "each partition counts its own corrected bits and failures" partitions

# moves_within SECONDS: UBI moves the file, and erases the block that held it.
moves_within() {
	for _ in $(seq "$1"); do
		sleep 1
		[ "$(cycles "$page")" != "$before" ] || continue
		sleep 1
		[ "$(page_of_file)" != "$page" ]
		return
	done
	return 1
}

is_scrubbed() {
	moves_within "$1" || fail "the file is still in page $page"
	corrected=$(mtd 1 corrected_bits)
	file_is_whole
	is "$(mtd 1 corrected_bits ecc_failures)" "$corrected 0"
}

scrub_on_read() {
	with_file at45db161e
	before=$(cycles "$page")
	flip "$page" 2
	file_is_whole
	refuses "" moves_within 3

	put $((page * 528 * 8)) $SIM/flip
	file_is_whole
	is_scrubbed 3
}
check "UBI scrubs a block when a read meets three flipped bits, and not two" scrub_on_read

scrub_by_daemon() {
	with_file at45db161e
	before=$(cycles "$page")
	flip "$page" 3
	refuses "" moves_within 5
	is "$(mtd 1 corrected_bits)" 0

	start_healthd
	is_scrubbed 40
}
check "ubihealthd has it scrubbed though nobody reads the file" scrub_by_daemon

too_many() {
	with_file at45db161e chk_data_crc
	flip "$page" 5
	refuses "" read_file
	logged "page $page cannot be corrected"
	[ "$(mtd 1 ecc_failures)" -gt 0 ]
	is "$(cat $SYS/health $SYS/errors | xargs)" "failing 1"
	echo "# cat: $(sed 's/.*: //' "$SAID"), and $(cat $SYS/errors) in errors"

	mount -o remount,no_chk_data_crc /mnt
	read_file
	is "$(cmp -l found expected | wc -l)" 5
}
check "five flipped bits give an error, but only with chk_data_crc" too_many

# stuck CHIP MASK: bits stick at 0 in the header of the file's block. UBI then has to
# erase that block, and write a new header.
stuck() {
	with_file "$1"
	header=$((page / 32 * 32))
	before=$(cycles $header)
	put $header $SIM/stuck_page
	put 5 $SIM/stuck_byte
	put "$2" $SIM/stuck_low
	rm /mnt/file
	for round in $(seq 40); do
		[ "$(cycles $header)" = "$before" ] || break
		churn "$round" 30000 || break
	done
	sleep 2
	[ "$(cycles $header)" != "$before" ] || fail "UBI has not erased the block"
}

stays_writable() {
	stuck at45db161e "$1"
	churn 1 30000
	reopen
	noise 1 30000 | cmp - /mnt/hot
	is "$(read_only) $(cat $SYS/health $SYS/errors | xargs)" "0 no-journal 0"
}
check "UBI stays writable over a stuck bit" stays_writable 0x01
check "and over two" stays_writable 0x11

turns_read_only() {
	stuck "$@"
	is "$(read_only) $(cat $SYS/health)" "1 failing"
}
check "three in one page make it read-only" turns_read_only at45db161e 0x13
check "so does one with binary pages" turns_read_only at45db161e:binary 0x01

# tables CHIP PAGE-SIZE
tables() {
	board "$1" layout=ubi
	unbind
	put "" $TRACE/trace
	put "kmalloc kfree" $TRACE/set_event
	trap 'put 0 $TRACE/events/enable' EXIT

	bind
	bytes=$(held_bytes call_site=bch_)
	echo "# the tables for $2-byte pages take $bytes bytes"
	[ "$bytes" -gt 16384 ]
	[ "$bytes" -le 131072 ]
	is "$(mtd 0 ecc_strength)" $(($2 / 132))

	unbind
	is "$(held_bytes call_site=bch_)" 0
}
check "the tables for 264-byte pages are small, and an unbind frees them" tables at45db011d 264
check "so are those for 528-byte pages" tables at45db161e 528
check "and for 1056-byte pages" tables at45db642d 1056

board_check() {
	board "at45db011d boot_size=16384 mem_too=1" layout=ubi journal=0
	noise 1 5000 >/dev/mtd0
	cat $SIM/array >before
	put 100 $SIM/flip
	says "Result: PASS" dataflash-check --scratch /dev/mtd0
	cmp $SIM/array before

	for bit in 100 200 300; do
		put $bit $SIM/flip
	done
	cat $SIM/array >before
	refuses "FAIL  read mtd0" dataflash-check
	refuses "FAIL  save" dataflash-check --scratch /dev/mtd0
	cmp $SIM/array before
}
check "dataflash-check restores the code, and puts none on bad data" board_check

finish
