# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Files on a chip whose settings may be wrong, with a copy of each in the directory "kept".

. /tests/lib/guest.sh

# in_effect: the layout and the start sector.
in_effect() {
	cat $SYS/layout $SYS/ubi_start_sector | xargs
}

# save NAME SEED BYTES: into the file system on /mnt, whose copies are in kept/$fs.
save() {
	mkdir -p "kept/$fs"
	noise "$2" "$3" | tee "kept/$fs/$1" | dd of="/mnt/$1" bs=4096 conv=fsync 2>/dev/null
}

# new_files jffs2|ubifs MTD
new_files() {
	fs=$1
	rm -rf "kept/$fs"
	if [ "$fs" = ubifs ]; then attach_ubi "$2"; else mount_jffs2 "$2"; fi >/dev/null
	for n in 1 2 3 4 5 6; do
		save $n $n 6000
	done
	unload
}

# uses_files jffs2|ubifs MTD SEED: they are whole, and one is then replaced.
uses_files() {
	fs=$1
	"mount_$fs" "$2"
	diff -r /mnt "kept/$fs"
	save $(($3 % 6 + 1)) "$3" $((6000 + $3 % 1000))
	unload
}

# The file systems have much to say about torn nodes, and about a journal that they are shown.
dmesg -n 3
