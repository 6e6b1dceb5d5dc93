# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Boards that have no setting, and whose data never change beside data that do, through reboots
# and power cuts. make soak sets sweeps, seed and only.
#
# lanes: x86
# long
# cmdline: mtdparts=spi0.0-AT45DB642x:0x4200(bootstrap)ro,0x4200(env),0x39c00(u-boot)ro,0x210000(kernel),-(rootfs)

. /tests/lib/guest.sh

random=${seed:-1}

# draw BELOW: set "drawn" to a seeded number.
draw() {
	random=$(((random * 1103515245 + 12345) % 2147483648))
	drawn=$((random / 65536 % $1))
}

oldest_counted() {
	tr ' ' '\n' <$SYS/sector_ages | sort -n | tail -n 1
}

# cycles PAGE
cycles() {
	awk -v page="$1" '$1 == page { print $3; exit }' $SIM/pages
}

# endures BOARD SAVES PAGE: boot again and again, with up to so many saves each time, until a
# page that nobody writes has been refreshed once for each sweep. BOARD_boots checks the data,
# and BOARD_saves TIMES [CUT] saves. Near a sweep, each boot soon ends in a cut.
endures() {
	local boots=0 cuts=0 end=$(($(cycles "$3") + ${sweeps:-1}))

	while [ "$(cycles "$3")" -lt $end ]; do
		boots=$((boots + 1))
		[ $boots -lt $((400 * ${sweeps:-1})) ] || fail "the page is not refreshed"
		"$1_boots"
		draw "$2"
		if [ "$(oldest_counted)" -gt 8700 ]; then
			cuts=$((cuts + 1))
			"$1_saves" $(($2 / 40 + 1)) $((1 + drawn * 60 / $2))
		elif [ $((boots % 3)) = 0 ]; then
			cuts=$((cuts + 1))
			"$1_saves" $((drawn + 1)) $((1 + drawn))
		else
			"$1_saves" $((drawn + 1))
		fi
		reboot_chip
	done

	"$1_boots"
	echo "# $boots boots and $cuts cuts; the oldest page reached $(sim oldest), simulated"
	is "$(sim decayed) $(cat $SYS/health)" "0 ok"
	says "All is well" dataflash-ctl status
}

cut_after() {
	[ -z "${1-}" ] || put "$1" $SIM/cut_after
}

counter_boots() {
	holds /dev/mtd0 calibration
	is "$(tail -c +26665 /dev/mtd0 | tr -d '\377' | wc -c)" 0
}

counter_saves() {
	cut_after "${2-}"
	saves /dev/mtd0 26400 8 "$1"
}

counter() {
	board "at45db011d mem_too=1"
	noise 1 2640 | tee calibration >/dev/mtd0
	endures counter 1500 127
}

mount_blocks() {
	mount -o noatime,lazytime /dev/mtdblock0 /mnt
}

fat_boots() {
	mount_blocks
	cmp /mnt/static calibration
	umount /mnt
}

# FAT does not survive a cut in its own pages. So the counter has whole pages around it, and
# is saved until the cut has come.
fat_saves() {
	mount_blocks
	saves /mnt/counter 1024 8 1
	cut_after "${2-}"
	saves /mnt/counter 1024 8 "${2:-$1}"
	umount /mnt
}

fat() {
	board "at45db011d mem_too=1"
	mkfs.fat -s 1 -r 16 /dev/mtdblock0
	mount_blocks
	noise 1 9000 | tee calibration >/mnt/static
	noise 2 2560 >/mnt/counter
	umount /mnt
	endures fat 400 127
}

at91_boots() {
	holds /dev/mtd0 bootstrap
	holds /dev/mtd2 u-boot
}

at91_saves() {
	cut_after "${2-}"
	saves /dev/mtd1 0 16896 "$1" erase
}

# at91_board ROOT: the usual map, whose root is a JFFS2 or raw data.
at91_board() {
	board "at45db642d mem_too=1"
	noise 1 16896 >bootstrap
	noise 2 236544 >u-boot
	cat bootstrap bootstrap u-boot >$SIM/array
	if [ "$1" = jffs2 ]; then
		mount_jffs2 4
		noise 3 20000 >/mnt/file
		umount /mnt
	else
		noise 3 20000 >/dev/mtd4
	fi
	reboot_chip
}

at91_with_journal() {
	at91_board jffs2
	dataflash-ctl add-journal
	finds no-journal
	reboot_chip
	endures at91 40 255
}

at91_borrowing() {
	at91_board raw
	endures at91 40 255
	is "$(cat $SYS/journal_state)" borrowed
}

# Each boot forgets the count, so only a long one keeps the rule. The others must say so.
at91_without_journal() {
	at91_board jffs2
	at91_saves $((340 * ${sweeps:-1}))
	at91_boots
	is "$(sim decayed)" 0
	echo "# in one boot the oldest page reached $(sim oldest), simulated"

	for boots in $(seq 20); do
		reboot_chip
		[ "$(sim decayed)" = 0 ] || break
		at91_boots
		finds no-journal
		at91_saves 40 $((900 + boots))
		is "$(cat $SYS/health)" no-journal
	done
	echo "# a page decayed after $boots short boots, each of which warned"
	[ "$(sim decayed)" -gt 0 ]
}

# filled TYPE MODULE: a file system beside a borrowed journal is filled up under that driver.
filled() {
	board "at45db021e mem_too=1 pio=1"
	if [ "$1" = fat ]; then
		mkfs.fat -s 1 /dev/mtdblock0
	else
		/bin/mke2fs -q -F -t ext2 -m 0 -N 16 -E nodiscard /dev/mtdblock0

		# It has zeroed the last free blocks, which an image from a factory leaves blank.
		mtd_debug erase /dev/mtd0 261888 8448
	fi
	mount_blocks
	noise 1 20000 >/mnt/first
	umount /mnt
	put 0a $SYS/refresh_sectors
	is "$(cat $SYS/journal_state)" borrowed

	driver "$2"
	mount_blocks
	noise 2 300000 | dd of=/mnt/rest bs=512 2>/dev/null || true
	size=$(stat -c %s /mnt/rest)
	umount /mnt
	[ "$(tail -c 8448 $SIM/array | tr -d '\377' | wc -c)" -gt 6000 ] || fail "it is not full"

	for module in dataflash mtd_dataflash dataflash; do
		driver $module
		if [ "$1" = fat ]; then fsck.fat -n /dev/mtdblock0; else e2fsck -fn /dev/mtdblock0; fi
		mount_blocks
		noise 1 20000 | cmp - /mnt/first
		noise 2 "$size" | cmp - /mnt/rest
	done
	finds no-journal
}

dmesg -n 3

n=0
while IFS='|' read -r name row; do
	n=$((n + 1))
	# shellcheck disable=SC2086 # it holds several words
	[ "${only:-$n}" != $n ] || check "$name" $row
done <<-END
	calibration data beside a counter|counter
	a file beside a counter in FAT|fat
	the AT91 map with a journal|at91_with_journal
	the AT91 map with a blank end|at91_borrowing
	the AT91 map with a JFFS2 and no journal|at91_without_journal
END

[ -n "${only-}" ] || for type in fat ext2; do
	for module in dataflash mtd_dataflash; do
		check "$type is filled to its last byte under $module" filled $type $module
	done
done

finish
