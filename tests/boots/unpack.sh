# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2016
#
# make unpack, and the options DTB and OUT of make run.
#
# lanes: stock-6.12
# needs: gcc libc6-dev libfdt-dev zlib1g-dev mtd-utils u-boot-tools device-tree-compiler
# needs: squashfs-tools e2fsprogs xz-utils

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

export DATAFLASH=$TOP
sample_files files
random 2 20000 >boot.bin

# The programmer has left the blank records out.
at91_board() {
	local map='0x4200(bootstrap)ro,0x4200(env),0x39c00(u-boot)ro,0x210000(kernel),-(rootfs)'

	echo "bootargs=mtdparts=spi0.0-AT45DB642x:$map" | mkenvimage -s 0x4200 -o env.bin -
	dataflash-image build --part at45db642d --mtdparts "$map" -o whole.hex \
		env=env.bin u-boot=boot.bin rootfs=files
	grep -v '^:10....00F\{32\}' whole.hex | tee before >dump.hex

	says "likely at45db642d" bash -e manual/unpack
	grep -x "mtd4-rootfs: JFFS2, 4 files" "$SAID"
	diff -r --no-dereference files unpacked/mtd4-rootfs
	cmp -n 20000 boot.bin unpacked/mtd2-u-boot.bin
	cmp before dump.hex
	refuses "must be new or empty" bash -e manual/unpack
}
check "a dump of the usual AT91 map in Intel HEX gives its part, partitions and files" at91_board

record_log() {
	xz -d <"$TOP/tests/released/1.4/log/byte.xz" >log.bin
	dataflash-image build --part at45db021e --mtdparts '66k(boot),33k(log)' -o log.img \
		boot=boot.bin log=log.bin
	says "mtd1-log-1: record log, 696 records" "$TOP/scripts/unpack" IMAGE=log.img OUT=records
	grep '^{"number": 925, "time": "2027.*", "text": "20"}$' records/mtd1-log-1.jsonl
	tail -n 1 records/mtd1-log-1.jsonl | grep '^{"number": 926, '
}
check "a record log gives its records" record_log

# The environment lies at a round number, and its list is for another chip.
no_description() {
	local name own='132k(boot),132k(env),132k(one),-(two)'

	echo 'bootargs=mtdparts=spi1.0:512k(spl),8m(image),-(store)' | mkenvimage -s 0x2000 -o other.env -
	mksquashfs files unpadded.squashfs -quiet -no-progress -nopad
	{ cat boot.bin && printf x && cat unpadded.squashfs; } >firmware
	{ head -c 4096 boot.bin && cat other.env; } >environment
	dataflash-image build --part at45db161e --mtdparts "$own" -o vague.img \
		boot=firmware env=environment two=files
	says "are guesses" "$TOP/scripts/unpack" IMAGE=vague.img OUT=guessed
	says "description gives" "$TOP/scripts/unpack" IMAGE=vague.img OUT=given MTDPARTS="$own"
	grep -F "0x21000(one),-(two)" given/report.txt
	for name in guessed/*-squashfs-? guessed/*-jffs2-? given/mtd0-boot-squashfs-at-20001 given/mtd3-two; do
		diff -r --no-dereference files "$name"
	done
}
check "a squashfs after a boot loader, and a JFFS2 beside another chip's mtdparts=" no_description

make_board() {
	dataflash-image plan --part at45db321e --only dts env=8k squash=66k,squashfs ext=200k,data \
		root=700k,ubifs volumes=rest,ubifs | sed '/atmel,journal/a atmel,verify-writes;' >flash.dtsi
	echo '/dts-v1/; / { spi { /include/ "flash.dtsi" }; };' | dtc -q -o board.dtb
	mksquashfs files files.squashfs -quiet -no-progress
	mke2fs -q -t ext2 -d files files.ext2 200k
	printf '[v]\nmode=ubi\nimage=files.squashfs\nvol_id=0\nvol_type=static\nvol_name=../a b\n' >ubi.ini
	ubinize -m 512 -p 16384 -o volumes.ubi ubi.ini
	dataflash-image build --dtb board.dtb -o chip.img squash=files.squashfs ext=files.ext2 \
		root=files volumes=volumes.ubi
}

every_file_system() {
	local name

	make_board
	"$TOP/scripts/unpack" IMAGE=chip.img DTB=board.dtb OUT="a, b"
	for name in mtd1-squash mtd2-ext mtd3-root-root mtd4-volumes-.._a_b; do
		diff -r --no-dereference -x lost+found files "a, b/$name"
	done
}
check "with a device tree: UBIFS, and ext2 and squashfs on mtdblock and ubiblock" every_file_system

tree_and_out() {
	local status=0

	cat >look.sh <<-'END'
		set -e
		grep -c '"env"\|"volumes"' /proc/mtd >"$OUT/mtds"
		cat /sys/module/dataflash/parameters/verify /sys/class/mtd/mtd4/type >>"$OUT/mtds"
		[ /dev/mtd/by-name/ext -ef /dev/mtd2 ]
		mkdosfs /dev/mtdblock2
		mount -t vfat /dev/mtdblock2 /mnt
		echo fat >/mnt/file
		umount /mnt
		mount -t vfat /dev/mtdblock2 /mnt
		cp /mnt/file "$OUT"
		power-cut
	END
	"$TOP/scripts/run" SCRIPT=look.sh DTB=board.dtb OUT=new/out || status=$?
	is "$status $(cat new/out/{mtds,file} | xargs)" "122 2 Y nand fat"
	refuses "contradicts" "$TOP/scripts/run" SCRIPT=look.sh DTB=board.dtb LAYOUT=page
	refuses "compile it with dtc" "$TOP/scripts/run" SCRIPT=look.sh DTB=flash.dtsi
	refuses "OUT must be a directory" "$TOP/scripts/run" SCRIPT=look.sh OUT=look.sh
}
check "make run takes a board from DTB, has FAT, and keeps OUT through a power cut" tree_and_out

goes_back() {
	dataflash-image build --part at45db161e -o back.srec fs=files
	{
		cat manual/run-hand-back
		echo 'mount -t jffs2 mtd0 /mnt && cp /mnt/binary /mnt/copy && cp /mnt/copy "$OUT"'
		echo 'readlink /sys/bus/spi/devices/spi0.0/driver'
	} >back.sh
	says drivers/mtd_dataflash "$TOP/scripts/run" SCRIPT=back.sh IMAGE=back.srec SAVE=1 OUT=back
	is "$(grep -c VIOLATION "$SAID") $(head -c 2 back.srec)" "0 S0"
	cmp back/copy files/binary
	dataflash-image extract --part at45db161e -o back.jffs2 back.srec all
	jffs2dump -c back.jffs2 | grep "name copy"
}
check "the guest can go back to mtd_dataflash, and saves records as records" goes_back
