# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# An extended attribute outlasts a power cut while JFFS2 moves it. This fails on a kernel without
# packaging/jffs2-torn-xattr.patch.
#
# lanes: x86

. /tests/lib/guest.sh

# It is longer than a page, so that every layout writes it in several operations.
VALUE=$(seq 100 199 | xargs)

# SIGHUP makes JFFS2's thread deal with one node.
collect_garbage() {
	local pid

	mount_jffs2 0
	pid=$(pidof jffs2_gcd_mtd0)
	for _ in $(seq 12); do
		kill -HUP "$pid"
		sleep 0.2
	done
	umount /mnt
}

# Where the value's start lies on the chip.
places() {
	strings -o /dev/mtd0 | awk '/ 100 101/ { print $1 }'
}

# The attribute's block holds little else that lasts, and is not the one that is written next.
cut_collection() {
	board "at45db021e mem_too=1 pio=1 boot_size=84480" layout="$1"
	mount_jffs2 0
	sleep 3 # JFFS2 erases the blank blocks first.
	: >/mnt/file
	attribute /mnt/file "$VALUE"
	noise 1 "$(mtd 0 erasesize)" >/mnt/garbage
	rm /mnt/garbage
	umount /mnt
	cat $SIM/array >start

	first=$(places) lost=0 moved=0
	for cut in $(seq 16); do
		unbind
		cat start >$SIM/array
		bind
		put "$cut" $SIM/cut_after
		collect_garbage
		put 0 $SIM/cut_after
		reboot_chip
		[ "$(places)" = "$first" ] || moved=$((moved + 1))

		mount -t jffs2 -o ro mtd0 /mnt
		[ "$(attribute /mnt/file)" = "$VALUE" ] || lost=$((lost + 1))
		umount /mnt
	done
	[ $moved -gt 0 ] || fail "the cuts all came before the attribute was moved"
	is "$lost of $(sim torn) cuts lost it" "0 of $(sim torn) cuts lost it"
}

dmesg -n 3
for layout in byte block; do
	check "an attribute outlasts each cut in $layout" cut_collection $layout
done

finish
