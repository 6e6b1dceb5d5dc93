# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl add-journal where a guess would cost files: each case must end with them whole,
# or with a refusal that changed nothing.
#
# lanes: x86

. /tests/lib/field.sh

CHIP="at45db021e mem_too=1 pio=1"
PAGE=264 BLOCK=8448

# reboot_as "CHIPS [SIM-PARAMETER...]" [PARAMETER...]: the same bytes, under another description.
reboot_as() {
	cat $SIM/array >saved
	board "$@"
	unbind
	cat saved >$SIM/array
	bind
}

# gather_at_end MTD: put the blocks that a JFFS2 in the page layout has written into its last ones.
gather_at_end() {
	local count=$(($(mtd "$1" size) / BLOCK))

	for block in $(seq 0 $((count - 1))); do
		dd if="/dev/mtd$1" of=block bs=$BLOCK skip="$block" count=1 2>/dev/null
		[ "$(od -An -N 2 -t x2 block)" = " ffff" ] || cat block
	done >used
	flash_erase -q "/dev/mtd$1" 0 0
	dd if=used of="/dev/mtd$1" bs=$BLOCK seek=$((count - $(wc -c <used) / BLOCK)) 2>/dev/null
}

# new_files MTD
new_files() {
	rm -rf files
	mkdir files
	mount_jffs2 "$1"
	for n in 1 2 3 4; do
		noise $n 7000 | tee files/$n >/mnt/$n
	done
	umount /mnt
	[ "$(cat $SYS/layout)" != page ] || gather_at_end "$1"
}

# from_rescue SIGN "CHIPS [SIM-PARAMETER...]" [PARAMETER...]
from_rescue() {
	reboot_as "$2" ${3:+"$3"}
	changes_nothing "$1" dataflash-ctl add-journal
	grep -F "its mtdparts=" "$SAID"
	refuses "" grep flash_erase "$SAID"
}

# before_jffs2 LAYOUT BYTES KERNEL-BYTES: a first partition, and a JFFS2 in the second.
before_jffs2() {
	board "$CHIP boot_size=$2" layout="$1"
	noise 1 "$3" >kernel
	[ "$3" = 0 ] || flashcp kernel /dev/mtd0
	new_files 1
	from_rescue "is not one JFFS2" "$CHIP" layout="$1"

	reboot_as "$CHIP boot_size=$2" layout="$1"
	dataflash-ctl add-journal
	reboot_chip
	has_files 1
}
check "without its partitions, a kernel and a JFFS2 are refused" before_jffs2 page $((8 * BLOCK)) 30000
check "also if their blocks do not line up" before_jffs2 page $((8 * BLOCK + 3 * PAGE)) 60000
check "or the first partition is blank then" before_jffs2 page $((5 * PAGE)) 0
check "or it has only a little boot code" before_jffs2 block $((4 * 2112)) 1000

two_file_systems() {
	board "$CHIP boot_size=$((12 * BLOCK))"
	mount_jffs2 0
	noise 9 7000 >/mnt/first
	umount /mnt
	new_files 1
	from_rescue "a second one" "$CHIP"
}
check "so are two JFFS2 in a row" two_file_systems

# The JFFS2 has one gap, and the journal needs two blocks. A blank partition might come before it.
too_few_gaps() {
	board "at45db041e mem_too=1 pio=1"
	new_files 0
	lowest=$((64 - $(wc -c <used) / BLOCK))
	dd if=used of=/dev/mtd0 bs=$BLOCK seek=$((lowest - 1)) count=1
	flash_erase -q /dev/mtd0 $((lowest * BLOCK)) 32
	from_rescue "nothing shows that the blank blocks" "at45db041e mem_too=1 pio=1"

	mount_jffs2 0
	DIRECTORY=/mnt KIB=64 sh -e /manual/free-blocks
	umount /mnt
	dataflash-ctl add-journal
	reboot_chip
	has_files 0
}
check "no block is moved into what may be a blank partition" too_few_gaps

# keeps_its_size TYPE MKFS...
keeps_its_size() {
	local type=$1

	shift
	board "at45db021e:binary mem_too=1 pio=1"
	"$@" /dev/mtdblock0
	mount -t "$type" /dev/mtdblock0 /mnt
	echo kept >/mnt/file
	umount /mnt
	changes_nothing "ext2, FAT and raw data need no add-journal" dataflash-ctl add-journal
}
check "ext2 keeps its blank end" keeps_its_size ext2 mke2fs -q
check "so does FAT" keeps_its_size vfat mkfs.fat

raw_data() {
	board "$CHIP"
	noise 1 4224 | dd of=/dev/mtd0 bs=4224 seek=9
	changes_nothing "can do with 261888 bytes" dataflash-ctl add-journal
	reboot_as "$CHIP"
	mtdpart add /dev/mtd0 data 0 261888
	says "The journal has been added" dataflash-ctl add-journal
}
check "and raw data, until their partition is made shorter" raw_data

saves() {
	for n in $(seq 20); do
		noise "$n" 1500 | dd of=/mnt/new conv=fsync status=none
		mv /mnt/new /mnt/settings
	done
}

# nearly_full LAYOUT FILES: it is refused, until a little more is deleted than it asks for.
nearly_full() {
	board "$CHIP" layout="$1"
	mount_jffs2 0
	for n in $(seq "$2"); do
		noise "$n" 4000 >"/mnt/file$n"
	done
	saves
	umount /mnt
	changes_nothing "too full to write" dataflash-ctl add-journal

	kib=$(sed 's/.*at least \([0-9]*\) KiB.*/\1/' "$SAID")
	echo "# in $1, $kib KiB of $(($2 * 4000 / 1024)) had to go"
	[ "$kib" -lt 40 ]
	mount_jffs2 0
	for n in $(seq $((kib * 1024 / 4000 + 2))); do
		rm "/mnt/file$n"
	done
	sleep 5
	umount /mnt
	dataflash-ctl add-journal
	reboot_chip
	mount_jffs2 0
	saves
}
check "a JFFS2 is left with room to write" nearly_full page 51
check "also in small blocks" nearly_full block 44

# Files of each kind have nodes in the chip's last block.
stays_mounted() {
	board "$CHIP"
	rm -rf files
	mkdir files
	mount_jffs2 0
	for dir in files /mnt; do
		mkdir $dir/directory
		ln -s ../large $dir/directory/link
		: >$dir/empty
		[ $dir = files ] || attribute /mnt/empty kept
		noise 1 6000 >$dir/large
	done
	umount /mnt
	gather_at_end 0

	mount -t jffs2 -o ro mtd0 /mnt
	mount -t tmpfs cover /mnt/directory
	says "keeps the moved files in memory" dataflash-ctl add-journal
	umount /mnt/directory
	put 3 /proc/sys/vm/drop_caches
	diff -r /mnt files
	is "$(readlink /mnt/directory/link) $(attribute /mnt/empty)" "../large kept"

	umount /mnt
	sleep 1
	is "$(pidof dataflash-ctl)" ""
}
check "a JFFS2 that stays mounted keeps its files when memory is short" stays_mounted

finish
