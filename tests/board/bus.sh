# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Is the emulated controller sound? The kernel's mtd_dataflash tells a fault of
# QEMU's from one of ours. tests/harness/test-board sets driver.

. /tests/lib/guest.sh

check "the controller's driver is ${driver:?}" is \
	"$(basename "$(readlink $SPI/../../../driver)")" "$driver"

# The chip's clock is read between two looks at the kernel's, which has steps of 10 ms.
same_clock() {
	local start outer inner ms

	new_chip at45db161e
	outer=$(now_ms) start=$(sim virtual_ms) inner=$(now_ms)
	sleep 10
	inner=$(($(now_ms) - inner)) ms=$(($(sim virtual_ms) - start)) outer=$(($(now_ms) - outer))
	if [ $ms -lt $((inner - 10)) ] || [ $ms -gt $((outer + 10)) ]; then
		fail "the chip saw $ms ms, and the kernel $inner to $outer"
	fi
}
check "ten seconds of the kernel are ten seconds of the chip" same_clock

# in_tree PART
in_tree() {
	new_chip "$1"
	modprobe mtd_dataflash
	if [ ! -e /dev/mtd0 ]; then
		logged "probe with driver mtd_dataflash failed with error -524"
		skip "the controller has only spi-mem, which mtd_dataflash does not use"
	fi

	noise 1 30000 >image
	flashcp image /dev/mtd0
	holds /dev/mtd0 image
	modprobe mtd_stresstest dev=0 count=30
	rmmod mtd_stresstest
	logged "finished, 30 operations done"

	flashcp image /dev/mtd0
	driver dataflash
	holds /dev/mtd0 image
	noise 2 30000 >image
	flashcp image /dev/mtd0
	driver mtd_dataflash
	holds /dev/mtd0 image
}
for part in at45db161e at45db642d at45db081e:binary; do
	check "mtd_dataflash works, and each driver reads what the other wrote, $part" in_tree $part
done

finish
