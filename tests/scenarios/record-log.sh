# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-log on simulated chips and on mtdram. tests/host/log.sh has the library's model test.
#
# lanes: x86

. /tests/lib/guest.sh

log() {
	dataflash-log "$@"
}

# lines FIRST LAST: each has 100 bytes.
lines() {
	seq "$1" "$2" | awk '{ printf "%099d\n", $1 }'
}

figure() {
	log status --json "$1" | sed "s/.*\"$2\": \([0-9.]*\).*/\1/"
}

# Four blocks of an E part, under the label "boot".
new_log() {
	board "at45db021e boot_size=33792 mem_too=1" layout=byte
	log format boot
}

# goes_round PARTITION: once and a bit, and partly in single records.
goes_round() {
	local count first

	log format "$1"
	count=$(($(figure "$1" size) / 100))
	lines 1 $count | log append "$1"
	for n in 1 2; do
		is "$(lines $((count + n)) $((count + n)) | log append --ack "$1")" $((count + n))
	done

	first=$(figure "$1" first_number)
	[ "$first" -gt 1 ]
	[ "$first" -lt $((count * 3 / 4)) ]
	lines "$first" $((count + 2)) >expected
	log read "$1" 2>&1 | cmp - expected
	is "$(figure "$1" records)" "$(wc -l <expected)"
}

# works CHIP BYTES LAYOUT
works() {
	board "$1 boot_size=$2 mem_too=1" layout="$3" journal=0
	goes_round /dev/mtd0
	reboot_chip
	log read boot | cmp - expected
}

# Each part has a turn in the page layout. make soak sets every=1.
every_part() {
	while read -r part _ page_size _; do
		echo "$part"
		works "$part" $((page_size == 256 ? 24576 : 25344)) page </dev/null
	done </tests/parts
}

dmesg -n 3
[ -z "${every-}" ] || check "every part" every_part
while read -r config; do
	# shellcheck disable=SC2086 # it holds several words
	check "$config" works $config
done <<-END
	at45db011d 25344 page
	at45db011d:binary 24576 block
	at45db021d 67584 sector
	at45db021e 25344 byte
	at45db021e:binary 24576 byte
	at45db041e 49152 ubi
	at45db642 25344 block
	at25dl161 24576 page
END

other_drivers() {
	board "at45db011d boot_size=25344"
	driver mtd_dataflash
	goes_round boot
	modprobe mtdram total_size=48 erase_size=16
	goes_round "mtdram test device"
	rmmod mtdram
}
check "under mtd_dataflash, and on mtdram" other_drivers

guards() {
	board "at45db021e boot_size=67584 mem_too=1" layout=byte
	changes_nothing "holds no log" log append boot </dev/null
	changes_nothing "no partition or file" log format nothing
	changes_nothing "no MTD" log format /dev/null
	mount_jffs2 0
	echo kept >/mnt/file
	refuses "in use" log format --force boot
	umount /mnt
	changes_nothing "holds other data" log format boot
	changes_nothing "holds no log" log read boot

	log format --force boot
	log format boot
	is "$(lines 1 3 | log append --ack boot | xargs)" "1 2 3"
	changes_nothing "holds a log already" log format boot
	log format --force boot
	is "$(echo new | log append --ack boot) $(log read boot)" "4 new"

	put 1 $SYS/protection_enabled
	put "0a 0b 1" $SYS/protected_sectors
	echo refused | changes_nothing "protected" log append boot

	board "at45db041e mem_too=1" layout=ubi journal=1
	ubiattach -m 0 -d 0
	refuses "in use" log format --force /dev/mtd0
	board "at45db021e boot_size=8448" layout=byte
	changes_nothing "needs two blocks" log format boot
}
check "format and append refuse what would lose data" guards

other_geometry() {
	new_log
	lines 1 100 | log append boot
	driver dataflash layout=block
	lines 101 102 | log append boot
	driver dataflash layout=ubi journal=0
	refuses "" log append boot </dev/null
	driver dataflash layout=page
	lines 1 102 >expected
	log read boot | cmp - expected

	head -c 20000 /dev/mtd0 >short
	says "ends before its log does" log read short
}
check "a log outlasts a change between page, block and byte" other_geometry

input() {
	new_log
	printf 'one\n\nno newline' | log append boot
	noise 1 4096 >long
	log append --whole boot <long
	log read --last 1 --raw boot | cmp - long
	noise 2 320 | tee binary | log append --size 32 boot
	log read --last 10 --raw boot | cmp - binary
	is "$(figure boot records)" 14

	{ echo before && head -c 4097 /dev/zero && echo; } | refuses "at most 4096" log append boot
	is "$(log read --last 1 boot)" before
	changes_nothing "at most 4096" log append boot </dev/zero
	changes_nothing "at most 4096" log append --whole boot </dev/zero
	printf abcde | refuses "ends with 1 bytes" log append --size 2 boot

	printf 'a"\\\t\303\251\n\377\n' | log append boot
	is "$(log read --last 2 --json boot | sed 's/"time": "[-0-9T:.]*Z", //')" \
		"$(printf '{"number": 18, "text": "a\\"\\\\\\u0009\303\251"}\n{"number": 19, "hex": "ff"}')"
	is "$(log read --from 1 boot | head -n 3 | tr '\n' ,)" "one,,no newline,"
	refuses "not reached that number" log read --from 21 boot
}
check "lines, binary records and JSON" input

times_and_status() {
	new_log
	for time in 08:00:00 09:00:00 07:00:00 10:00:01; do
		date -us "2040-01-31 $time" >/dev/null
		echo ${time%:*} | log append boot
	done

	for since in "2040-01-31 08:30" 2040-01-31T08:30:00Z "2040-01-31 10:30:00.5 +02:00" @2211611400; do
		is "$(log read --since "$since" boot | xargs)" "09:00 07:00 10:00"
	done
	is "$(TZ=EET-2 log read --since "2040-01-31 11:30" boot)" 10:00
	is "$(log read --since 2040-02-01 boot)" ""
	for since in 2040-02-30 20400131 yesterday "2040-01-31 8h"; do
		refuses "is no time" log read --since "$since" boot
	done

	# Three records of 18 bytes took two hours, and the log has 33792.
	says "Span:     2.0 hours" log status boot
	grep "holds 52 days when full, and has 142[78][0-9] years left" "$SAID"
}
check "reading from a time, with a clock that steps back; status" times_and_status

beside_a_writer() {
	local reader writer

	new_log
	mkfifo input
	dataflash-log append --ack boot <input >acks &
	writer=$!
	exec 3>input
	dataflash-log read --follow boot >followed 2>&1 3>&- &
	reader=$!
	for n in $(seq 1 20 500); do
		lines "$n" $((n + 19)) >&3
		sleep 0.1
	done
	sleep 1
	is "$(wc -l <acks)" 500
	changes_nothing "in use" log append boot </dev/null
	changes_nothing "in use" log format --force boot

	kill -STOP $reader
	lines 501 1000 >&3
	exec 3>&-
	wait $writer
	kill -CONT $reader
	sleep 2
	kill $reader

	n=$(figure boot first_number)
	{
		lines 1 500
		echo "dataflash-log: warning: records 501 to $((n - 1)) are missing: overwritten"
		lines "$n" 1000
	} | diff - followed
}
check "one writer at a time, and a reader that follows it and falls behind" beside_a_writer

# The records start in the second block, after its header, and take 112 bytes each.
flipped_bits() {
	new_log
	lines 1 100 | log append boot
	for byte in 8460 $((8448 + 48 + 4 * 112)) $((2 * 8448 + 20)) $((2 * 8448 + 48 + 24 * 112 + 50)); do
		put $((8 * byte)) $SIM/flip
	done
	lines 1 99 | sed 5d >expected
	log read boot 2>said | cmp - expected
	grep "record 5 is missing: damaged" said
	grep "records 100 to .* are missing: damaged" said
	[ "$(echo next | log append --ack boot)" -gt 100 ]
}
check "a flipped bit costs its record, and none in a header" flipped_bits

bad_pages() {
	board "at45db021e boot_size=67584 mem_too=1" layout=byte
	log format boot
	put 100 $SIM/bad_page
	put 170 $SIM/stuck_page
	put 0xff $SIM/stuck_high
	lines 1 1200 | log append --ack boot >acks
	seq 1200 | cmp - acks
	lines "$(figure boot first_number)" 1200 >expected
	log read boot 2>&1 | cmp - expected
	[ "$(wc -l <expected)" -ge $((5 * 75)) ]
}
check "blocks that fail are passed over, and cost no record" bad_pages

by_the_manual() {
	modprobe mtdram total_size=48 erase_size=16
	mtdpart add "/dev/mtd$(numbered "mtdram test device")" log 0 49152
	sh -e /manual/logger-format
	says "door open" sh -e /manual/logger-shell
	is "$(meter 21.5 0 | xargs)" "1 door open 2 21.5"
	is "$(meter 22.0 2)" "3 22.0"
}
check "the manual's commands and its sample program" by_the_manual

finish
