# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# Having dataflash-image fill in the options, from a device tree or from a dump.

# image_tool ARGUMENT...: it is built in the cache, where no cross build can have been.
image_tool() {
	local dir

	dir=$CACHE/dataflash-image/$(digest <<<"$TOP")
	need make gcc libc6-dev libfdt-dev zlib1g-dev binutils
	locked "$dir" make -s -C "$TOP/tools/dataflash-image" O="$dir" CC=gcc >&2
	"$dir/dataflash-image" "$@"
}

# has_records IMAGE: it is in Intel HEX or S-records.
has_records() {
	[[ -f $1 ]] && head -c 300 "$1" | LC_ALL=C tr -d '\357\273\277 \t' | LC_ALL=C tr '\0\r' '?\n' |
		LC_ALL=C grep -a -m 1 . | LC_ALL=C grep -qaiE '^[:s][0-9a-f]{9,}$'
}

# given_setting NAME: print its value in SETTINGS, if it is there.
given_setting() {
	pairs "${OPTION[SETTINGS]}" | sed 's/^dataflash\.//; s/-/_/g' | sed -n "s/^$1 //p"
}

# board_options: fill BOARD with what the user has said of the board, for dataflash-image.
board_options() {
	local layout=${OPTION[LAYOUT]:-$(given_setting layout)} sector

	sector=$(given_setting ubi_start_sector)
	BOARD=(${OPTION[DTB]:+--dtb "${OPTION[DTB]}"} ${OPTION[PART]:+--part "${OPTION[PART]#atmel,}"})
	[[ ${OPTION[DTB]} ]] || return 0
	BOARD+=(${layout:+--layout "$layout"} ${sector:+--ubi-start-sector "$sector"})
}

# reported HEADING: the text of that line in the tool's report.
reported() {
	sed -n "s/^$1: *//p" "$SCRATCH/report"
}

# describe: complete PART, LAYOUT, SETTINGS and MTDPARTS from DTB, or else from the contents of
# IMAGE. The tool's report is left in SCRATCH.
describe() {
	local image=${OPTION[IMAGE]} part line

	board_options
	if [[ ! -e $image ]]; then
		image=$SCRATCH/blank
		image_tool build "${BOARD[@]}" -o "$image" 2>"$SCRATCH/report" ||
			die "$(sed 's/--part/PART/' "$SCRATCH/report")"
	fi
	image_tool inspect "${BOARD[@]}" "$image" >"$SCRATCH/report" 2>&1 ||
		die "$(sed 's/--part/PART/' "$SCRATCH/report")"

	read -r _ part _ DUMP_PAGE _ < <(reported Options)
	: "${OPTION[PART]:=$part}"
	line=$(reported Kernel)
	[[ $line != *' mtdparts='* ]] || : "${OPTION[MTDPARTS]:=${line#* mtdparts=}}"

	# A property goes before a parameter, and what the user says before a guess.
	line=${line%% mtdparts=*}
	if [[ ${OPTION[DTB]} ]]; then
		OPTION[SETTINGS]+=" $line"
	else
		OPTION[SETTINGS]="$line ${OPTION[LAYOUT]:+layout=${OPTION[LAYOUT]}} ${OPTION[SETTINGS]}"
	fi
	DESCRIBED=yes
}
