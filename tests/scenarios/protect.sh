# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Protection and provisioning with mtd-utils, and the manual's recipes.
#
# lanes: x86 arm stock-5.10 stock-newest

. /tests/lib/guest.sh

noise 1 20000 >boot.img
noise 2 64 >otp.bin
noise 3 20000 >boot-new.img

factory() {
	board "$1"
	flashcp boot.img /dev/mtd0
	flash_otp_write -u /dev/mtd0 0 <otp.bin
	echo y | flash_otp_lock -u /dev/mtd0 0 64
	put "0 permanently" $SYS/locked_down_sectors
	[ "$3" = no-freeze ] || put "1 permanently" $SYS/lockdown_frozen
	reboot_chip

	holds /dev/mtd0 boot.img
	is "$(cat $SYS/locked_down_sectors)" "$2"
	is "$(cat $SYS/lockdown_frozen 2>/dev/null)" "$([ "$3" = no-freeze ] || echo 1)"
	says "[locked]" flash_otp_info -u /dev/mtd0
	cmp otp.bin /sys/bus/nvmem/devices/user-otp*/nvmem
	refuses "Read-only file system" flashcp boot-new.img /dev/mtd0
	logged "is locked down"
	refuses "Read-only file system" flash_otp_write -u /dev/mtd0 0 <otp.bin
	refuses "Operation not permitted" flash_unlock /dev/mtd0
	holds /dev/mtd0 boot.img
}
for part in at45db021e at45db041e at45db081e at45db161e at45db321e at45db641e; do
	check "OTP, lockdown and freeze on $part" factory $part "0a 0b" freeze
done
for part in at45db011d at45db041d; do
	check "OTP and lockdown on $part" factory $part "0a 0b" no-freeze
done
check "OTP, lockdown and freeze on at25dl161" factory at25dl161 0 freeze

otp_tools() {
	board at45db161e
	says "[unlocked]" flash_otp_info -u /dev/mtd0
	says "size = 64 bytes  [locked]" flash_otp_info -f /dev/mtd0
	is "$(flash_otp_dump -f /dev/mtd0 | sed -n 's/^0x....://p' | tr -d ' \n')" "$(cat $SYS/unique_id)"
	echo y | refuses "Invalid argument" flash_otp_lock -u /dev/mtd0 0 64
	noise 1 65 | refuses "No space left" flash_otp_write -u /dev/mtd0 0
	is "$(sim irreversible)" 0
}
check "a mistake with the OTP tools leaves the area unprogrammed" otp_tools

update() {
	board "$1"
	flashcp boot.img /dev/mtd0
	sh -e "/manual/$2"
	refuses "Read-only file system" flashcp boot-new.img /dev/mtd0
	logged "is protected"
	cycles=$(sim protect_cycles)

	dataflash-ctl write /dev/mtd0 boot-new.img
	holds /dev/mtd0 boot-new.img
	says "status: locked" flash_lock -i /dev/mtd0 0 1
	is "$(sim protect_cycles)" "$cycles"
}
check "an update of a protected AT45" update at45db161e protect-at45
check "an update of a protected AT26" update at26df161 protect-nor

# Update tools unlock and lock around each erase block. To them, "not supported"
# means that the chip has no locking.
around_each_block() {
	board at45db161e layout="$1"
	put "0a 1" $SYS/protected_sectors
	size=$(mtd 0 erasesize)
	for block in 0 1 2; do
		says "status: unlocked" flash_lock -i /dev/mtd0 $((block * size)) 1
		flash_unlock /dev/mtd0 $((block * size)) 1
		flash_erase -q /dev/mtd0 $((block * size)) 1
		refuses "not supported" flash_lock /dev/mtd0 $((block * size)) 1
	done

	is "$(cat $SYS/protection_enabled $SYS/protected_sectors | xargs)" "0 0a 1"
	is "$(sim protect_cycles)" 1
	is "$(dmesg | grep -c 'write 1 to protection_enabled')" 0

	# A lock that follows no unlock of those bytes is meant, and gets the hint once.
	refuses "not supported" flash_lock /dev/mtd0 0 1
	refuses "not supported" flash_lock /dev/mtd0 0 1
	is "$(dmesg | grep -c 'write 1 to protection_enabled')" 1
}

# one_block DEVICE SIZE: open and close the tenth erase block, a part of a protected sector.
one_block() {
	cycles=$(sim protect_cycles)
	flash_unlock "$1" $(($2 * 9)) 1
	says "status: unlocked" flash_lock -i "$1" $(($2 * 9)) 1
	says "status: locked" flash_lock -i "$1" $(($2 * 10)) 1
	mtd_debug erase "$1" $(($2 * 9)) "$2"
	refuses "Read-only file system" mtd_debug erase "$1" $(($2 * 10)) "$2"

	flash_lock "$1" $(($2 * 9)) 1
	refuses "Read-only file system" mtd_debug erase "$1" $(($2 * 9)) "$2"
	is "$(sim protect_cycles)" "$cycles"
}

whole_sectors() {
	board at45db161e layout="$1" ubi_start_sector="$2" protect=1
	flash_lock /dev/mtd"$3"
	is "$(cat $SYS/protected_sectors)" "$4"
	says "status: locked" flash_lock -i /dev/mtd"$3"
	if [ "$1" != sector ]; then
		one_block /dev/mtd"$3" "$(mtd "$3" erasesize)"
		is "$(cat $SYS/protected_sectors)" "$4"
	fi
	flash_unlock /dev/mtd"$3"
	is "$(cat $SYS/protected_sectors)" ""
}

for layout in page block sector ubi; do
	check "an update tool's locking changes nothing, $layout" around_each_block $layout
done
for layout in page block sector; do
	check "flash_lock on the boot area, $layout" whole_sectors $layout 2 0 "0a 0b 1"
done
check "flash_lock on the UBI area" whole_sectors page 13 1 "13 14 15"
check "flash_lock in the ubi layout" whole_sectors ubi 0 0 "0a 0b $(seq 15 | xargs)"

register_wear() {
	local n

	board at45db161e
	put 1 $SIM/wp
	for n in $(seq 16); do
		refuses "not permitted" put 1 $SYS/protected_sectors
	done
	put 0 $SIM/wp
	for n in $(seq 16); do
		is "$(dmesg | grep -F "rewritten")" ""
		put $((n % 2 + 1)) $SYS/protected_sectors
	done
	logged "has been rewritten 16 times"
	is "$(sim protect_cycles)" 16
}
check "a warning of the protection register's wear, which WP's refusals do not count for" \
	register_wear

# Each row of the manual's table against the driver's own.
sector_table() {
	grep '^at' /manual/sectors | while read -r part page last a b n; do
		[ $((page & (page - 1))) != 0 ] || [ "${part#at45}" = "$part" ] || part=$part:binary
		board "$part"
		is "$(awk -v split0="$a" 'NR > 1 { name = $1; size = $3 - $2 + 1 }
			NR == 2 || NR == 3 { range[NR] = split0 == "-" ? "-" : $2 "-" $3 }
			END { print name, range[2], range[3], size }' $DEBUG/sectors)" "$last $a $b $n"
	done
}
check "the manual's table of sectors" sector_table

finish
