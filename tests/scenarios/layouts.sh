# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What probe makes of a chip's contents. tests/host/format/contents_test.c has many more chips.
#
# lanes: x86
# cmdline: mtdparts=spi0.0-AT45DB011B:8448(boot),-(data);spi0.0-AT45DB081B:135168(old),-(new)

. /tests/lib/files.sh

LAYOUTS="page block sector ubi byte"

# boot PARAMETER...
boot() {
	unload dataflash mtd_dataflash
	put 1 $SIM/power_cycle
	modprobe dataflash "$@"
}

# keeps CHIP FS LAYOUT JOURNAL
keeps() {
	board "$1 mem_too=1 pio=1" layout="$3" journal="$4"
	new_files "$2" 0
	geometry=$(mtd 0 type size erasesize writesize)
	round=0
	for set in $LAYOUTS "page ubi_start_sector=1" "$3"; do
		echo "set to $set"
		# shellcheck disable=SC2086 # it holds several words
		boot layout=$set journal="$4"
		is "$(mtd 0 type size erasesize writesize)" "$geometry"
		[ "$1" = at25dl161 ] || is "$(in_effect) $(cat $SYS/journal)" "$3 0 $4"
		uses_files "$2" 0 $((round += 1))
	done
	is "$(cat $SYS/layout_overruled)" 0
}
for journal in 0 1; do
	for layout in $LAYOUTS; do
		check "a JFFS2 in $layout outlasts every other setting, journal=$journal" \
			keeps at45db021e jffs2 "$layout" $journal
	done
	check "so does a UBIFS, journal=$journal" keeps at45db041e ubifs ubi $journal
done
check "and a JFFS2 with binary pages" keeps at45db021e:binary jffs2 block 1
check "or on a NOR part" keeps at25dl161 jffs2 sector 0

# two_areas LAYOUT JOURNAL
two_areas() {
	board "at45db161e mem_too=1 pio=1" layout="$1" ubi_start_sector=10 journal="$2"
	new_files jffs2 0
	new_files ubifs 1
	round=0
	for set in page "$1" ubi "$1 ubi_start_sector=2" "sector ubi_start_sector=12"; do
		echo "set to $set"
		# shellcheck disable=SC2086 # it holds several words
		boot layout=$set journal="$2"
		is "$(in_effect)" "$1 10"
		uses_files jffs2 0 $((round += 1))
		uses_files ubifs 1 $round
	done
}
check "a JFFS2 in page and a UBIFS outlast a missing or wrong start sector" two_areas page 0
check "so do one in block and a UBIFS, with a journal" two_areas block 1

says_so() {
	board "at45db021e mem_too=1" layout=block journal=1
	new_files jffs2 0
	finds
	boot layout=byte
	logged "using layout=block ubi_start_sector=0 in place of byte and 0"
	finds layout
	refuses "needs layout=block and ubi_start_sector=0" dataflash-ctl status

	flash_erase -q /dev/mtd0 0 0
	reboot_chip
	is "$(in_effect) $(cat $SYS/layout_overruled)" "byte 0 0"
}
check "the log and status say so, and their way to change the layout works" says_so

# beside_remains FS OLD NEW: the old one was made on a chip without partitions.
beside_remains() {
	board "none,at45db081e mem_too=1 pio=1" layout="$2" journal=0
	new_files "$1" 0
	head -c 135168 "${SIM%0}1/array" >remains
	board "at45db081e mem_too=1 pio=1" layout="$3" journal=0
	new_files jffs2 1
	cat remains >$SIM/array
	reboot_chip
	is "$(in_effect) $(cat $SYS/layout_overruled)" "$3 0 0"
	uses_files jffs2 1 1
}
check "the remains of a UBI do not overrule a right setting" beside_remains ubifs ubi page

stored_images() {
	mkdir -p root
	noise 1 100000 >root/file
	for options in "-e 64KiB" "-e 128KiB -n" "-e 16KiB -n -b"; do
		board "at45db041e mem_too=1" layout=block
		# shellcheck disable=SC2086 # it holds several words
		mkfs.jffs2 -r root $options -o image
		cat image >$SIM/array
		for layout in $LAYOUTS; do
			boot layout="$layout" journal=0
			is "$(in_effect)" "$layout 0"
		done
	done
}
check "nor does a stored image for another flash" stored_images

# JFFS2's blocks have 32 pages, and the journal starts at page 496. So the block at 480 is cut.
# mtdparts= keeps the least size that it has ever given, so the journal is made on another chip.
cut_block() {
	board none,at45db011d journal=1
	cat "${SIM%0}1/array" >start
	unload dataflash dataflash_sim
	modprobe dataflash_sim chips=at45db011d mem_too=1
	cat start >$SIM/array

	modprobe mtd_dataflash
	fs=jffs2
	rm -rf kept
	mount_jffs2 1
	n=0
	while [ -z "$(dd if=$SIM/array bs=264 skip=480 count=1 | tr -d '\377' | head -c 1)" ]; do
		save $((n % 4)) $((n += 1)) 900
	done
	tail -c 4224 $SIM/array | grep -q DFJL

	boot journal=1
	logged "no journal: page 480 holds data"
	is "$(mtd 1 size)" $((480 * 264))
	uses_files jffs2 1 1
}
check "a partition keeps the block that mtd_dataflash has begun before the journal" cut_block

# drops JOURNAL
drops() {
	board "at45db081e mem_too=1" journal="$1"
	for n in 1 2 1; do
		noise $n 264 | dd of=/dev/mtd0 bs=264 seek=$n
	done
	tail -c 33792 $SIM/array | grep -q DFJL
	sh -e /manual/journal-drop
	noise 3 264 >/dev/mtd0
	changes_nothing "No such file" put 1 $SYS/drop_journal
	unbind
	is "$(tail -c 33792 $SIM/array | tr -d '\377' | wc -c)" 0
}
check "the manual's step drops a journal under mtdparts=" drops 1
check "and a borrowed one" drops auto

finish
