# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The children of a flash's node describe its array. The OTP areas must leave them alone.
#
# lanes: arm
# overlays: tests/trees/array-cells.dtso

. /tests/lib/guest.sh

board at45db161e,at45db161e,at45db161e
printf '\002\000\136\001\002\003' | dd of="/dev/mtd$(numbered spi0.0-AT45DB161x)" bs=16 seek=1
modprobe dataflash_mac

check "a cell of the flash's node is read from the array" \
	logged "ethernet0: MAC address 02:00:5e:01:02:03"

check "a cell of a factory-otp node is read from that area" \
	logged "ethernet1: MAC address $(cut -c 17-28 ${SPI%0}1/dataflash/unique_id | sed 's/../:&/g; s/://')"

older_partitions() {
	is "$(mtd "$(numbered loader)" size) $(mtd "$(numbered data)" offset)" "16896 16896"
	numbered spi0.2-AT45DB161x
}
check "partitions in the older style do not fail the probe" older_partitions

# Newer kernels also look there for an nvmem-layout, which this one does not know.
own_nodes() {
	is "$(find /sys/bus/nvmem/devices/*-otp*/ -name of_node -exec readlink {} \; | sed 's|.*/spi/||')" \
		flash@1/otp
}
check "no OTP area takes the flash's node for its own" own_nodes

still_there() {
	for chip in /sys/bus/spi/devices/spi0.*; do
		is "$(xxd -p "$chip"/factory-otp*/nvmem | tr -d '\n')" "$(cat "$chip/dataflash/unique_id")"
		is "$(xxd -p -c 64 "$chip"/user-otp*/nvmem | tr -s f)" f
	done
}
check "each chip has both OTP areas as nvmem devices, with or without a node" still_there

finish
