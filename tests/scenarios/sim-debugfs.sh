# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The simulator's debugfs files for ageing, wear and bad bits.
#
# lanes: x86

. /tests/lib/guest.sh

# byte OFFSET: that byte of the array, in hex.
byte() {
	od -An -tx1 -j "$1" -N 1 $SIM/array | xargs
}

erase_page() {
	mtd_debug erase /dev/mtd0 $(($1 * 264)) 264
}

# The flips keep the driver from finding the page still erased.
ages() {
	board at45db081e
	is "$(cat $SIM/rewrite_limit $SIM/endurance | xargs)" "50000 100000"
	put 2 $SIM/rewrite_limit
	put 2 $SIM/endurance
	erase_page 1
	put $((264 * 8)) $SIM/flip
	erase_page 1
	is "$(sim decayed)" 0
	put $((264 * 8)) $SIM/flip
	refuses "Input/output error" erase_page 1
	is "$(sim decayed) $(sim oldest)" "255 3"
	is "$(sed -n '1,2p; $p' $SIM/pages | xargs)" "0 3 0 1 0 3 4095 0 0"
}
check "ages and cycles are shown, and their limits can be lowered" ages

flips() {
	board at45db081e
	put $((3 * 264 * 8 + 260 * 8 + 1)) $SIM/flip
	is "$(byte $((3 * 264 + 260)))" fd
	put $((4096 * 264 * 8 - 1)) $SIM/flip
	is "$(byte $((4096 * 264 - 1)))" 7f
	refuses "Invalid argument" put $((4096 * 264 * 8)) $SIM/flip
}
check "a bit can be flipped" flips

stuck_bits() {
	board at45db081e
	put 2 $SIM/stuck_page
	put 5 $SIM/stuck_byte
	put 0x10 $SIM/stuck_low
	refuses "Input/output error" erase_page 2
	is "$(byte $((2 * 264 + 5)))" ef

	put 0x01 $SIM/stuck_high
	refuses "Input/output error" dd if=/dev/zero of=/dev/mtd0 bs=264 seek=2 count=1
	is "$(byte $((2 * 264 + 5)))" 01

	# A byte beyond the page is no byte.
	put 264 $SIM/stuck_byte
	erase_page 2
	is "$(byte $((3 * 264)))" ff
}
check "bits can be made to stick" stuck_bits

finish
