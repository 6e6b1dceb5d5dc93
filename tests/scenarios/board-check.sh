# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The check for owners of real hardware.
#
# lanes: x86 arm
# cmdline: mtdparts=spi0.0-AT45DB011B:33792(boot)ro,33792(scratch),67584(data),135168@0(all),135168@0(view)ro

. /tests/lib/guest.sh

fresh() {
	board at45db011d
	noise 1 135168 >before
	cat before >$SIM/array
	rm -f mtd1.backup
}

unchanged() {
	cmp $SIM/array before
	is "$(sim irreversible) $(sim protect_cycles)" "0 0"
}

read_only() {
	fresh
	says "Result: PASS" sh /manual/board-check
	grep -q "partname  *at45db011d" "$SAID"
	is "$(grep -c "$(cat $SYS/unique_id)" "$SAID")" 0
	is "$(sim programs) $(sim erases)" "0 0"
}
check "by default it only reads" read_only

scratch() {
	fresh
	for spelling in "--scratch /dev/mtd1" --scratch=mtd1 "--scratch 1 --backup /tmp/" \
		"--backup=/run --scratch /dev/mtdblock1"; do
		# shellcheck disable=SC2086
		says "ok    change one byte" dataflash-check $spelling
	done
	says "Result: PASS" sh /manual/board-check-scratch
	unchanged
	[ ! -e mtd1.backup ]
}
check "it tests a scratch partition, and restores it" scratch

# interrupted SIGNAL CONDITION: a job in the background would ignore INT, so the
# check runs in the foreground.
interrupted() {
	fresh
	rm -f pid
	{
		until [ -s pid ] && $2; do
			usleep 5000
		done
		kill -"$1" "$(cat pid)"
	} &
	# shellcheck disable=SC2016 # it is for the inner shell
	refuses "Scratch partition" sh -c 'echo $$ >pid; exec dataflash-check --scratch /dev/mtd1'
	wait $!
	is "$(grep -c Result "$SAID")" 0
	unchanged
	is "$(find . -name 'mtd1.backup*')" ""
}

erasing() {
	[ "$(sim erases)" != 0 ]
}

saving() {
	[ -e mtd1.backup.test ]
}

for signal in HUP INT TERM; do
	check "it restores it after SIG$signal" interrupted $signal erasing
done
check "an interrupted save leaves no backup" interrupted INT saving

# First the backup does not fit on the disk. Then it fits, but the test pattern does not.
full_disk() {
	for size in 16k 48k; do
		fresh
		mount -t tmpfs -o size=$size none /mnt
		refuses "Result: FAIL" dataflash-check --scratch /dev/mtd1 --backup /mnt
		is "$(ls /mnt)$(sim erases)" 0
	done
}
check "it touches nothing when the disk is full" full_disk

failing() {
	fresh
	put 130 $SIM/bad_page
	refuses "The old contents are in /tmp/mtd1.backup" dataflash-check --scratch /dev/mtd1
	refuses "may be the only copy" dataflash-check --scratch /dev/mtd1
	put 9999 $SIM/bad_page
	flashcp mtd1.backup /dev/mtd1
	unchanged
}
check "it reports a failing chip, and keeps the backup" failing

mistakes() {
	fresh
	refuses "is read-only" dataflash-check --scratch /dev/mtd0
	refuses "mtd0 (boot) is read-only" dataflash-check --scratch /dev/mtd3
	refuses "there is no partition" dataflash-check --scratch /dev/mtd7
	refuses "needs a value" dataflash-check --scratch
	refuses "needs --scratch" dataflash-check --backup /tmp
	refuses "FAIL  save" dataflash-check --scratch /dev/mtd1 --backup /nowhere/file
	put mine saved.test
	refuses "would be overwritten" dataflash-check --scratch /dev/mtd1 --backup saved
	is "$(cat saved.test)" mine
	rm saved.test
	unchanged

	flash_erase -q /dev/mtd2 0 0
	mount -t jffs2 mtd:data /mnt
	refuses "is mounted" dataflash-check --scratch /dev/mtd2
	refuses "mtd2 (data) is mounted" dataflash-check --scratch /dev/mtd3
	says "Result: PASS" dataflash-check --scratch /dev/mtd1
	unload dataflash
	refuses "no chip is bound" dataflash-check
}
check "it refuses what would do harm" mistakes

nor() {
	board at25dl161 ubi_start_sector=1
	says "Result: PASS" dataflash-check
	is "$(grep -c lockdown_frozen "$SAID")" 0

	# Both MTDs start at 0, and share no byte.
	attach_ubi 1
	refuses "UBI is attached" dataflash-check --scratch /dev/mtd1
	says "Result: PASS" dataflash-check --scratch /dev/mtd0
	is "$(sim irreversible)" 0
}
check "it works on a NOR part, beside UBI" nor

finish
