# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Unbinding, unloading and binding again while the chip is in use. MTD cores differ
# in how they keep an MTD that is in use, and treat partitions and whole chips differently.
#
# lanes: x86 debug arm stock-old stock-5.10 stock-newest

. /tests/lib/guest.sh

modprobe -a mtdblock jffs2 ubifs 2>/dev/null || true

# The MTD that was registered last. One that is still open may have kept its number.
last() {
	tail -n 1 /proc/mtd | sed 's/^mtd\([0-9]*\):.*/\1/'
}

alive() {
	bind
	noise 1 5000 >image
	flashcp image "/dev/mtd$(last)"
}

# Some MTDs are unregistered only after their last user has left.
none_left() {
	sleep 1
	is "$(grep -c ^mtd /proc/mtd)" 0
}

while_open() {
	board "at45db161e $1"
	exec 3<>"/dev/mtd$(last)"
	refuses "" rmmod dataflash
	unbind
	refuses "No such device" dd bs=1 count=1 <&3
	alive
	refuses "No such device" dd bs=1 count=1 <&3
	exec 3<&-
	rmmod dataflash
	none_left
}

under_mtdblock() {
	board "at45db161e $1"
	exec 3<>"/dev/mtdblock$(last)"
	unbind
	exec 3<&-
	none_left
	alive
}

under_jffs2() {
	board "at45db011d $1"
	mount -t jffs2 "mtd$(last)" /mnt
	noise 1 9000 >/mnt/file
	sync
	echo 3 >/proc/sys/vm/drop_caches
	unbind
	refuses "" cat /mnt/file
	umount /mnt
	none_left

	bind
	mount -t jffs2 "mtd$(last)" /mnt
	noise 1 9000 | cmp - /mnt/file
}

under_ubifs() {
	board "at45db041e $1" layout=ubi journal=1
	attach_ubi "$(last)"
	noise 1 9000 >/mnt/file
	sync
	sleep 10
	unbind
	umount /mnt
	ubidetach -d 0
	none_left

	bind
	mount_ubifs "$(last)"
	noise 1 9000 | cmp - /mnt/file
}

mid_erase() {
	board "at26df161 $1"
	mtd_debug erase "/dev/mtd$(last)" 0 1048576 2>erase.log &
	sleep 2
	rmmod dataflash_sim
	wait $! || true
	says "No such device" cat erase.log
	none_left
}

# cases WHAT NATIVE BINARY: the size of the boot partition in both kinds of page.
cases() {
	check "with $1 open" while_open "boot_size=$2"
	check "with $1 open as mtdblock" under_mtdblock "boot_size=$2"
	check "with $1 under JFFS2" under_jffs2 "boot_size=$2"
	check "with $1 under UBIFS" under_ubifs "boot_size=$3"
	check "with $1 in mid-erase, as the controller goes" mid_erase "boot_size=$3"
}
cases "a whole chip" 0 0
cases "a partition" 16896 16384

finish
