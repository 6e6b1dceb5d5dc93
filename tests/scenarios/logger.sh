# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# A logger beside a static file, until the busiest sector has seen more than the
# page-rewrite limit; see tests/programs/datalog.c. make test runs only the first row, which is
# the quicker. make soak sets percent and only.
#
# lanes: x86

. /tests/lib/guest.sh

STEP=250

# The operations of the busiest sector, in percent of the limit.
busiest() {
	awk 'NR > 1 && $5 > most { most = $5 } END { print int(100 * most / $7) }' $DEBUG/sectors
}

next_boot() {
	unload
	reboot_chip
	"mount_$1" 1
}

# keeps_data PERCENT FS STATIC-BYTES RECORDS-A-FILE CHIP SIM-PARAMETER PARAMETER...
#
# The file system is on mtd1, and mtd0 ends in raw data.
keeps_data() {
	local percent=$1 fs=$2 bytes=$3 per_file=$4 chip="$5 $6" records=0

	shift 6
	board "$chip mem_too=1" "$@"
	noise 2 4224 >raw
	dd if=raw of=/dev/mtd0 bs=4224 seek=$(($(mtd 0 size) / 4224 - 1))
	if [ "$fs" = ubifs ]; then
		attach_ubi 1
	else
		mount_jffs2 1
	fi
	noise 1 "$bytes" | cat >/mnt/static
	sync

	while [ "$(busiest)" -lt "$percent" ]; do
		datalog "$per_file" append $records $((records + STEP))
		records=$((records + STEP))
		[ "$(sim decayed)" = 0 ] || fail "pages have decayed after $records records"
		[ "$(cat $SYS/journal)" = 1 ] || next_boot "$fs"
	done
	echo "# $records records; the busiest sector saw $(busiest)% of the limit;" \
		"the oldest page reached $(sim oldest) of $(cat $SIM/rewrite_limit)"

	next_boot "$fs"
	noise 1 "$bytes" | cmp - /mnt/static
	tail -c 4224 /dev/mtd0 | cmp - raw
	datalog "$per_file" check $records
	is "$(sim decayed) $(cat $SYS/health)" "0 ok"
}

# Without a journal it boots now and then, and so goes on until a page decays.
loses_data() {
	set +e
	(set -e; keeps_data "$@") >lost 2>&1
	set -e
	grep "pages have decayed" lost >why || fail "no page decayed: $(cat lost)"
	echo "# $(cat why)"
}

dmesg -n 3

# JFFS2 collects garbage in each fsync, and so rewrites even its static file often enough.
# What it puts at risk is another partition in its sector, here the chip's last.
n=0
while read -r config; do
	n=$((n + 1))
	[ "${only:-1}" = $n ] || continue
	# shellcheck disable=SC2086 # it holds several words
	{
		check "$config keeps its data" keeps_data "${percent:-120}" $config journal=1
		check "$config fails without a journal" loses_data "${percent:-120}" $config journal=0
	}
done <<-END
	jffs2 5000 32 at45db041d boot_size=477312 layout=block
	jffs2 5000 32 at45db161e boot_size=2035968 layout=byte
	ubifs 100000 128 at45db161d boot_size=0 ubi_start_sector=11
END

finish
