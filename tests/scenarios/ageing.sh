# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A UBIFS whose pages are not rewritten in time, with a code and without one.
#
# lanes: x86

. /tests/lib/guest.sh
. /tests/lib/correction.sh

# Past it a page loses one bit, and another for each further sixteenth of it.
REWRITE_LIMIT=1600

# decay CHIP: write one file again and again, until pages that stay have lost two bits.
decay() {
	ubifs_on "$1"
	put $REWRITE_LIMIT $SIM/rewrite_limit
	write_cold_files
	round=0
	while [ "$(sim oldest)" -le $((REWRITE_LIMIT * 17 / 16)) ]; do
		round=$((round + 1))
		churn $round 16000
	done
	echo "# $round rounds, and $(sim decayed) pages have decayed"
}

decay_with_code() {
	decay at45db161e
	reopen
	is "$(whole_cold_files) $(mtd 1 ecc_failures)" "4 0"
	noise $round 16000 | cmp - /mnt/hot
	[ "$(mtd 1 corrected_bits)" -gt 0 ]
	echo "# $(mtd 1 corrected_bits) bits corrected"
}
check "a UBIFS keeps its files while bits decay" decay_with_code

decay_without_code() {
	decay at45db161e:binary
	reopen || echo "# it cannot be mounted"
	echo "# $(whole_cold_files) of 4 files are whole"
	[ "$(whole_cold_files)" -lt 4 ]
}
check "with binary pages it loses some" decay_without_code

finish
