# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A torn copy of a node must not let a file's older bytes show through. This fails on a kernel
# without packaging/jffs2-overlapped-nodes.patch.
#
# lanes: x86 arm

. /tests/lib/guest.sh

PAGE=264 BLOCK=8448

# overwrite SEED OFFSET BYTES: in the file on the chip, and in its model.
overwrite() {
	noise "$1" "$3" >bytes
	for file in /mnt/file model; do
		dd if=bytes of=$file bs="$3" seek="$2" oflag=seek_bytes conv=notrunc,fsync 2>/dev/null
	done
}

# count_wrong: add to wrong if the file does not read as its model does.
count_wrong() {
	mount -t jffs2 -o ro mtd0 /mnt
	cmp -s /mnt/file model || wrong=$((wrong + 1))
	umount /mnt
}

# The file's one block is laid out in the middle of a chip, and a start of it before or after.
started_copies() {
	board "at45db021e mem_too=1 pio=1"
	driver mtd_dataflash
	mount_jffs2 0
	overwrite 1 0 3000
	overwrite 2 500 2000
	umount /mnt
	for block in $(seq 0 31); do
		dd if=/dev/mtd0 of=block bs=$BLOCK skip="$block" count=1 2>/dev/null
		[ "$(tr -d '\377' <block | wc -c)" -lt 5000 ] || break
	done

	wrong=0
	tr '\0' '\377' </dev/zero | head -c $((32 * BLOCK)) >blank
	dd if=block of=blank bs=$BLOCK seek=16 conv=notrunc 2>/dev/null
	for place in 8 24; do
		for pages in $(seq 2 2 24); do
			cat blank >$SIM/array
			dd if=block of=$SIM/array bs=$PAGE count="$pages" seek=$((place * 32)) conv=notrunc 2>/dev/null
			count_wrong
		done
	done
	is "$wrong of 24 read wrong" "0 of 24 read wrong"
}
check "a file reads right beside each start of a copy of its block" started_copies

collect_garbage() {
	mount_jffs2 0
	for n in $(seq $((cut / 15 + 2))); do
		noise "$n" 64 | dd of=/mnt/log conv=fsync 2>/dev/null
	done
	umount /mnt
}

# The collector copies a whole page of a file with its version unchanged. The only older node that
# can start before such a one is a hole, as ftruncate() leaves it. Without the patch, about one
# cut in fifty shows it; cuts=450 on the command line makes a longer run.
cut_collection() {
	board "at45db021e mem_too=1 pio=1"
	mount_jffs2 0
	rm -f model
	truncate -s 40960 /mnt/file model
	for n in 1 2 3 4 5 6 7 8; do
		overwrite $n $((n * 4096)) 4096
	done
	umount /mnt
	cat $SIM/array >start

	wrong=0
	for cut in $(seq 3 3 "${cuts:-60}"); do
		cat start >$SIM/array
		put "$cut" $SIM/cut_after
		collect_garbage
		put 0 $SIM/cut_after
		reboot_chip
		count_wrong
	done
	[ "$(sim torn)" -ge 5 ] || fail "only $(sim torn) operations were torn"
	is "$wrong of $(sim torn) read wrong" "0 of $(sim torn) read wrong"
}
check "and after each power cut while JFFS2 collects garbage" cut_collection

finish
