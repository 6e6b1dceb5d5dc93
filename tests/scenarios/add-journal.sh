# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl add-journal: what it keeps, and what it refuses.
#
# lanes: x86 arm
# long
# cmdline: mtdparts=spi0.0-AT45DB041x:4224(boot)ro,536448(data);spi0.0-AT45DB081B:-(data)ro;spi0.0-AT45DB161x:2160576(data),-(tail)

. /tests/lib/field.sh

CHIP="at45db021e mem_too=1"

# gains_journal MTD: with no setting, and its pages count as old.
gains_journal() {
	says "The journal has been added" dataflash-ctl add-journal
	refuses "Permission denied" flash_erase "/dev/mtd$1" 0 0
	echo image >image
	changes_nothing "reboot first" dataflash-ctl provision --image "mtd$1=image"
	changes_nothing "reboot first" dataflash-ctl write --ignore-read-only "mtd$1" image
	reboot_chip
	is "$(cat $SYS/journal)" 1
	[ "$(cut -d ' ' -f 3 $SYS/sector_ages)" -ge $(($(cat $SYS/rewrite_limit) * 3 / 4)) ]
}

from_in_tree() {
	board "$1 mem_too=1 pio=1"
	driver mtd_dataflash
	fill_end 0 8
	refuses "mtd_dataflash has the chip" dataflash-ctl add-journal
	driver dataflash
	refuses "holds a JFFS2 that can be written" dataflash-ctl status
	gains_journal 0
	has_files 0 rw
	says "All is well" dataflash-ctl status
	says "has a journal already" dataflash-ctl add-journal
}
for part in at45db021e at45db021d:binary at45db021b; do
	check "a JFFS2 that mtd_dataflash wrote on an $part keeps its files" from_in_tree $part
done

# The partition has a fixed size, and the journal's start falls into one of JFFS2's blocks.
beside_boot_code() {
	board "at45db041e mem_too=1" protect=1
	noise 1 4224 >loader
	dataflash-ctl write --ignore-read-only boot loader
	fill_end 1 8
	cycles=$(awk '$1 == 0 { print $3 }' $SIM/pages)
	put "0a 7" $SYS/protected_sectors
	gains_journal 1
	is "$(cat $SYS/protection_enabled $SYS/protected_sectors | xargs)" "1 0a 7"
	has_files 1
	holds /dev/mtd0 loader

	dataflash-ctl maintain --boot-code
	[ "$(awk '$1 == 0 { print $3 }' $SIM/pages)" -gt "$cycles" ]
	is "$(cat $SYS/health)" ok
	holds /dev/mtd0 loader
}
check "so does one beside boot code, which then counts as old" beside_boot_code

old_pages_are_refreshed() {
	board "$CHIP" layout=block
	gains_journal 0
	for _ in $(seq 64); do
		mtd_debug erase /dev/mtd0 33792 2112 >/dev/null
	done
	is "$(awk '$1 >= 128 && $1 < 256 && !$3' $SIM/pages)" ""
}
check "a blank end needs no moving, and the next writes refresh the old pages" old_pages_are_refreshed

mounted() {
	board "$CHIP"
	fill_end 0 8
	mount_jffs2 0
	changes_nothing "mount -o remount,ro /mnt" dataflash-ctl add-journal
	mount -o remount,ro /mnt
	says "jffs2-overlapped-nodes.patch" dataflash-ctl add-journal
	diff -r /mnt files

	says "has a journal already" dataflash-ctl add-journal
	umount /mnt
	reboot_chip
	has_files 0 rw
}
check "a JFFS2 may be mounted, but only read-only" mounted

read_only_partition() {
	board "at45db081e mem_too=1"
	put "0 0" $SYS/mtd_read_only
	fill_end 0 8
	reboot_chip
	gains_journal 0
	has_files 0
}
check "its partition may be read-only" read_only_partition

second_area() {
	board "at45db021e:binary mem_too=1" ubi_start_sector=2 journal=0
	fill_end 1 5
	driver dataflash ubi_start_sector=2
	gains_journal 1
	has_files 1 rw
}
check "or lie in the second area" second_area

# Blank blocks get copies of the fullest one, which JFFS2 takes for garbage. Three stay blank: that is
# too few for the files at the end, and JFFS2 never uses up its last, since it could then not write.
too_few_blocks() {
	board "$CHIP" layout=block
	fill_end 0 8
	: >blank
	most=0
	for block in $(seq 127 -1 0); do
		dd if=/dev/mtd0 of=block bs=2112 skip="$block" count=1 2>/dev/null
		bytes=$(tr -d '\377' <block | wc -c)
		[ "$bytes" -ge 100 ] || echo "$block" >>blank
		[ "$bytes" -le "$most" ] || { most=$bytes && cp block used; }
	done
	for block in $(tail -n +4 blank); do
		dd if=used of=/dev/mtd0 bs=2112 seek="$block" 2>/dev/null
	done
	changes_nothing "too few blank blocks" dataflash-ctl add-journal

	mount_jffs2 0
	DIRECTORY=/mnt KIB=60 sh -e /manual/free-blocks
	umount /mnt
	gains_journal 0
	has_files 0 rw
}
check "too few blank blocks are refused, and the manual's cure works" too_few_blocks

# other_data LAYOUT PAGE PAGES
other_data() {
	board "$CHIP" layout="$1"
	fill_end 0 4
	flash_erase -q /dev/mtd0 $((992 * 264)) 0
	yes calibration | head -c $(($3 * 264)) | dd of=/dev/mtd0 bs=264 seek="$2" iflag=fullblock
	changes_nothing "page $2, in mtd0" dataflash-ctl add-journal

	sh -ec "$(sed 's/.*with: //' "$SAID")"
	gains_journal 0
}
check "other data in the journal's first page are refused" other_data page 992 1
check "and in its last" other_data block 1023 1

# The copy of a used block lies behind other data, and the original is erased.
cure_spares_files() {
	board "$CHIP" layout=block
	mount_jffs2 0
	echo kept >/mnt/file
	umount /mnt
	for block in $(seq 0 127); do
		dd if=/dev/mtd0 of=used bs=2112 skip="$block" count=1 2>/dev/null
		! grep -q kept used || break
	done
	flash_erase -q /dev/mtd0 $((block * 2112)) 1
	dd if=used of=/dev/mtd0 bs=2112 seek=127
	echo calibration | dd of=/dev/mtd0 bs=264 seek=1003
	changes_nothing "page 1003" dataflash-ctl add-journal

	sh -ec "$(sed 's/.*with: //' "$SAID")"
	gains_journal 0
	mount_jffs2 0
	is "$(cat /mnt/file)" kept
}
check "the cure for them spares the files that follow" cure_spares_files

whole_chip_partition() {
	board "$CHIP"
	fill_end 0 4
	mtdpart add /dev/mtd0 first 0 135168
	changes_nothing "lie in no partition" dataflash-ctl add-journal
}
check "an MTD that has partitions is not taken for a file system" whole_chip_partition

ubi() {
	board "at45db321e mem_too=1" ubi_start_sector=54 journal=0
	attach_ubi 1
	noise 1 20000 >/mnt/file
	changes_nothing "holds UBI" dataflash-ctl add-journal
	MTD=1 sh -e /manual/journal-backup
	changes_nothing "holds UBI" dataflash-ctl add-journal

	MTD=1 sh -e /manual/journal-add
	driver dataflash ubi_start_sector=54
	MTD=1 sh -e /manual/journal-restore
	noise 1 20000 | cmp - /mnt/file
	says "All is well" dataflash-ctl status
}
check "UBI is refused, and the manual's steps for it work" ubi

in_the_way() {
	board at45db161e
	changes_nothing "mtd1 (tail) lies in the pages from 3968 on" dataflash-ctl add-journal

	board "$CHIP"
	fill_end 0 4
	put 7 $SYS/protected_sectors
	put 1 $SIM/wp
	changes_nothing "Release the WP pin" dataflash-ctl add-journal
	put 0 $SIM/wp
	put "7 permanently" $SYS/locked_down_sectors
	changes_nothing "locked down for good: 7" dataflash-ctl add-journal
}
check "so are a partition there, WP, and a lockdown" in_the_way

after_a_boot_without() {
	board "$CHIP" journal=1
	mount_jffs2 0
	: >/mnt/0
	driver dataflash journal=0
	says "unless it is given journal=0" dataflash-ctl add-journal

	fill_end 0 8
	driver dataflash journal=1
	is "$(cat $SYS/health)" no-journal
	gains_journal 0
	has_files 0 rw
}
check "a journal that was lost can be added again, and a hidden one is kept" after_a_boot_without

the_drivers_own_checks() {
	board "$CHIP"
	echo data | dd of=/dev/mtd0 bs=264 seek=1000
	changes_nothing "not empty" put 1 $SYS/add_journal
	board "$CHIP" journal=1
	changes_nothing "File exists" put 1 $SYS/add_journal
	board at25dl161
	says "needs no journal" dataflash-ctl add-journal
}
check "the driver's own file checks too, and a NOR part needs none" the_drivers_own_checks

finish
