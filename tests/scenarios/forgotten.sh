# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# One boot that knows nothing of the journal, at each of several positions of its ring. Every
# file must stay whole, and the journal must work or health must say that it does not.
# make soak sets positions.
#
# lanes: x86
# long

. /tests/lib/guest.sh

FILES=6

write_file() {
	noise "$1" 9000 | dd of="/mnt/$2" bs=4096 conv=fsync 2>/dev/null
}

files_are_whole() {
	for n in $(seq $FILES); do
		noise "$n" 9000 | cmp - "/mnt/$n"
	done
}

# fill_ring POSITION: cut a refresh of the files short, and have the next probe finish it.
fill_ring() {
	put $((300 + 97 * $1)) $SIM/cut
	put "$(used_sector)" $SYS/refresh_sectors
	reboot_chip
}

# The first sector after sector 0 that holds files.
used_sector() {
	for sector in $(seq 6); do
		[ "$(dd if=$SIM/array bs="$sector_bytes" skip="$sector" count=1 2>/dev/null |
			tr -d '\377' | wc -c)" -lt 5000 ] || break
	done
	echo "$sector"
}

# survives FS CHIP SECTOR-BYTES LAYOUT MODULE [PARAMETER...]
survives() {
	local fs=$1 chip=$2 sector_bytes=$3 layout=$4 position works=0

	shift 4
	board "$chip mem_too=1 pio=1" layout="$layout" journal=1
	if [ "$fs" = ubifs ]; then attach_ubi 0; else mount_jffs2 0; fi
	for n in $(seq $FILES); do
		write_file "$n" "$n"
	done
	unload dataflash
	cat $SIM/array >start

	for position in $(seq "${positions:-3}"); do
		unload dataflash
		cat start >$SIM/array
		driver dataflash layout="$layout"
		is "$(cat $SYS/journal)" 1
		fill_ring "$position"

		# Some boots write nothing, and others until every block has had its turn.
		driver "$@"
		"mount_$fs" 0
		files_are_whole
		for round in $(seq $((position % 3 * 10))); do
			write_file "$round" new
		done

		driver dataflash layout="$layout" journal=1
		"mount_$fs" 0
		files_are_whole
		[ $((position % 3)) = 0 ] || noise "$round" 9000 | cmp - /mnt/new
		sleep 5
		if [ "$(cat $SYS/journal)" = 1 ]; then
			is "$(cat $SYS/health)" ok
			works=$((works + 1))
		else
			is "$(cat $SYS/health)" no-journal
		fi
	done
	echo "# the journal works after $works of $position boots"
}

# The file systems have much to say about the journal's pages.
dmesg -n 3

check "JFFS2 under mtd_dataflash" survives jffs2 at45db021e 33792 page mtd_dataflash
check "JFFS2 with journal=0" survives jffs2 at45db021e 33792 block dataflash layout=block journal=0
check "UBIFS with journal=0" survives ubifs at45db041e 67584 ubi dataflash layout=ubi journal=0

finish
