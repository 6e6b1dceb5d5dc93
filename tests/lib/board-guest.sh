# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Appended to tests/lib/guest.sh on an emulated board, so that its scenarios run there unchanged.
# The chip is QEMU's, not dataflash_sim's.

# skip REASON: end the case. check reports it as passed, so the reason is printed first,
# where tests/harness/test-board finds it.
skip() {
	echo "# skipped: $1"
	exit 0
}

sim() {
	chip-control state | sed -n "s/^$1 //p" | grep .
}

put() {
	if [ "$2" = "$SIM/wp" ]; then
		chip-control "wp $1"
	else
		echo "$1" >"$2"
	fi
}

# new_chip PART: with no driver loaded.
new_chip() {
	case $1 in
	*[,\ ]*) skip "QEMU's boards have one chip, and none of dataflash_sim's options" ;;
	esac
	unload dataflash mtd_dataflash
	dmesg -c >/dev/null
	chip-control "new $1"
}

board() {
	new_chip "$1"
	shift
	modprobe dataflash "$@"
}

reboot_chip() {
	unbind
	chip-control cycle
	bind
}
