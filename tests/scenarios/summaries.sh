# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# JFFS2 with CONFIG_JFFS2_SUMMARY. Each case fails on a kernel without the patch in packaging/
# that it names. Some crash that kernel, so only=N on the command line picks one.
#
# lanes: x86 arm

. /tests/lib/guest.sh

# write_files COUNT BYTES, files_are_whole COUNT BYTES
write_files() {
	for n in $(seq "$1"); do
		noise "$n" "$2" >"/mnt/$n"
	done
}

files_are_whole() {
	for n in $(seq "$1"); do
		noise "$n" "$2" | cmp - "/mnt/$n"
	done
}

# logs_beside LAYOUT COUNT BYTES RECORDS: the synced records make the collector move the files.
logs_beside() {
	board "at45db161e mem_too=1 pio=1 boot_size=168960" layout="$1"
	mount_jffs2 0
	write_files "$2" "$3"
	umount /mnt
	mount_jffs2 0
	datalog 20 append 0 "$4"
	umount /mnt
	mount_jffs2 0
	datalog 20 check "$4"
	files_are_whole "$2" "$3"
}

# The first block keeps its cleanmarker, and has rubbish in all but its last 200 bytes.
block_without_nodes() {
	board "at45db021e mem_too=1 pio=1 boot_size=84480" layout=byte
	mount_jffs2 0
	sleep 1
	umount /mnt
	head -c $(($(mtd 0 erasesize) - 16 - 200)) /dev/zero | dd of=/dev/mtd0 bs=16 seek=1

	mount_jffs2 0
	ln -s "$(printf %0200d 0)" /mnt/link
	umount /mnt
	mount_jffs2 0
	is "$(readlink /mnt/link)" "$(printf %0200d 0)"
}

# With its summaries, a mount has no need of the files' data.
mount_reads_little() {
	board "at45db161e mem_too=1 pio=1 boot_size=168960" layout=byte
	mount_jffs2 0
	write_files 1 130000
	umount /mnt

	before=$(sim bus_ns)
	head -c 130000 /dev/mtd0 >/dev/null
	all=$(($(sim bus_ns) - before))
	before=$(sim bus_ns)
	mount -t jffs2 -o ro mtd0 /mnt
	percent=$((($(sim bus_ns) - before) * 100 / all))
	echo "# the mount read $percent% as much as the file holds"
	[ $percent -lt 50 ]
	files_are_whole 1 130000
}

row=0
# numbered_check NAME COMMAND...
numbered_check() {
	row=$((row + 1))
	[ "${only:-$row}" != $row ] || check "$@"
}

numbered_check "summary-entry or empty-summary: nodes are moved between blocks of 4 KiB" \
	logs_beside block 18 3400 600
numbered_check "summary-entry: blocks of 8 KiB are filled" logs_beside page 24 4096 1200
numbered_check "empty-summary: a block that holds only rubbish is closed" block_without_nodes
numbered_check "summary-marker: summaries are found in the byte layout" mount_reads_little

finish
