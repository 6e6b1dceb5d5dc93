# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The power is cut during each program and erase of dataflash-ctl add-journal in turn. Every file
# must be whole then, and again once a second run has finished. One time in three that run is cut
# too, and one time in three JFFS2 is mounted for writing before it. make soak sets step to 1,
# for the rows that otherwise leave operations out.
#
# lanes: x86
# long

. /tests/lib/field.sh

operations() {
	echo $(($(sim programs) + $(sim erases)))
}

# cut_run N
cut_run() {
	put "$1" $SIM/cut_after
	dataflash-ctl add-journal >/dev/null
	put 0 $SIM/cut_after
	reboot_chip
	has_files 0
}

# A JFFS2 that is written may erase a block between others. Nothing then proves that the blank
# blocks before those are its own, so the program must refuse, and the manual's cure must work.
run_after_writes() {
	has_files 0 rw
	! dataflash-ctl add-journal >/dev/null 2>refusal || return 0
	grep -q "nothing shows that the blank blocks" refusal || fail "$(cat refusal)"

	mount_jffs2 0
	DIRECTORY=/mnt KIB=$(($(mtd 0 size) / 8192)) sh -e /manual/free-blocks
	umount /mnt
	cures=$((cures + 1))
}

# sweep PART LAYOUT FILES STEP
sweep() {
	local chip="$1 mem_too=1 pio=1" layout="layout=$2" count=0 cures=0

	board "$chip" "$layout" journal=0
	[ "$2" != page ] || driver mtd_dataflash
	fill_end 0 "$3"
	cat $SIM/array >start
	driver dataflash "$layout"
	before=$(operations)
	dataflash-ctl add-journal
	total=$(($(operations) - before))

	for cut in $(seq 1 "${step:-$4}" $total) $total; do
		echo "cut $cut of $total"
		board "$chip seed=$cut" "$layout" journal=0
		cat start >$SIM/array
		driver dataflash "$layout"
		cut_run "$cut"
		is "$(sim torn)" 1
		case $((count % 3)) in
		1) cut_run $((cut * 7 % 23 + 1)) ;;
		2) run_after_writes ;;
		esac

		dataflash-ctl add-journal >/dev/null
		reboot_chip
		is "$(cat $SYS/journal $SYS/errors | xargs)" "1 0"
		has_files 0 rw
		reboot_chip
		has_files 0
		count=$((count + 1))
	done
	echo "# $1 in $2: $count cuts in $total operations; $cures needed the cure"
}

# JFFS2 has much to say about torn nodes.
dmesg -n 3

row=0
while read -r part layout files every; do
	row=$((row + 1))
	[ "${only:-$row}" != $row ] ||
		check "$part in $layout loses nothing" sweep "$part" "$layout" "$files" "$every"
done <<-END
	at45db021e page 8 1
	at45db021d block 8 4
	at45db021e byte 8 5
	at45db021e ubi 6 17
	at45db041e sector 8 83
	at45db161e page 40 47
END

finish
