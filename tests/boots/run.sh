# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2016
#
# make run, as a user runs it. Each boot takes seconds, so each checks many things.
#
# lanes: stock-6.12
# needs: xz-utils

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

export DATAFLASH=$TOP

# ends STATUS OPTION...: a run ends like that. Its output is in the files out and err.
ends() {
	local status=0

	"$TOP/scripts/run" "${@:2}" >out 2>err || status=$?
	[[ $status == "$1" ]] || fail "expected status $1, got $status: $(tail -n 15 out err)"
}

# told TEXT: it is in the last run's standard error.
told() {
	grep -qF -- "$1" err || fail "it did not say '$1': $(tail -n 15 err)"
}

# rejects TEXT OPTION...
rejects() {
	ends 125 SCRIPT=true.sh "${@:2}"
	told "$1"
}

mkdir build
echo true >true.sh

foreign_variables() {
	echo mine | tee log >status
	LOG=$PWD/log STATUS=$PWD/status refuses "unknown layout" \
		make -s -C "$TOP" run SCRIPT="$PWD/true.sh" LAYOUT=nand
	is "$(cat log status | xargs)" "mine mine"
}
check "make run empties no file that a variable of the environment names" foreign_variables

cat >logger.c <<'END'
#include <math.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	FILE *log = fopen(argv[1], "a");

	return !log || fprintf(log, "%.3f\n", cbrt(argc)) < 0 || fclose(log);
}
END
gcc -o build/logger logger.c -lm

by_the_manual() {
	cp manual/run-script test.sh
	bash -e manual/run >out
	is "$(cat out)" 1.260
}
check "the manual's run, with a program that needs the host's libraries" by_the_manual

awkward() {
	local dir="$PWD/it's \$(a) \"dir\", #1"

	mkdir -p "$dir/sub"
	gcc -static -o "$dir/static one" logger.c -lm
	head -c 300000 /bin/bash >"$dir/sub/data"
	blank_chip "$dir.img" 524288
	cp "$dir.img" before
	printf '\xef\xbb\xbf' >"$dir/sub/test.sh"
	sed 's/$/\r/' >>"$dir/sub/test.sh" <<-'END'
		#!/usr/bin/env bash
		setsid sleep 100000 &
		killall cat sh
		cat "$(dirname "$0")/data"
		exec >/dev/stderr
		"./static one" /dev/stdout
		cat /proc/mtd <(grep . /sys/module/dataflash/parameters/*)
		echo x >/dev/mtd0 || echo the page is bad
		echo "flipped $(head -c 257 /dev/mtd0 | tail -c 1 | xxd -p)"
		echo x >/dev/mtd1
		exit 7
	END

	! make -s -C "$TOP" run SCRIPT="$dir/sub/test.sh" FILES="$dir" IMAGE="$dir.img" \
		PART=" AT45DB041E" LAYOUT=Block STATUS="$dir.status" FAULTS="Bad_Page = 0, flip=0x840" \
		SETTINGS=$'atmel,verify-writes\ndataflash.UBI_start_sector=04 journal=Off' CUT=100 \
		MTDPARTS='mtdparts=nand:-(x);spi1.0-at45db041d:64KiB(a, b),-(c); spi1.0-at45db041d-ubi:-(d)RO' \
		>out 2>err || fail "make succeeded"
	told 1.260
	is "$(cat "$dir.status")" 7
	cmp out "$dir/sub/data"
	told 'mtd0: 00010000 00000800 "a, b"'
	told 'mtd1: 00030000 00000800 "c"'
	told 'mtd2: 00040000 00004000 "d"'
	told verify:Y
	told "the page is bad"
	told "flipped fe"
	told "note: no cut"
	told "the ubi area has no journal"
	cmp before "$dir.img"
	[[ ! -e $dir.img.regs ]]
}
check "odd names, CRLF, binary pages, settings and faults; output and status are exact" awkward

cuts_by_the_manual() {
	cp manual/run-cuts-script update.sh
	bash -e manual/run-cuts >out
	is "$(grep -c '^version [1-9]' out) $(stat -c %s cut.img)" "2 2162688"
}
check "the manual's power cuts" cuts_by_the_manual

# A NOR part programs once for each write, so the third is the one that is cut.
cut_stops_the_guest() {
	local status=0

	cat >pages.sh <<-'END'
		flash_unlock /dev/mtd0
		power-cut 3
		for page in 0 1 2 3; do
			dd if=/dev/zero of=/dev/mtd0 bs=256 seek=$page count=1 2>/dev/null
			echo out $page
			echo err $page >&2
		done
	END
	"$TOP/scripts/run" SCRIPT=pages.sh PART=at25dl161 IMAGE=nor.img SAVE=Yes &>both || status=$?
	is "$status" 122
	is "$(grep -v '^==>\|^  ' both | xargs)" "out 0 err 0 out 1 err 1"
	grep -q "cut while the chip was busy" both
	cmp -n 512 nor.img /dev/zero
	is "$(tail -c +769 nor.img | tr -d '\377' | wc -c)" 0
}
check "a cut stops the guest at once, and loses none of its output" cut_stops_the_guest

ubifs() {
	cat >ubifs.sh <<-'END'
		ubiformat -q -y /dev/mtd0
		ubiattach -m 0 && ubimkvol /dev/ubi0 -N data -m && mount -t ubifs ubi0:data /mnt
		cat /sys/bus/spi/devices/spi0.0/dataflash/journal >/mnt/synced
		sync
		echo lost >/mnt/cached
		power-cut
		echo survived
	END
	ends 122 SCRIPT=ubifs.sh PART=at45db041e LAYOUT=ubi IMAGE=ubi.img SAVE=1
	! grep survived out || fail "the script went on"
	echo 'ubiattach -m 0 >&2; mount -t ubifs ubi0:data /mnt; cat /mnt/*; kill -SEGV $$' >ubifs.sh
	ends 139 SCRIPT=ubifs.sh PART=at45db041e LAYOUT=ubi IMAGE=ubi.img
	is "$(cat out)" 1
}
check "after a cut, UBIFS has what was synced and no more; a signal is told" ubifs

released() {
	local image=$TOP/tests/released/1.0/sector part layout raw_size

	eval "$(head -n 1 "$image.txt")"
	xz -d <"$image.xz" >real.img
	xz -d <"$image.regs.xz" >link.img.regs
	chmod 640 real.img
	ln -s real.img link.img
	cp real.img before
	cp link.img.regs before.regs
	cat >look.sh <<-'END'
		echo "protected $(cat /sys/bus/spi/devices/spi0.0/dataflash/protected_sectors)"
		mount -t jffs2 -o ro mtd1 /mnt
		find /mnt -type f | sort | while read -r file; do
			echo "file $file $(md5sum <"$file" | cut -d ' ' -f 1)"
		done
		reboot -f
	END
	ends 123 SCRIPT=look.sh IMAGE=link.img SAVE=1 PART="${part%:*}" LAYOUT="$layout" \
		MTDPARTS="$raw_size,-"
	is "$(cat out)" "$(grep '^protected\|^file' "$image.txt")"
	told "The chip is saved"
	cmp real.img before
	cmp link.img.regs before.regs
	is "$(stat -c %F link.img) $(stat -c %a real.img)" "symbolic link 640"
}
check "an image and registers of release 1.0 open and are saved whole; a reboot is told" released

mishaps() {
	blank_chip kept.img 2162688
	cp kept.img before
	echo 'echo x >/dev/mtd0; echo c >/proc/sysrq-trigger' >crash.sh
	ends 125 SCRIPT=crash.sh IMAGE=kept.img SAVE=1
	told "the guest crashed: Kernel panic"
	echo 'sleep 1000000000' >hang.sh
	ends 124 SCRIPT=hang.sh IMAGE=kept.img SAVE=1 TIMEOUT=1 STATUS=status
	is "$(cat status)" 124
	cmp kept.img before
	is "$(echo kept.img*)" kept.img
}
check "a crash and a timeout fail, and save nothing" mishaps

refused_in_the_guest() {
	rejects "the driver refused the chip" SETTINGS=power_down=sometimes
	rejects "the driver refused the chip" SETTINGS=verify=maybe
	rejects "partitioning exceeds flash size" MTDPARTS='1m(a),2m(b)'
}
check "settings and partitions that do not fit the chip fail" refused_in_the_guest

# shellcheck source=scripts/user/image.sh
full_disk() (
	. "$TOP/scripts/user/image.sh"
	echo old | tee first >second
	head -c 9000 /dev/zero >big
	trap '' XFSZ
	ulimit -f 8
	refuses "nothing was changed" eval '(replace first true.sh second big)'
	is "$(cat first* second* | xargs)" "old old"
)
check "a save that fails leaves the image and its registers as they were" full_disk

mistakes() {
	blank_chip small.img 135168
	: >empty.sh
	iconv -t UTF-16 true.sh >wide.sh
	{ head -c 18 /bin/bash && printf '\x28\0'; } >arm

	ends 125
	told "as SCRIPT=file"
	rejects "no option 'SCRIPTS=x'" SCRIPTS=x
	rejects "nonesuch is none" SCRIPT=nonesuch
	rejects "empty.sh is empty" SCRIPT=empty.sh
	rejects "nor text in ASCII or UTF-8" SCRIPT=wide.sh
	rejects "is not for x86-64" SCRIPT=arm
	rejects "FILES must be a directory" FILES=true.sh
	rejects "SAVE=1 needs a file" SAVE=1
	rejects "SAVE is 'maybe'" SAVE=maybe
	rejects "no image $PWD/typo.img" IMAGE=typo.img
	rejects "no such writable directory" IMAGE=nonesuch/chip.img SAVE=1
	rejects "fits an at45db011d" IMAGE=small.img
	rejects "would overwrite" IMAGE=small.img LOG=./small.img
	refuses "another guest" flock small.img "$TOP/scripts/run" SCRIPT=true.sh IMAGE=small.img SAVE=1
	echo junk >small.img.regs
	rejects "is not a chip's registers" IMAGE=small.img PART=at45db011d
	rejects "no setting 'jornal'" SETTINGS=jornal=1
	rejects "but SETTINGS has layout=ubi" LAYOUT=page SETTINGS=layout=ubi
	rejects "CUT is '0'" CUT=0
	rejects "no fault 'fire'" FAULTS=fire
	rejects "from 0 to 4095" FAULTS=bad_page=4096
	rejects "cuts transfers short after 31 bytes" FAULTS=max_transfer=31
	rejects "needs stuck_page" FAULTS=stuck_low=1
	rejects "closing bracket" MTDPARTS='1k(a),1m(b'
	rejects "sector 99 is out of range" SETTINGS=ubi_start_sector=99
	rejects "could be any of these" PART=at45db161
	rejects "could mean this chip" MTDPARTS='nand:-(a);spi0.0:-(b)'
	rejects "no UBI start sector" MTDPARTS='-(a);-(b)'
	is "$(stat -c %s small.img)" 135168
}
check "each mistake is named" mistakes
