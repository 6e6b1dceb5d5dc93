# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash disable=SC2034
#
# What the scenarios in the guest share.

SPI=/sys/bus/spi/devices/spi0.0
SYS=$SPI/dataflash
SIM=/sys/kernel/debug/dataflash_sim.0/0
DEBUG=/sys/kernel/debug/dataflash/spi0.0
DRIVER=/sys/bus/spi/drivers/dataflash
TRACE=/sys/kernel/debug/tracing
SCRATCH=/tmp

. /tests/lib/checks.sh

# logged TEXT: the kernel has logged it since the last board was set up.
logged() {
	dmesg | grep -qF -- "$1" || fail "the log lacks '$1'"
}

# put VALUE FILE
put() {
	echo "$1" >"$2"
}

# sim NAME: a figure of the first chip.
sim() {
	sed -n "s/^$1 //p" $SIM/state
}

# mtd N ATTRIBUTE...: their values, on one line.
mtd() {
	local n=$1

	shift
	(cd "/sys/class/mtd/mtd$n" && cat "$@" | xargs)
}

# numbered NAME: the number of the MTD with that name.
numbered() {
	sed -n "s/^mtd\(.*\):.*\"$1\"/\1/p" /proc/mtd | grep .
}

# holds DEVICE FILE: the device starts with the file.
holds() {
	head -c "$(stat -c %s "$2")" "$1" | cmp - "$2"
}

# age MTD BYTES TIMES: erase the start of an MTD again and again.
age() {
	for _ in $(seq "$3"); do
		mtd_debug erase "/dev/mtd$1" 0 "$2" >/dev/null
	done
}

# changes_nothing TEXT COMMAND...: it is refused with that text, and writes nothing to the chip.
changes_nothing() {
	local before

	before=$(sim programs && sim erases && sim irreversible && sim protect_cycles)
	refuses "$@"
	is "$(sim programs && sim erases && sim irreversible && sim protect_cycles)" "$before"
}

unload() {
	local module

	umount /mnt 2>/dev/null || true
	[ ! -e /dev/ubi0 ] || ubidetach -d 0
	for module; do
		[ ! -e "/sys/module/$module/initstate" ] || rmmod "$module"
	done
}

# driver MODULE [PARAMETER...]: replace the driver, and leave the chips as they are.
driver() {
	unload dataflash mtd_dataflash
	modprobe "$@"
}

# board "CHIPS [SIM-PARAMETER...]" [PARAMETER...]: new chips, under this driver.
board() {
	local chips=$1

	shift
	unload dataflash mtd_dataflash dataflash_sim
	dmesg -c >/dev/null
	# shellcheck disable=SC2086 # it holds several words
	modprobe dataflash_sim chips=$chips
	modprobe dataflash "$@"
}

unbind() {
	put spi0.0 $DRIVER/unbind
}

bind() {
	put spi0.0 $DRIVER/bind
}

# reboot_chip: what the chip and the driver see of a power cycle.
reboot_chip() {
	unbind
	put 1 $SIM/power_cycle
	bind
}

# attach_ubi N: put UBI on mtdN, with one volume, and mount it on /mnt.
attach_ubi() {
	ubiformat -q -y "/dev/mtd$1"
	ubiattach -m "$1" -d 0
	ubimkvol /dev/ubi0 -N data -m
	mount -t ubifs ubi0:data /mnt
}

# finds KIND...: dataflash-ctl status reports those, with the exit status that goes with them.
finds() {
	local status=0

	dataflash-ctl status --json >json || status=$?
	is "$status: $(sed -n 's/.*"kind": "\([a-z-]*\)".*/\1/p' json | xargs)" "$((!!$#)): $*"
}

# mount_jffs2 N, mount_ubifs N: mount what mtdN holds already.
mount_jffs2() {
	mount -t jffs2 "mtd$1" /mnt
}

mount_ubifs() {
	ubiattach -m "$1" -d 0 >/dev/null
	mount -t ubifs ubi0:data /mnt
}

# fill_until_stalled FILE SECONDS: copy it to /mnt/file, until that has not grown for so long.
# A full JFFS2 can collect garbage without end, in place of giving ENOSPC.
fill_until_stalled() {
	local size=

	dd if="$1" of=/mnt/file bs=4096 2>/dev/null &
	while sleep "$2" && [ "$(stat -c %s /mnt/file)" != "$size" ]; do
		size=$(stat -c %s /mnt/file)
	done
	kill $! 2>/dev/null || true
	wait $! || true
}

now_ms() {
	awk '{ printf "%.0f", $1 * 1000 }' /proc/uptime
}

# held_bytes PATTERN: what the trace's matching lines have allocated, less what was freed again.
held_bytes() {
	awk -v pattern="$1" '
		match($0, / ptr=[0-9a-f]+/) { ptr = substr($0, RSTART, RLENGTH) }
		/ kmalloc: / && $0 ~ pattern && match($0, /bytes_alloc=[0-9]+/) {
			size[ptr] = substr($0, RSTART + 12, RLENGTH - 12)
		}
		/ kfree: / { size[ptr] = 0 }
		END { for (ptr in size) sum += size[ptr]; print sum + 0 }' $TRACE/trace
}

no_leaks() {
	# An object counts as leaked once it is five seconds old, and unchanged between scans.
	sleep 6
	put scan /sys/kernel/debug/kmemleak
	put scan /sys/kernel/debug/kmemleak

	# The block layer leaks when mtdblock's disk meets a failed allocation.
	is "$(awk '
		function judge() { if (report !~ /add_mtd_blktrans_dev/) printf "%s", report }
		/^unreferenced/ { judge(); report = "" }
		{ report = report $0 "\n" }
		END { judge() }' /sys/kernel/debug/kmemleak)" ""
}

# finish: the last line of each scenario.
finish() {
	if [ -e /sys/kernel/debug/kmemleak ]; then
		unload dataflash mtd_dataflash
		check "no memory is leaked" no_leaks
	fi

	# For make coverage. Only that builds the driver with counters.
	find /sys/kernel/debug/gcov -path '*/src/*.gcda' 2>/dev/null | while read -r gcda; do
		echo "gcda ${gcda##*/src/} $(gzip <"$gcda" | base64 | tr -d '\n')"
	done
}
