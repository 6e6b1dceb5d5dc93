# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A file that was deleted from JFFS2 stays deleted, with no power cut and under either driver.
# This fails on a kernel without packaging/jffs2-deleted-files.patch.
#
# lanes: x86 arm

. /tests/lib/guest.sh

BLOCK=8448

# The file's entry is followed by a little padding, in a block that is full of lasting data.
# Its deletion is in another block, which holds little else.
make_image() {
	mount_jffs2 0
	: >/mnt/this-fills-half-of-the-page
	: >/mnt/deleted
	umount /mnt
	mount_jffs2 0
	noise 1 $BLOCK >/mnt/lasting
	rm /mnt/deleted
	noise 2 $BLOCK >/mnt/garbage
	: >/mnt/garbage
	umount /mnt
	cp /dev/mtd0 forwards
}

# JFFS2's blocks may lie in any order, and a mount reads them from the first on.
reverse_blocks() {
	for n in $(seq $(($(stat -c %s "$1") / BLOCK - 1)) -1 0); do
		dd if="$1" bs=$BLOCK skip="$n" count=1 2>/dev/null
	done
}

# SIGHUP makes JFFS2's thread deal with one node, most likely in the block with the least data.
collect_garbage() {
	for n in 1 2 3 4; do
		killall -HUP jffs2_gcd_mtd0
		sleep 0.2
	done
	sync
	sleep 1
}

stays_deleted() {
	board "at45db021d pio=1 hz=15000000"
	driver "$1"
	make_image
	reverse_blocks forwards >backwards

	for image in forwards backwards forwards backwards; do
		dd if=$image of=/dev/mtd0 bs=$BLOCK 2>/dev/null
		for round in 1 2 3 4 5 6; do
			mount_jffs2 0
			[ ! -e /mnt/deleted ] || fail "it is back at mount $round of the image $image"
			noise 1 $BLOCK | cmp - /mnt/lasting
			collect_garbage
			umount /mnt
		done
	done
}
for module in dataflash mtd_dataflash; do
	check "a deleted file stays so under $module" stays_deleted $module
done

finish
