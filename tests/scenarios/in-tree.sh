# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The kernel's own mtd_dataflash on the simulator, and this driver in its place.
#
# lanes: x86

. /tests/lib/guest.sh

geometry() {
	mtd 0 name type flags size erasesize writesize numeraseregions oobsize subpagesize
}

# put_at FILE OFFSET, get_at OFFSET: 3000 bytes, in one request.
put_at() {
	mtd_debug write /dev/mtd0 "$2" 3000 "$1"
}

get_at() {
	mtd_debug read /dev/mtd0 "$1" 3000 got
}

swap() {
	# mtd_dataflash takes the board's clock as it is, and 15 MHz suits every part.
	board "$1 pio=1 hz=15000000"
	ours=$(geometry)
	end=$(($(mtd 0 size) - 3000))
	put_at a 101
	put_at a $end

	driver mtd_dataflash
	is "$(geometry)" "$ours"
	for offset in 101 $end; do
		get_at "$offset"
		cmp got a
		put_at b "$offset"
	done

	driver dataflash
	for offset in 101 $end; do
		get_at "$offset"
		cmp got b
	done
}

noise 1 3000 >a
noise 2 3000 >b
while read -r part _; do
	case $part in
	at45*[de] | at25pe*) check "$part with binary pages: same name, geometry and bytes" swap "$part:binary" ;;
	at2*) continue ;;
	esac
	check "$part: same name, geometry and bytes" swap "$part"
done </tests/parts

jffs2_both_ways() {
	board "$1 pio=1"
	driver mtd_dataflash
	mount -t jffs2 mtd0 /mnt
	noise 3 20000 >/mnt/theirs

	driver dataflash
	mount -t jffs2 mtd0 /mnt
	noise 3 20000 | cmp - /mnt/theirs
	noise 4 20000 >/mnt/ours

	driver mtd_dataflash
	mount -t jffs2 mtd0 /mnt
	noise 3 20000 | cmp - /mnt/theirs
	noise 4 20000 | cmp - /mnt/ours
	is "$(dmesg | grep jffs2 | grep -vc -e write-buffering -e "complete building xattr")" 0
}

for part in at45db161e at45db161e:binary at45db011d; do
	check "JFFS2 on $part mounts under either driver" jffs2_both_ways $part
done

same_otp() {
	board at45db161e
	driver mtd_dataflash
	printf serial | flash_otp_write -u /dev/mtd0 2
	flash_otp_dump -u /dev/mtd0 >theirs
	flash_otp_dump -f /dev/mtd0 >>theirs

	board at45db161e
	printf serial | flash_otp_write -u /dev/mtd0 2
	{ flash_otp_dump -u /dev/mtd0 && flash_otp_dump -f /dev/mtd0; } | cmp - theirs
}
check "the OTP areas are padded and placed alike" same_otp

bound() {
	basename "$(readlink $SPI/driver)"
}

override() {
	board at45db161e
	driver mtd_dataflash
	modprobe dataflash
	is "$(bound)" mtd_dataflash
	. /manual/take-over
	is "$(bound)" dataflash
	. /manual/hand-back
	is "$(bound)" mtd_dataflash
}
check "the manual's driver_override moves a chip there and back" override

finish
