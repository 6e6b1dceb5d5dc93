# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The kernel's own MTD test modules, on two sectors in each layout.
#
# lanes: x86

. /tests/lib/guest.sh

run_module() {
	dmesg -c >/dev/null
	modprobe "$@"
	rmmod "$1"
	logged "finished"
	is "$(dmesg | grep -ci error)" 0
}

kernel_tests() {
	if [ "$2" = ubi ]; then
		board "$1" ubi_start_sector=$(($3 - 2))
		dev=1
	else
		board "$1" layout="$2" ubi_start_sector=2
		dev=0
	fi

	run_module mtd_readtest dev=$dev
	run_module mtd_stresstest dev=$dev count=30
	run_module mtd_speedtest dev=$dev count=16
}

for layout in page block sector ubi; do
	check "at45db161e, $layout" kernel_tests at45db161e $layout 16
	check "at45db011d, $layout" kernel_tests at45db011d $layout 4
	check "at25dl161, $layout" kernel_tests at25dl161 $layout 32
done

finish
