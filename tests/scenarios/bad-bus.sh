# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Probe refuses a bad bus, names the likely cause, and changes nothing.
#
# lanes: x86

. /tests/lib/guest.sh

# refused "CHIP [SIM-PARAMETER...]" FAULT VALUE TEXT: the chip has been probed twice before, as
# after a warm boot, and works again once the bus is mended.
refused() {
	board "$1"
	unbind
	bind
	unbind
	put "$3" "$SIM/$2"
	changes_nothing "" bind
	logged "$4"
	[ ! -e /dev/mtd0 ]

	put 0 "$SIM/$2"
	bind
	[ -e /dev/mtd0 ]
}

for part in at45db011d at45db161e at45db161e:binary at45db161b at45db642 at25dl161 at26df161; do
	check "$part: swapped wires" refused $part swapped 1 "whether SI and SO are swapped"
	check "$part: a loose SO" refused $part loose_so 40 "a loose wire"
	check "$part: a clock that is too fast" refused $part max_hz 12000000 \
		"garbled at 20000000 Hz, but not at 1 MHz"
	check "$part: transfers that are cut short" refused $part max_transfer 31 \
		"cuts transfers short after 31 bytes"
done
check "a loose SI" refused at45db161e loose_si 40 "a loose wire"
check "a page's last byte is cut off" refused at45db642d max_transfer 1055 "after 1055 bytes"
check "a clock that is too fast even for the ID" refused at45db161e max_hz 2000000 \
	"but not at 1 MHz"
check "the same on a NOR part" refused at25dl161 max_hz 2000000 "but not at 1 MHz"
check "or even for detection" refused at25dl161 max_hz 500000 "a clock that is too fast"

# One bit late, a ready chip's status would read as busy, and probe would wait for minutes.
rests_low() {
	board at45db161e
	unbind
	put 0 $SIM/floating
	put 2000000 $SIM/max_hz
	refuses "" bind
	logged "but not at 1 MHz"
}
check "the same where SO rests low" rests_low
check "a cut below the limit that the controller declares" refused "at45db161e max_message=64" \
	max_transfer 31 "after 31 bytes"
check "a spi-mem hook that cuts transfers short" refused "at45db161e mem_only=1" max_transfer 31 \
	"after 31 bytes"

slow_enough() {
	board "at45db161e hz=4000000"
	unbind
	put 4000000 $SIM/max_hz
	bind
	noise 1 5000 | tee data >/dev/mtd0
	holds /dev/mtd0 data
}
check "long wires work at a clock that suits them" slow_enough

finish
