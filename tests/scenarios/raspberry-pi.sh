# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The Raspberry Pi's overlay, on a simulated board that has the same labels.
#
# lanes: arm
# overlays: dt-bindings/raspberry-pi.dtso

. /tests/lib/guest.sh

reports() {
	modprobe spidev
	board "$1"
	is "$(cat $SYS/partname)" "$1"
	says "Result: PASS" dataflash-check spi0.0 ${2:+--scratch "$2"}
	grep -q "one long read, at 4000000 Hz" "$SAID"
}
check "the driver gets an AT45 in place of spidev, and the check runs" reports at45db011d /dev/mtd0
check "the same overlay serves a NOR part" reports at26df161

finish
