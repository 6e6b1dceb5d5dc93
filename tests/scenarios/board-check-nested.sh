# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The board check knows where a partition within a partition lies.
#
# lanes: arm

. /tests/lib/guest.sh

nested() {
	board at45db011d
	refuses "has partitions" dataflash-check --scratch "$(numbered outer)"
	mount -t jffs2 mtd:outer /mnt
	refuses "is mounted" dataflash-check --scratch "$(numbered inner)"
	says "Result: PASS" dataflash-check --scratch "$(numbered spare)"
}
check "a nested partition counts as overlapping its parent" nested

finish
