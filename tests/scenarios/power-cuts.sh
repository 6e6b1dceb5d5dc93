# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Power cuts under JFFS2 and UBIFS; see tests/programs/workload.c. make soak sets cuts, seed and only.
#
# Debian's kernel lacks the fixes for JFFS2, so a loss there need not be the driver's fault.
#
# lanes: x86 (stock-6.12)

. /tests/lib/guest.sh

# survives FS MTD CHIP PARAMETER...: the journal is on, which means nothing to a NOR part.
survives() {
	local fs=$1 n=$2 chip=$3 neighbour=

	shift 3
	case $1 in
	boot_size=*)
		chip="$chip $1" neighbour=/dev/mtd1
		shift
		;;
	esac
	board "$chip mem_too=1" journal=1 "$@"
	[ ! -e $SYS/journal ] || is "$(cat $SYS/journal)" 1
	put "${oddities:-0}" $SIM/oddities
	[ "$fs" != ubifs ] || attach_ubi "$n"
	unload
	workload "$fs" "$n" "${cuts:-10}" "${seed:-1}" $neighbour ||
		fail "$(dmesg | grep -i error | tail -n 12)"
}

# After a cut the file systems have much to say.
dmesg -n 3
[ -e /dev/ubi_ctrl ] || modprobe ubi

# boot_size leaves a second partition of 64 pages, between the file system and the journal.
n=0
while read -r config; do
	n=$((n + 1))
	# shellcheck disable=SC2086 # it holds several words
	[ "${only:-$n}" != $n ] || check "$config" survives $config
done <<-END
	jffs2 0 at45db161e layout=page ubi_start_sector=2
	ubifs 1 at45db161e ubi_start_sector=11 bad_blocks=1
	jffs2 0 at45db081e layout=block ubi_start_sector=4
	ubifs 1 at45db081d ubi_start_sector=7
	jffs2 0 at45db021d boot_size=244992 layout=block
	ubifs 0 at45db041d boot_size=491520 layout=ubi
	jffs2 0 at25dl161 ubi_start_sector=3
	ubifs 1 at25dl161 ubi_start_sector=20
	jffs2 0 at45db161e layout=byte ubi_start_sector=2
	jffs2 0 at45db021e boot_size=244992 layout=byte
END

finish
