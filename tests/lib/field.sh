# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Boards from the field: a JFFS2 that has no journal, and files in the journal's place.

. /tests/lib/guest.sh

# end_bytes: how many bytes of the chip's last 1/32 are not FF.
end_bytes() {
	tail -c $((chip_bytes / 32)) $SIM/array | tr -d '\377' | wc -c
}

# fill_end MTD FILES: keep replacing so many files, each overwritten in part, until most of the
# chip's end is in use. The directory "files" gets the same.
fill_end() {
	local n=0 dir

	chip_bytes=$(wc -c <$SIM/array)
	rm -rf files
	mkdir files
	mount_jffs2 "$1"
	while [ $n -lt "$2" ] || [ "$(end_bytes)" -lt $((chip_bytes / 48)) ]; do
		n=$((n + 1))
		[ $n -lt 1000 ] || fail "JFFS2 does not reach the end"
		for dir in files /mnt; do
			noise $n 7000 >$dir/$((n % $2))
			noise 1$n 1500 | dd of=$dir/$((n % $2)) bs=1500 seek=1 conv=notrunc 2>/dev/null
		done
		sync
	done
	umount /mnt
}

# has_files MTD [OPTION]
has_files() {
	mount -t jffs2 -o "${2:-ro}" "mtd$1" /mnt
	diff -r /mnt files
	umount /mnt
}
