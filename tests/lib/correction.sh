# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What correction.sh, ageing.sh and wearing.sh share: a small UBIFS in the last four
# sectors of an AT45DB161E, which are mtd1. It has no journal, so that its pages can grow old.

FIRST_PAGE=3072

small_board() {
	board "$1 mem_too=1" ubi_start_sector=$((FIRST_PAGE / 256)) journal=0
}

new_ubifs() {
	attach_ubi 1
	mount -o remount,compr=none /mnt
}

ubifs_on() {
	small_board "$1"
	new_ubifs
}

# reopen: mount it again after a power cycle.
reopen() {
	unload && reboot_chip && ubiattach -m 1 -d 0 && sh -e /manual/mount-checked
}

# churn SEED BYTES: replace a file.
churn() {
	noise "$1" "$2" | dd of=/mnt/hot bs=4096 conv=fsync 2>/dev/null
}

write_cold_files() {
	for n in 1 2 3 4; do
		noise $n 16000 >/mnt/cold$n
	done
	sync
}

whole_cold_files() {
	for n in 1 2 3 4; do
		noise $n 16000 | cmp -s - /mnt/cold$n && echo $n
	done | wc -l
}

read_only() {
	cat /sys/class/ubi/ubi0/ro_mode
}

# cycles PAGE: how often it has been erased.
cycles() {
	sed -n "$(($1 + 1)) { s/.* //p; q }" "$SIM/pages"
}

# start_healthd: until the case ends, it looks at one erase block a second.
start_healthd() {
	sh -c "exec $(cat /manual/ubihealthd)" &
	healthd=$!
	trap 'kill $healthd; wait $healthd || true' EXIT
}

# UBI and UBIFS have much to say about bad pages.
dmesg -n 3
