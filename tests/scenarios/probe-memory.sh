# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Each allocation of a probe fails in turn.
#
# lanes: x86 (debug)
# long

. /tests/lib/guest.sh

# each_allocation PART STRIDE: the first allocations, which are the driver's own,
# and every STRIDE-th of the rest, which the kernel makes for it.
each_allocation() {
	board "$1 gpios=1" ubi_start_sector=1 power_down=deep
	put N /sys/kernel/debug/failslab/ignore-gfp-wait
	put 0 /sys/kernel/debug/failslab/verbose
	noise 1 3000 >image
	failures=0

	for n in $(seq 30) $(seq 31 "$2" 2000); do
		[ ! -e $SYS ] || unbind
		is "$(grep -c ^mtd /proc/mtd)" 0
		result=$(failnth "$n" $DRIVER/bind spi0.0)
		case $result in
		unreached) break ;;
		worked) ;;
		# The driver core gives the second error if it cannot allocate a device's name.
		"Cannot allocate memory" | "Invalid argument") failures=$((failures + 1)) ;;
		*) fail "allocation $n: $result" ;;
		esac
	done

	is "$result" unreached
	[ $failures -gt 10 ]
	flashcp image /dev/mtd0
}

if [ -e /sys/kernel/debug/kmemleak ]; then
	check "at45db011d, with the checkers" each_allocation at45db011d 17
else
	check "at45db011d, at every allocation" each_allocation at45db011d 1
	while read -r part _; do
		check "$part" each_allocation "$part" 211
	done </tests/parts
fi

finish
