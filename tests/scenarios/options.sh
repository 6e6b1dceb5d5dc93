# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A driver without its options holds a file system, and harms nothing that needs one of them.
#
# lanes: minimal

. /tests/lib/files.sh

OPTION=CONFIG_MTD_ATMEL_DATAFLASH

# released NAME CHIP [PARAMETER...]: a chip that the whole driver has written.
released() {
	board "$2 mem_too=1 pio=1"
	unload dataflash
	xzcat "/tests/released/1.3/$1.xz" | tee before >$SIM/array
	shift 2
	modprobe dataflash "$@"
}

jffs2() {
	rm -rf kept
	board "at45db021e mem_too=1 pio=1" layout="$1"
	new_files jffs2 0
	reboot_chip
	uses_files jffs2 0 7

	# The contents decide the layout.
	driver dataflash layout=sector
	uses_files jffs2 0 8
	is "$(in_effect)" "$1 0"
}
for layout in page block byte; do
	check "JFFS2 in $layout" jffs2 $layout
done

is_read_only() {
	logged "read-only: $1 needs a driver with ${OPTION}_UPKEEP"
	cat /dev/mtd0 >/dev/null
	refuses "Permission denied" dd if=/dev/zero of=/dev/mtd0 count=1
}

journal_on_the_chip() {
	released block at45db021e layout=block
	is_read_only "the journal on the chip"
	cmp $SIM/array before

	driver dataflash layout=block journal=0
	mtd_debug erase /dev/mtd0 0 2112
}
check "a chip with a journal is read-only, unless that is to be ignored" journal_on_the_chip

settings() {
	board at45db011d journal=1
	is_read_only "the journal setting"
	board at45db011d refresh=1 bad_blocks=1
	is_read_only "the refresh setting"
	logged "bad_blocks is ignored: it needs a driver with ${OPTION}_UBI"
}
check "so is one whose settings ask for upkeep" settings

has_no_mtd() {
	logged "$1"
	is "$(grep -c ^mtd /proc/mtd)" 0
	is "$(sim programs) $(sim erases)" "0 0"
}

ubi() {
	for setting in layout=ubi ubi_start_sector=1; do
		board at45db021e $setting
		has_no_mtd "a ubi area needs a driver with ${OPTION}_UBI"
	done

	# shellcheck disable=SC2046 # it is one word
	released ubi $(sed -n '1s/.*part=\([^ ]*\).*/\1/p' /tests/released/1.3/ubi.txt)
	has_no_mtd "a ubi area needs a driver with ${OPTION}_UBI"
}
check "a ubi area is refused, whether it is set or found" ubi

nor() {
	for part in at26df161 at25dl161; do
		board $part
		has_no_mtd "the $part needs a driver with ${OPTION}_NOR"
	done
}
check "so is a NOR part" nor

tools() {
	board at45db011d
	[ ! -e $DEBUG ]
	[ ! -e $TRACE/events/dataflash ]
	says "the driver lacks ${OPTION}_UPKEEP" dataflash-ctl status

	noise 1 5000 >image
	dataflash-ctl write /dev/mtd0 image
	holds /dev/mtd0 image
	finds no-journal
	changes_nothing "${OPTION}_UPKEEP" dataflash-ctl add-journal
	changes_nothing "${OPTION}_UPKEEP" dataflash-ctl maintain
}
check "dataflash-ctl works, and says what it cannot know or do" tools

finish
