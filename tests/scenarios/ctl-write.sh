# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl write. tests/boots/ctl-formats.sh has the images of the right and wrong geometry.
#
# lanes: x86 arm
# cmdline: mtdparts=spi0.0-AT45DB021B:33792(boot)ro,33792(twice),33792(twice),1000(odd),33792@135168(data)

. /tests/lib/guest.sh

noise 1 20000 >image

# holds_only DEVICE FILE: and is blank after it.
holds_only() {
	holds "$1" "$2"
	is "$(tail -c +$(($(stat -c %s "$2") + 1)) "$1" | tr -d '\377' | wc -c)" 0
}

replaces() {
	board "$1 mem_too=1" layout="$2"
	noise 2 100000 >/dev/mtd0
	says "20000 bytes were written to mtd0" dataflash-ctl write /dev/mtd0 image
	holds_only /dev/mtd0 image
}
for layout in page block sector ubi; do
	check "it replaces all of a partition in $layout" replaces at45db011d $layout
done

names() {
	board at45db021e
	ln -sf /dev/mtd4 link
	for name in data mtd4 /dev/mtd4 mtd:data link; do
		noise ${#name} 1000 | tee small | dataflash-ctl write $name -
		holds_only /dev/mtd4 small
	done
	changes_nothing "mtd4 (data)" dataflash-ctl write Data2 image
	changes_nothing "several partitions" dataflash-ctl write twice image
}
check "a partition has several names, and a file may be a pipe" names

refusals() {
	board at45db021e
	noise 1 33793 >large
	: >empty
	changes_nothing "it has 33793 bytes, and mtd4 (data) has 33792" dataflash-ctl write data large
	changes_nothing "empty is empty" dataflash-ctl write data empty
	changes_nothing "No such file" dataflash-ctl write data missing
	changes_nothing "multiples of 264 bytes" dataflash-ctl write --ignore-read-only odd /proc/version
	changes_nothing "write takes" dataflash-ctl write data
	put "4 permanently" $SYS/locked_down_sectors
	changes_nothing "locked down for good: 4" dataflash-ctl write data image

	board at45db011d
	mount -t jffs2 -o ro mtd0 /mnt
	changes_nothing "is mounted on /mnt: unmount it" dataflash-ctl write mtd0 image
	board "at45db041e mem_too=1" layout=ubi
	ubiattach -m 0
	sleep 10
	changes_nothing "ubidetach -m 0" dataflash-ctl write mtd0 image
}
check "what cannot work is refused, with nothing changed" refusals

read_only() {
	board at45db021e
	changes_nothing "give --ignore-read-only" dataflash-ctl write boot image
	changes_nothing "give --ignore-read-only" dataflash-ctl write --dry-run boot
	dataflash-ctl write --dry-run data image
	is "$(sim programs) $(sim erases)" "0 0"
	cp image boot-new.img
	sh -e /manual/update-boot
	holds_only /dev/mtd0 image
	refuses "Permission denied" flashcp image /dev/mtd0

	board at45db011d,at45db011d
	for value in "1 1" "-1 0" "0" "0 maybe" "x 1"; do
		refuses "" put "$value" $SYS/mtd_read_only
	done
	is "$(mtd 0 flags) $(mtd 1 flags)" "0x400 0x400"
}
check "a read-only partition is written only on request, and stays read-only" read_only

protection() {
	(cd $SYS && cat protected_sectors protection_* write_protect | xargs)
}

# protected PART SECTORS FILE
protected() {
	board "$1 mem_too=1 gpios=1"
	put "$2" $SYS/protected_sectors
	put 1 "$SYS/$3"
	put 1 $SYS/write_protect
	before="$(protection) $(sim protect_cycles)"

	dataflash-ctl write mtd0 image
	holds_only /dev/mtd0 image
	is "$(protection) $(sim protect_cycles)" "$before"

	for signal in TERM PWR; do
		dataflash-ctl write mtd0 image 2>said &
		sleep 0.3
		kill -$signal $!
		refuses "" wait $!
		grep "may be left incomplete" said
		is "$(protection) $(sim protect_cycles)" "$before"
	done

	dataflash-ctl write mtd0 image &
	sleep 0.3
	kill -HUP $!
	wait $!
	holds_only /dev/mtd0 image

	put 3 $SIM/bad_page
	refuses "Input/output error" dataflash-ctl write mtd0 image
	is "$(protection) $(sim protect_cycles)" "$before"
}
check "an AT45's protection is lifted, and put back after a signal or a failure" \
	protected at45db011d "0a 2" protection_enabled
check "so is an AT25's" protected at25dl161 "0 5" protection_locked

wired_wp() {
	board at45db011d
	put 2 $SYS/protected_sectors
	put 1 $SIM/wp
	changes_nothing "Release the WP pin" dataflash-ctl write mtd0 image
	is "$(grep -c 'put back' "$SAID")" 0
}
check "a WP pin that the driver cannot release is refused" wired_wp

in_turn() {
	board at45db011d protect=1
	put 0a $SYS/protected_sectors
	dataflash-ctl write mtd0 /proc/version &
	sleep 0.2
	says "Waiting for another" dataflash-ctl write mtd0 image
	wait $!
	holds_only /dev/mtd0 image
	is "$(cat $SYS/protection_enabled)" 1
}
check "two runs take turns" in_turn

progress() {
	board "at45db161e mem_too=1"
	says "Erasing: " dataflash-ctl write mtd0 image
}
check "long work shows its progress" progress

finish
