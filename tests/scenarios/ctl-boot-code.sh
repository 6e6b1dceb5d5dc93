# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl status and maintain, on a board whose boot code has read-only partitions.
#
# lanes: x86 arm
# cmdline: mtdparts=spi0.0-AT45DB021B:4224(loader)ro,4224(u-boot-env),25344(spare),16896(factory)ro,-(data)

. /tests/lib/guest.sh

boot_code() {
	board "at45db021d mem_too=1 gpios=1"
	dataflash-ctl add-journal
	reboot_chip
	put 3 $SYS/protected_sectors
	put 1 $SYS/protection_enabled
	put 1 $SYS/write_protect
	says "All is well" dataflash-ctl status

	says "sectors 0a 0b 1 3 are old too" dataflash-ctl maintain
	is "$(awk '$1 < 256 && $3' $SIM/pages)" ""
	put 0 $SYS/write_protect
	put "0a 0b" $SYS/protected_sectors
	put 1 $SYS/write_protect

	dataflash-ctl maintain --boot-code 2>said &
	sleep 1
	is "$(cat $SYS/protection_enabled)" 0
	kill $!
	refuses "" wait $!
	grep "stopped by a signal" said
	is "$(cat $SYS/protection_enabled $SYS/write_protect | xargs)" "1 1"

	dataflash-ctl maintain --boot-code
	is "$(cat $SYS/health $SYS/write_protect $SYS/protected_sectors | xargs) $(sim protect_cycles)" \
		"ok 1 0a 0b 2"
}
check "--boot-code refreshes read-only pages, and puts protection back even after a signal" boot_code

finish
