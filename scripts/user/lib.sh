# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# What make run, make shell and make unpack share: setting a guest up, and learning how it ended.

STATUS_CUT=122
STATUS_REBOOT=123
STATUS_TIMEOUT=124
STATUS_FAILED=125

# shellcheck source=scripts/vm/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../vm/lib.sh"
# shellcheck source=scripts/user/options.sh
. "$TOP/scripts/user/options.sh"
# shellcheck source=scripts/user/describe.sh
. "$TOP/scripts/user/describe.sh"
# shellcheck source=scripts/user/image.sh
. "$TOP/scripts/user/image.sh"
# shellcheck source=scripts/user/files.sh
. "$TOP/scripts/user/files.sh"

# However this program ends, its status is RESULT, so no mishap can pass for the script's own.
RESULT=$STATUS_FAILED STATUS_FILE='' QEMU_JOB=''

leave() {
	set +e
	[[ -z $QEMU_JOB ]] || kill "$QEMU_JOB"
	rm -rf "$SCRATCH"
	[[ -z $STATUS_FILE ]] || echo "$RESULT" >"$STATUS_FILE" || RESULT=$STATUS_FAILED
	exit "$RESULT"
}

SCRATCH=$(mktemp -d) || exit $STATUS_FAILED
trap leave EXIT
trap exit INT
export TMPDIR=$SCRATCH

# Files that the guest has beside the usual ones.
EXTRA=$SCRATCH/extra

note() {
	echo "note: $*" >&2
}

# tell_guest NAME VALUE: set a variable of guest-main.
tell_guest() {
	echo "$1='${2//\'/\'\\\'\'}'" >>"$EXTRA/etc/options"
}

# Debian's kernel lacks the parser of mtdparts=, so that is built from its source.
build_parser() {
	local dir=$1 file=linux-source-$KVERSION/drivers/mtd/parsers/cmdlinepart.c

	mkdir -p "$dir"
	if [[ -d $KSRC ]]; then
		cp "$CACHE/$file" "$dir"
	else
		unpack amd64 "$SCRATCH/source" "linux-source-$KVERSION"
		tar -xOf "$SCRATCH/source/usr/src/linux-source-$KVERSION.tar.xz" --occurrence "$file" \
			>"$dir/cmdlinepart.c"
	fi
	echo 'obj-m := cmdlinepart.o' >"$dir/Kbuild"
	"${KMAKE[@]}" -C "$KBUILD" M="$dir"
}

stage_parser() {
	[[ -e $1/cmdlinepart.ko ]] || step "Building the kernel's parser of mtdparts=" build_parser "$1"
	cp "$1/cmdlinepart.ko" "$EXTRA/lib"
}

# set_up: check the options, and make all that boot_guest needs. JFFS2_AT is set if the
# chip has no partitions, and a JFFS2 on it would erase what lies before it.
set_up() {
	local name

	mkdir -p "$EXTRA"/{bin,etc,lib}
	check_image "${OPTION[IMAGE]}" "${OPTION[SAVE]}"
	describe
	read_faults
	CHIP=$SCRATCH/chip CONSOLE=${OPTION[LOG]:-$SCRATCH/console} TIMEOUT=${OPTION[TIMEOUT]}
	unset DTB REALTIME
	load_image "${OPTION[IMAGE]}"
	JFFS2_AT=$(reported 'select(.board.mtds[0].mtdparts == "") |
		[.contents[] | select(.partition == 0 and .type != "blank")] |
		select(.[0].type != "jffs2") | first(.[] | select(.type == "jffs2")).offset')
	[[ -z ${OPTION[OUT]} ]] || { mkdir -p "${OPTION[OUT]}" && [[ -w ${OPTION[OUT]} ]]; } ||
		die "OUT must be a directory that you can write, and ${OPTION[OUT]} is none"

	use_lane stock-6.12
	need "${PACKAGES[@]}"
	stage_files
	prepare_guest
	check_setting_names "$WORK/src/dataflash.ko"
	[[ -z $PARTITIONS ]] || locked "$KROOT/cmdlinepart" stage_parser "$KROOT/cmdlinepart"

	cp "$TOP/scripts/user/guest-main" "$EXTRA/main"
	cp "$TOP"/scripts/user/{power-cut,guard-jffs2} "$EXTRA/bin"
	for name in CUT SEED; do
		tell_guest $name "${OPTION[$name]}"
	done
	tell_guest OUT "${OPTION[OUT]:+/out}"
	tell_guest CHIPS "$CHIPS"
	tell_guest FAULTS "${FAULTS[*]}"
	tell_guest MUST_FIT "$MUST_FIT"
	tell_guest PARTITIONS "$PARTITIONS"
	say "Booting an $CHIPS in the $(reported .board.layout) layout"
}

# boot_guest [QEMU-OPTION...]: the guest tells of its progress on a second serial port.
boot_guest() {
	local line="quiet run=/main dataflash_sim.chips=$CHIPS" name

	# mtd_dataflash gives the controller buffers that are not safe for DMA.
	line+=" dataflash_sim.pio=1"
	[[ -z ${OPTION[OUT]} ]] ||
		set -- "$@" -fsdev "local,id=out,security_model=none,path=${OPTION[OUT]//,/,,}" \
			-device virtio-9p-pci,fsdev=out,mount_tag=out,ioeventfd=off

	for name in "${!SETTING[@]}"; do
		line+=" dataflash.$name=${SETTING[$name]}"
	done
	archive "$EXTRA" | cat "$INITRD" - >"$SCRATCH/initrd"
	INITRD=$SCRATCH/initrd

	# The files are in memory twice while they are unpacked, in a file system that may fill half.
	RAM_MIB=$((RAM_MIB + 5 * $(stat -c %s "$INITRD") / 2 ** 20))
	boot "$line" -serial "file:$SCRATCH/events" "$@"
}

# event NAME: what the guest has told under that name. It fails if there is nothing.
event() {
	sed -n "s/\r//; /^$1 /{s///p;q}" "$SCRATCH/events" | grep .
}

# logged PATTERN: the kernel's messages that start like that.
logged() {
	tr -d '\r' <"$CONSOLE" | grep -aoP "\[ *[\d.]+\] \K($1).*"
}

# crashed CAUSE: show the last that was heard of the guest, and fail.
crashed() {
	if [[ -e $SCRATCH/qemu ]]; then
		tr -d '\r' <"$SCRATCH/qemu" | tail -n 60 >&2
	fi
	die "$1$UNSAVED"
}

# wind_up QEMU-STATUS: set ENDING to finished, power-cut, reboot or quit, and save the chip.
# Any other ending is a failure, and leaves the image alone.
wind_up() {
	local last

	UNSAVED=
	((!OPTION[SAVE])) || UNSAVED="; ${OPTION[IMAGE]} is unchanged"
	if (($1 == 124)); then
		RESULT=$STATUS_TIMEOUT
		die "the guest was still running after TIMEOUT=$TIMEOUT seconds$UNSAVED"
	fi
	(($1 == 0)) || crashed "QEMU failed"
	! event error >/dev/null || die "$(event error)$UNSAVED"

	last=$(logged 'Kernel panic|reboot: |dataflash_sim: the power was cut' | tail -n 1 || true)
	[[ $last != Kernel* ]] || crashed "the guest crashed: $last"
	event ready >/dev/null || crashed "the guest did not start"
	case $last in
	dataflash_sim*)
		ENDING=power-cut
		say "T${last#dataflash_sim: t}"
		;;
	reboot*)
		ENDING=finished
		event status >/dev/null || { ENDING=reboot && say "The guest was rebooted or switched off"; }
		;;
	*)
		# The user of a shell can end QEMU with a key, or from its monitor.
		ENDING=quit
		[[ $(tail -n 2 "$CONSOLE" | tr -d '\0') =~ QEMU:\ Terminated|\(qemu\) ]] ||
			crashed "the guest stopped without a word"
		;;
	esac

	logged 'dataflash_sim: (VIOLATION|weak)' | sed 's/^/note: /' >&2 || true
	((!OPTION[SAVE])) || save_image "${OPTION[IMAGE]}"
}

# run_script: run SCRIPT in the guest that has been set up, and set RESULT.
run_script() {
	local ports streams fd status

	# Standard output and error that go to one place share a port, and so keep their order.
	ports=(-device "virtio-serial-pci,ioeventfd=off")
	streams=(1 2)
	[[ ! /dev/stdout -ef /dev/stderr ]] || streams=(1)
	for fd in "${streams[@]}"; do
		ports+=(-chardev "file,id=fd$fd,path=${SCRATCH//,/,,}/fd$fd"
			-device "virtserialport,nr=$fd,chardev=fd$fd")
		touch "$SCRATCH/fd$fd"
	done
	tell_guest STREAMS "${streams[*]}"

	# QEMU writes to files, since at its end it would drop what a slow reader has not taken.
	boot_guest "${ports[@]}" </dev/null &>"$SCRATCH/qemu" &
	QEMU_JOB=$!
	for fd in "${streams[@]}"; do
		tail -c +1 -f -s 0.1 --pid=$QEMU_JOB "$SCRATCH/fd$fd" >&"$fd" &
	done
	status=0
	wait $QEMU_JOB || status=$?
	QEMU_JOB=
	wait

	wind_up $status
	case $ENDING in
	finished) RESULT=$(event status) ;;
	power-cut) RESULT=$STATUS_CUT ;;
	reboot) RESULT=$STATUS_REBOOT ;;
	esac
}
