# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Boards go through random slips. After each, every file and the boot code must be whole, and a
# tool that refused must have changed nothing. make soak sets slips, seed and only.
#
# lanes: x86

. /tests/lib/files.sh

# roll LIMIT: set number to one below that.
roll() {
	state=$(((state * 1103515245 + 12345) % 2147483648))
	number=$((state / 65536 % $1))
}

# pick WORD...: set word to one of them.
pick() {
	roll $#
	shift "$number"
	word=$1
}

# boot "SIM-PARAMETER..." MODULE [PARAMETER...]: the same chip, perhaps with other partitions.
boot() {
	unload dataflash mtd_dataflash
	put 1 $SIM/power_cycle
	if [ "$1" != "$wiring" ]; then
		cat $SIM/array >array
		unload dataflash_sim
		# shellcheck disable=SC2086 # it may be empty
		modprobe dataflash_sim chips="$part" mem_too=1 pio=1 $1
		cat array >$SIM/array
		wiring=$1
	fi
	shift
	modprobe "$@"
}

right_boot() {
	boot "$partitions" dataflash layout="$layout" ubi_start_sector="$start"
}

uses_all() {
	holds /dev/mtd0 boot.img
	roll 30000
	uses_files jffs2 1 "$number"
	[ "$start" = 0 ] || uses_files ubifs 2 "$number"
}

# attempt ARGUMENT...: dataflash-ctl works, or changes nothing.
attempt() {
	before=$(md5sum <$SIM/array)
	dataflash-ctl "$@" || is "$(md5sum <$SIM/array)" "$before"
}

# cut_short OPERATIONS COMMAND...: the next boot finds what a cut in one of so many leaves.
cut_short() {
	roll "$1"
	shift
	put $((number + 1)) $SIM/cut_after
	"$@"
	put 0 $SIM/cut_after
}

wrong_setting() {
	pick page block sector ubi byte
	set -- layout="$word"
	[ "$word" = ubi ] || { pick 0 0 2 3 7 && set -- "$@" ubi_start_sector="$word"; }
	pick auto 0 1
	echo "$* journal=$word"
	boot "$partitions" dataflash "$@" journal="$word"

	# In page, blank blocks leave no trace: a JFFS2 whose files fit a boot area becomes shorter.
	if [ "$layout" = page ] && [ "$(cat $SYS/ubi_start_sector)" != 0 ]; then
		! mount -t jffs2 -o ro mtd1 /mnt || diff -r /mnt kept/jffs2
		return
	fi

	is "$(in_effect)" "$layout $start"
	uses_all
}

# It can mount only what was made in page.
old_driver() {
	[ "$layout" = page ] || { wrong_setting && return; }
	boot "$partitions" mtd_dataflash
	uses_all
}

missing_partitions() {
	boot "" dataflash
	is "$(in_effect)" "$layout $start"
	attempt add-journal
}

cut_add_journal() {
	cut_short 40 attempt add-journal
	right_boot
	attempt add-journal
}

cut_write() {
	roll 30000
	noise "$number" 20000 >boot.img
	cut_short 100 dataflash-ctl write mtd0 boot.img
	right_boot
	dataflash-ctl write mtd0 boot.img
}

cut_provision() {
	roll 30000
	noise "$number" 20000 >boot.img
	cut_short 100 dataflash-ctl provision --image mtd0=boot.img --protect mtd0
	right_boot
	dataflash-ctl provision --image mtd0=boot.img --protect mtd0
	is "$(cat $SYS/protected_sectors)" "0a 0b"
	put none $SYS/protected_sectors
}

# A JFFS2 for a NOR flash, with or without a blank block before it.
wrong_image() {
	pick 0 67584
	{ head -c "$word" /dev/zero | tr '\0' '\377' && cat foreign.jffs2; } >image
	changes_nothing "" dataflash-ctl write mtd1 image
}

cut_save() {
	mount_jffs2 1
	roll 30000
	noise "$number" 9000 >scratch
	cut_short 40 dd if=scratch of=/mnt/scratch bs=4096 conv=fsync
	unload
	boot "$partitions" dataflash
	is "$(in_effect)" "$layout $start"
	mount_jffs2 1
	rm -f /mnt/scratch
}

# survives PART SECTOR-BYTES LAYOUT START-SECTOR JOURNAL
survives() {
	part=$1 partitions=boot_size=$2 layout=$3 start=$4
	wiring=$partitions state=$((${seed:-1} * 1000 + row))

	board "$part mem_too=1 pio=1 $partitions" layout="$layout" ubi_start_sector="$start" journal="$5"
	noise 1 20000 >boot.img
	dataflash-ctl write mtd0 boot.img
	new_files jffs2 1
	[ "$start" = 0 ] || new_files ubifs 2

	for slip in $(seq "${slips:-5}"); do
		# The first two slips of each board are dealt in turn, so that a short run has each kind.
		set -- missing_partitions old_driver cut_add_journal wrong_setting cut_provision \
			cut_write wrong_image cut_save wrong_setting
		pick "$@"
		[ "$slip" -gt 2 ] || { shift $(((2 * row + slip - 3) % $#)) && word=$1; }
		echo "slip $slip: $word"
		$word
		right_boot
		is "$(in_effect) $(cat $SYS/layout_overruled)" "$layout $start 0"
		uses_all
	done
}

mkdir root
noise 1 30000 >root/file
mkfs.jffs2 -r root -e 64KiB -o foreign.jffs2

row=0
while read -r config; do
	row=$((row + 1))
	# shellcheck disable=SC2086 # it holds several words
	[ "${only:-$row}" != $row ] || check "$config" survives $config
done <<-END
	at45db021e 33792 page 0 0
	at45db021e 33792 page 0 1
	at45db021e 33792 block 0 0
	at45db021e 33792 byte 0 1
	at45db081e 67584 block 4 1
END

finish
