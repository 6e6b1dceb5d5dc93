# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Tracepoints, debugfs, the page-rewrite warning, and what the driver allocates.
#
# lanes: x86
# cmdline: no_hash_pointers

. /tests/lib/guest.sh

traces() {
	board at45db161e
	noise 1 528 >image
	sh -e /manual/trace >/dev/null
	flashcp image /dev/mtd0
	says "spi0.0 opcode=88 addr=000000 len=0 ret=0" cat $TRACE/trace
	says "spi0.0 erase-small page=0 pages=1 busy_us=120" cat $TRACE/trace
	put 0 $TRACE/events/enable
}
check "the manual's tracepoints" traces

debugfs() {
	board at45db011d protect=1
	put "0b 2" $SYS/protected_sectors
	put "3 permanently" $SYS/locked_down_sectors
	put 130 $SIM/bad_page
	refuses "Input/output error" mtd_debug erase /dev/mtd0 33792 2112

	is "$(xargs <$DEBUG/registers)" \
		"id 1f 22 00 00 ff status ce protection 30 00 ff 00 lockdown 00 00 00 ff"
	is "$(tail -n 4 $DEBUG/sectors | xargs)" "0b 2112 33791 protected 0 0 10000 \
1 33792 67583 writable 8 8 10000 2 67584 101375 protected 0 0 10000 \
3 101376 135167 locked-down 0 0 10000"
	is "$(awk '$1 == "erase-medium" { print $2, $3, int($5 / 1000) }' $DEBUG/operations)" "1 1 18"

	put 0 $SYS/protection_enabled
	says if-enabled cat $DEBUG/sectors
	put 1 $SIM/vanished
	says "status      ff" cat $DEBUG/registers
}
check "debugfs shows registers, sectors and counts" debugfs

# account: sector 1's operations, age and limit.
account() {
	awk '$1 == 1 { print $5, $6, $7 }' $DEBUG/sectors
}

ages() {
	board "$1"
	mtd_debug erase /dev/mtd0 $(($2 * $3)) "$2"
	is "$(account)" "1 1 $4"
	for round in 1 2; do
		sh -e /manual/refresh
		is "$(account)" "$((1 + round * $3)) $(($3 - 1)) $4"
	done
}
check "an AT45DB081E's sector is young again after each refresh" ages at45db081e 264 256 50000
check "so is an AT45DB161E's" ages at45db161e 528 256 20000

# 512 operations on eight pages of sector 0b.
hammer() {
	for _ in $(seq "$1"); do
		dd if=/dev/zero of=/dev/mtd0 bs=4 seek=1056 count=512 2>/dev/null
	done
}

rewrite_warning() {
	board at45db011d
	put 0a $SYS/protected_sectors
	put 1 $SIM/wp
	hammer 13
	is "$(dmesg | grep -c rewrite)" 0
	hammer 2
	is "$(dmesg | grep -c 'sector 0a nears the page-rewrite limit')" 1
	is "$(cat $SYS/health $SYS/due_sectors | xargs)" "due 0a"

	put 0 $SIM/wp
	put "$(cat $SYS/due_sectors)" $SYS/refresh_sectors
	is "$(cat $SYS/health $SYS/due_sectors | xargs)" ok
	put 1 $SIM/wp
	hammer 15
	is "$(dmesg | grep -c 'sector 0a nears the page-rewrite limit')" 2
	is "$(sim decayed)" 0
}
check "a warning as WP keeps a sector near the limit, and again after a refresh" rewrite_warning

long_refresh() {
	board at45db161e
	noise 1 528 >image
	put 0-14 $SYS/refresh_sectors &
	sleep 1
	dd if=image of=/dev/mtd0 bs=528 seek=4095
	kill -KILL $!
	wait $! || true
	[ "$(sim erases)" -gt 1 ]
	[ "$(sim erases)" -lt 256 ]
}
check "a long refresh lets a writer in, and can be killed" long_refresh

allocations() {
	put "" $TRACE/trace
	put "kmalloc kfree kmem_cache_alloc kmem_cache_free" $TRACE/set_event
	"$@"
	put 0 $TRACE/events/enable
}

# What the driver and devm allocate during a probe, less what they free again.
memory() {
	board at45db641e
	unbind
	put 16384 $TRACE/buffer_size_kb
	allocations bind
	bytes=$(held_bytes 'dataflash|devm|bitmap')
	echo "# the driver holds $bytes bytes for an AT45DB641E"
	[ "$bytes" -gt 16384 ]
	[ "$bytes" -lt 65536 ]

	noise 1 20000 >image
	allocations flashcp image /dev/mtd0
	says "call_site=mtd_kmalloc_up_to" cat $TRACE/trace
	is "$(grep -c 'call_site=[^ ]* \[dataflash\]' $TRACE/trace)" 0
}
check "under 64 KiB a chip, and nothing a request" memory

finish
