# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Each command of dataflash-image, with good input and bad.
#
# lanes: host
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: binutils fakeroot mtd-utils u-boot-tools device-tree-compiler genimage xz-utils
# needs: srecord jq attr libcap2-bin squashfs-tools e2fsprogs dosfstools

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

tool() {
	dataflash-image "$@"
}

# rejects TEXT ARGUMENT...: an error of its own that names the cause, and no file called out.
rejects() {
	local text=$1 status=0

	shift
	rm -f out
	tool "$@" >"$SAID" 2>&1 || status=$?
	((status == 1 || status == 2)) || fail "'$*' ended with $status: $(cat "$SAID")"
	grep -qF -- "$text" "$SAID" || fail "'$*' did not say '$text': $(cat "$SAID")"
	[[ ! -e out ]]
}

# bytes_at FILE OFFSET LENGTH
bytes_at() {
	dd if="$1" iflag=skip_bytes,count_bytes skip=$(($2)) count=$(($3)) bs=64K status=none
}

# poke FILE OFFSET: put standard input there.
poke() {
	dd of="$1" oflag=seek_bytes seek=$(($2)) bs=64K conv=notrunc status=none
}

# tree NAME NODES: compile a tree that has these in its root.
tree() {
	echo "/dts-v1/; / { $2 };" | dtc -q -o "$1.dtb"
}

CHIP=(--part at45db161e)
BOARD=("${CHIP[@]}" --layout block --ubi-start-sector 4 --journal
	--mtdparts '132k(boot)ro,132k(env),-(config);-(rootfs)')
FILLINGS=(boot=boot.bin env=env.bin config=files rootfs=files)

sample_files files
random 2 20000 >boot.bin
echo bootdelay=3 | mkenvimage -r -s 0x2100 -o env.bin -
tool build "${BOARD[@]}" -o chip.img "${FILLINGS[@]}"

# shellcheck source=tests/host/image-tool/build
for topic in build describe extract inspect convert plan files records repack; do
	. "$TOP/tests/host/image-tool/$topic"
done
