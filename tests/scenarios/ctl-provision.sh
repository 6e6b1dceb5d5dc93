# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-ctl provision. tests/boots/rootfs.sh runs it on the tutorial's board.
#
# lanes: x86 arm
# cmdline: mtdparts=spi0.0-AT45DB021B:67584(boot)ro,2112(env),-(data);spi0.0-at45db021d:65536(boot)ro,-(data);spi0.0-AT45DB011B:33792(boot)ro,-(data);spi0.0-at45db011d:32768(boot)ro,-(data);spi0.0-at25dl161:64k(boot)ro,-(data)

. /tests/lib/guest.sh

noise 1 20000 >boot.img
noise 2 20000 >other.img
noise 3 64 >otp.bin
ALL="--image boot=boot.img --mac 02:00:5e:10:00:01 --serial SN-1 --protect boot --lock-down boot"
OTP=02005e100001534e2d31$(printf %0108d 0)

# provision "OPTION..."
provision() {
	# shellcheck disable=SC2048,SC2086 # they hold several words
	dataflash-ctl provision $*
}

counts() {
	echo "$(sim programs) $(sim erases) $(sim irreversible) $(sim protect_cycles)"
}

# reaches PART SECTORS [OPTION]
reaches() {
	board "$1"
	before=$(counts)
	says "to do, for good:  lock down sectors $2" provision "$ALL" "${3-}" --dry-run
	refuses "add --permanently" provision "$ALL" "${3-}"
	is "$(counts)" "$before"

	provision "$ALL" "${3-}" --permanently | tail -n 1 >record
	grep -F "\"unique_id\": \"$(cat $SYS/unique_id)\"" record
	grep -F "\"otp\": \"$OTP\"" record
	holds /dev/mtd0 boot.img
	is "$(cat $SYS/protected_sectors), $(cat $SYS/locked_down_sectors)" "$2, $2"
	[ -z "${3-}" ] || is "$(cat $SYS/lockdown_frozen)" 1
	refuses "Permission denied" flashcp other.img /dev/mtd0

	before=$(counts)
	provision "$ALL" "${3-}" >again
	is "$(grep -c 'to do' again) $(tail -n 1 again) $(counts)" "0 $(cat record) $before"
	changes_nothing "locked down for good" provision --image boot=other.img
	changes_nothing "already programmed with other bytes: $OTP" provision --otp otp.bin --permanently
}
check "an E part reaches the stated end, and a second run does nothing" \
	reaches at45db021e "0a 0b 1" --freeze
check "so does a D part" reaches at45db011d "0a 0b"
check "and the AT25DL161" reaches at25dl161 0 --freeze

# A cut in the OTP's one program cannot be mended, so those come before it.
resumes() {
	for cut in 3 60; do
		board at45db021e
		put $cut $SIM/cut_after
		provision "$ALL" --freeze --permanently
		reboot_chip
		is "$(cat $SYS/locked_down_sectors)" ""
		provision "$ALL" --freeze --permanently
		holds /dev/mtd0 boot.img
	done

	board at45db021e
	provision --image boot=boot.img --mac 02-00-5E-10-00-01 --serial SN-1 --permanently
	provision "$ALL" --permanently >plan
	is "$(grep -c 'already so' plan) $(cat $SYS/locked_down_sectors)" "2 0a 0b 1"
}
check "it goes on after a power cut, and from half way" resumes

# cut_protection N EARLIER: at its Nth message. Those earlier seed how the cut tears.
cut_protection() {
	put 0 $SYS/protection_enabled
	put none $SYS/protected_sectors
	put $(($1 + $2)) $SIM/cut
	for _ in $(seq "$2"); do
		cat $SYS/protection_enabled
	done
	messages=$(sim messages)
	provision --protect boot
	messages=$(($(sim messages) - messages))
	reboot_chip
	if [ "$(cat $SYS/protection_half_written)" = 1 ]; then
		half=$((half + 1))
	elif [ "$(wc -w <$SYS/protected_sectors)" = 9 ]; then
		all=$((all + 1))
	fi

	provision --protect boot
	is "$(cat $SYS/protected_sectors $SYS/protection_half_written | xargs)" "0a 0b 1 0"
}

# The register is erased and then programmed, so the last cut that tears is in the program.
protection_is_cut() {
	board at45db021e
	half=0 all=0
	cut_protection 0 0
	cut_protection 0 0
	cut=$messages
	while [ "$(sim torn)" = 0 ]; do
		cut=$((cut - 1))
		[ $cut -gt 0 ]
		cut_protection $cut 0
	done
	for earlier in 1 2 3 4 5 6; do
		cut_protection $cut $earlier
		cut_protection $((cut - 3 * earlier)) 0
	done
	echo "# $half cuts left an entry half written, and $all every sector protected"
	[ $half -gt 0 ]
	[ $all -gt 0 ]

	put 5 $SYS/protected_sectors
	provision --protect boot
	is "$(cat $SYS/protected_sectors)" "0a 0b 1 5"
}
check "a cut in --protect adds no sector, and those protected before stay" protection_is_cut

failed_image() {
	board at45db021e
	put 9 $SIM/bad_page
	refuses "Input/output error" provision "$ALL" --freeze --permanently
	is "$(sim irreversible)" 0
}
check "nothing is done for good if an image fails" failed_image

addresses() {
	board at45db021e
	for mac in 02:00:5E:10:00:01 02-00-5e-10-00-01 0200.5e10.0001 02005e100001; do
		says "$OTP" provision --mac $mac --serial SN-1 --dry-run
	done
	for mac in 02:00:5e:10:00 02:00:5e:10:00:01:02 2:0:5e:10:0:1 02:00:5e:10:00:0g; do
		changes_nothing "is no MAC address" provision --mac $mac --permanently
	done
	changes_nothing multicast provision --mac 01:00:5e:10:00:01 --permanently
	changes_nothing "may have 58 bytes" provision --serial "$(printf %059d 0)" --permanently
	changes_nothing "not text" dataflash-ctl provision --serial "$(printf 'SN-1\r')" --permanently
	changes_nothing "only once" provision --otp otp.bin --serial 1 --permanently
	changes_nothing "the OTP area has 64" provision --otp boot.img --permanently

	provision --otp otp.bin --permanently
	cmp otp.bin /sys/bus/nvmem/devices/user-otp*/nvmem
}
check "the OTP area takes an address in any usual form, or a file" addresses

# stops PART REASON OPTION...: before it writes the image.
stops() {
	board "$1"
	changes_nothing "$2" provision --image mtd0=boot.img "$3" --permanently
}
for part in at45db021d at45db642 at25pe16; do
	check "it says that it cannot lock down an $part" stops $part "cannot lock" "--lock-down mtd0"
done
check "that an AT25PE has no OTP area" stops at25pe16 "no OTP area" "--otp otp.bin"
check "that a D part cannot freeze" stops at45db011d "cannot freeze" --freeze
check "that a sector is shared" stops at45db021e "shares sector 2 with mtd2 (data)" "--protect env"
check "that a partition is blank" stops at45db011d "mtd1 (data) is blank" "--lock-down data"
check "that a file is missing" stops at45db021e 'no file "none"' "--image data=none"
check "that a label is wrong" stops at45db021e 'no partition "loader"' "--protect loader"
check "that a page size is wrong" stops at45db021e "264 or 256 bytes" "--page-size 512"

late_refusals() {
	board at45db011d journal=1
	changes_nothing "with the journal" provision --image data=boot.img --lock-down data --permanently

	board at45db011d
	mount_jffs2 1
	changes_nothing "is mounted on /mnt" provision --protect data

	board at45db021e
	put "1 permanently" $SYS/lockdown_frozen
	changes_nothing "lockdown is frozen" provision "$ALL" --permanently

	board at45db021e
	put 1 $SIM/wp
	changes_nothing "Release the WP pin" provision "$ALL" --permanently

	board at25dl161
	put 1 $SYS/protection_locked
	put 1 $SIM/wp
	changes_nothing "WP" provision "$ALL" --permanently
}
check "it checks the journal, mounts, a freeze and WP first too" late_refusals

page_size() {
	board at45db021e
	refuses 'no partition "env"' provision --page-size 256 --image env=otp.bin
	is "$(cat $SYS/page_size)" 264
	provision --page-size binary --image boot=boot.img
	is "$(cat $SYS/page_size) $(mtd 0 size)" "256 65536"
	holds /dev/mtd0 boot.img

	board at45db011d
	changes_nothing 'no partition "bot"' provision --page-size 256 --image bot=boot.img --permanently
	changes_nothing "add --permanently" provision --page-size 256 --image boot=boot.img
	refuses "Cycle the power now" provision --page-size 256 --image boot=boot.img --permanently
	reboot_chip
	provision --page-size 256 --image boot=boot.img
	holds /dev/mtd0 boot.img
	changes_nothing "cannot change to 264" provision --page-size 264 --permanently
}
check "the page size comes first, and a D part's takes a power cycle" page_size

finish
