# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# dataflash-image, U-Boot and Linux agree on every byte.

# shellcheck source=tests/lib/board-host.sh
. "$(dirname "$0")/../../lib/board-host.sh"

SPARE_RAM=0x14000000

extract() {
	"$TOP/build/dataflash-image" extract --dtb board.dtb -o "$1.bin" "$CHIP" "$1"
}

# starts_with FILE START
starts_with() {
	cmp -n "$(stat -c %s "$2")" "$1" "$2"
}

crc32() {
	gzip <"$1" | tail -c 8 | od -An -tx4 -N 4 | xargs
}

# splice FILE OFFSET: overwrite a part of it with standard input.
splice() {
	dd of="$1" bs=1M seek="$2" oflag=seek_bytes conv=notrunc status=none
}

prepare_builtin 2
mkdir -p root/{bin,lib}
for tool in flashcp flash_erase; do
	cp "$USERLAND/bin/$tool" root/bin
	copy_program "$USERLAND" root "root/bin/$tool"
done
cp "$WORK/zImage-2" root/zImage
random_file 1 50000 root/payload
new_chip

first_boot() {
	boots report
	grep -a "SPI DataFlash: Detected AT45DB641E with page size 264 Bytes" console
	is "$(printed kernel) $(printed root) $(printed journal)" "#1 ubi0:rootfs ubifs 1"
	is "$(printed payload)" "$(md5 root/payload)"

	for label in dtb env kernel; do
		extract $label
		is "$(printed "$label partition")" "$(md5 $label.bin)"
	done
	starts_with kernel.bin "$WORK/zImage-1"
	starts_with dtb.bin board.dtb
}
check "the board boots from the tool's image, and Linux reads what the tool put there" first_boot

read -r ENV_START ENV_SIZE < <(partition board.dtb env)

# env_address OFFSET: in the chip, as U-Boot takes it.
env_address() {
	printf %x $((0x$ENV_START + $1))
}

# A write from and to the middle of a page, then an erase of a block and a page in it.
from_uboot() {
	random_file 2 20000 data
	blank_chip expected $((0x$ENV_SIZE))
	splice expected 100 <data
	head -c $((9 * 264)) /dev/zero | tr '\0' '\377' | splice expected $((32 * 264))

	BEFORE="sf write $SPARE_RAM $(env_address 100) $(printf %x 20000)"
	BEFORE+=" && sf erase $(env_address $((32 * 264))) $(printf %x $((9 * 264)))"
	boots report -device "$(in_ram $SPARE_RAM data)"
	is "$(printed "env partition")" "$(md5 expected)"
	extract env
	cmp env.bin expected
}
check "Linux and the tool read what U-Boot wrote and erased" from_uboot

from_linux() {
	boots write_env
	head -c $((2 * 2112)) /dev/zero | tr '\0' '\377' | splice expected 2112
	head -c 3000 root/payload | splice expected 2500

	run_uboot "$(sf_read board.dtb env $SPARE_RAM) && crc32 $SPARE_RAM $ENV_SIZE" >console
	grep -a "==> $(crc32 expected)" console || fail "$(cat console)"
	refuses "" grep -a VIOLATION console
	extract env
	cmp env.bin expected
}
check "U-Boot and the tool read what Linux wrote and erased" from_linux

update() {
	boots update_kernel
	boots report
	is "$(printed kernel)" "#2"
	is "$(printed payload)" "$(md5 root/payload)"
	extract kernel
	starts_with kernel.bin "$WORK/zImage-2"
}
check "a kernel that Linux wrote is the next to boot" update
