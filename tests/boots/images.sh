# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The file systems of dataflash-image mount and take writes, for every geometry and layout,
# and hold what plan says. This lane's kernel has CONFIG_MTD_UBI_FASTMAP.
#
# lanes: arm
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

sample_files rootfs
mkdir -p files/{images,partitions,plans} empty
cp -a rootfs files/expected

# make_chip PART PAGE-SIZE LAYOUT: the simulator's array has native pages, whatever is in effect.
make_chip() {
	local board="--part $1 --page-size $2 --layout $3" chip=$1 fs=jffs2

	[[ $3 != ubi ]] || fs=ubifs
	# shellcheck disable=SC2086 # it holds several words
	silently dataflash-image build $board -o chip.img rootfs=rootfs
	if [[ $1 == at45* ]] && ((!($2 & ($2 - 1)))); then
		chip+=:binary
		perl -i -pe "BEGIN { \$/ = \\$2 } \$_ .= \"\\xff\" x ($2 / 32)" chip.img
	fi
	gzip -1 <chip.img >"files/images/$fs $chip $3"
}

make_chips() {
	local part page layout

	grep '^at' manual/sectors | while read -r part page _; do
		for layout in page block sector ubi byte; do
			case $part-$layout in
			at45db*d-byte)
				refuses "lacks" dataflash-image build --part "$part" --layout byte -o chip.img
				;;
			at2*-byte) ;;
			at45db011d-sector | at45db0[12]1?-ubi)
				refuses "too small" dataflash-image build --part "$part" \
					--page-size "$page" --layout $layout -o chip.img rootfs=rootfs
				;;
			*) make_chip "$part" "$page" $layout ;;
			esac
		done
	done
}
check "dataflash-image builds every chip that is large enough" make_chips

# keep FS CHIP LAYOUT: have the guest flash rootfs.img by the manual's commands.
keep() {
	mv rootfs.img "files/partitions/$*"
}

make_partitions() {
	BOARD="--part at45db041e" silently sh -e manual/make-partition
	keep jffs2 at45db041e page
	BOARD="--part at45db041e --layout ubi --journal" silently sh -e manual/make-partition
	keep ubifs at45db041e ubi
	silently sh -e manual/mkfs-jffs2-small
	silently dataflash-image build --part at45db161e --layout block -o chip.img rootfs=rootfs.img
	keep jffs2 at45db161e block

	# These nodes are too large for the blocks, and are unpacked.
	mkfs.jffs2 -r rootfs -o packed.jffs2
	dataflash-image convert --repack 2112 --cleanmarker 264 -o rootfs.img packed.jffs2
	keep jffs2 at45db041e block
	mkfs.jffs2 -r rootfs -x zlib -o packed.jffs2
	dataflash-image convert --repack 2048 --cleanmarker 256 -o rootfs.img packed.jffs2
	keep jffs2 at45db041e:binary block
}
check "the manual's commands make partitions" make_partitions

# empty_chip PART LAYOUT KIND: the image of an empty file system, and what plan says that it holds.
empty_chip() {
	local plan=(plan --part "$1" --layout "$2" --no-bad-blocks "fs=rest,$3") kib

	kib=$(dataflash-image "${plan[@]}" --only table | sed -n 's/^mtd0[^;]* about \(.*\) KiB;.*/\1/p')
	dataflash-image build --part "$1" --layout "$2" --journal -o chip.img rootfs=empty
	gzip -1 <chip.img >"files/plans/$* $kib"
}

READ_ONLY='spi0.0-AT45DB321x:512k(factory)ro,368k(least)ro'

make_others() {
	empty_chip at45db021e page jffs2
	empty_chip at45db041e page jffs2
	empty_chip at45db041e block jffs2
	empty_chip at45db041e ubi ubifs
	empty_chip at25dl161 ubi ubifs
	silently dataflash-image build --part at45db321e --layout ubi --mtdparts "$READ_ONLY" \
		-o files/read-only.img factory=rootfs least=rootfs
}
check "it builds empty and read-only file systems" make_others

with_files files
run_guest /tests/boots/images.guest
run_guest /tests/boots/images.guest "only=read_only mtdparts=$READ_ONLY"
