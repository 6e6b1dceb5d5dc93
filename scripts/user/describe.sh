# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# Asking dataflash-image what the options, the device tree and the image say of the board.

# image_tool ARGUMENT...: it is built in the cache, where no cross build can have been.
image_tool() {
	local dir

	dir=$CACHE/dataflash-image/$(digest <<<"$TOP")
	need make gcc libc6-dev libfdt-dev zlib1g-dev jq
	locked "$dir" make -s -C "$TOP/tools/dataflash-image" O="$dir" CC=gcc >&2
	"$dir/dataflash-image" "$@"
}

# ask ARGUMENT...: run the tool, and end with its error in the words of this command line.
ask() {
	image_tool "$@" 2>"$SCRATCH/errors" ||
		die "$(sed 's/^dataflash-image: //; s/--\(part\|layout\|mtdparts\)\b/\U\1/g' "$SCRATCH/errors")"
}

# reported FILTER: that part of the tool's last report.
reported() {
	jq -r "$1" "$SCRATCH/report.json"
}

# board_options: fill BOARD with what is known of the board so far.
board_options() {
	local name

	BOARD=()
	for name in DTB PART MTDPARTS; do
		BOARD+=(${OPTION[$name]:+"--${name,,}=${OPTION[$name]}"})
	done
	for name in layout ubi_start_sector; do
		BOARD+=(${SETTING[$name]:+"--${name//_/-}=${SETTING[$name]}"})
	done
	[[ ${SETTING[journal]-} != 1 ]] || BOARD+=(--journal)
	[[ ${SETTING[journal]-} != 0 ]] || BOARD+=(--no-journal)
}

# guess_board: take what the user has not said from the contents of IMAGE.
guess_board() {
	local name value

	ask inspect --json ${OPTION[PART]:+"--part=${OPTION[PART]}"} "${OPTION[IMAGE]}" \
		>"$SCRATCH/report.json"
	: "${OPTION[PART]:=$(reported .part)}" "${GUESSED_PAGE:=$(reported .page_size)}"
	: "${OPTION[MTDPARTS]:=$(reported '[.advised.mtds[] | select(.mtdparts != "") |
		"\(.name):\(.mtdparts)"] | join(";")')}"
	while read -r name value; do
		: "${SETTING[${name#dataflash.}]:=$value}"
	done < <(pairs "$(reported .advised.parameters)")
}

# describe: set PART, with its PAGES and native PAGE size; PAGE_IN_EFFECT; and PARTITIONS, the
# value of mtdparts= for the guest, whose chip is spi0.0. Add the settings of DTB.
describe() {
	local image=${OPTION[IMAGE]} name value

	[[ ${OPTION[DTB]} ]] || : "${OPTION[PART]:=at45db161e}"
	board_options
	BOARD+=(${GUESSED_PAGE:+"--page-size=$GUESSED_PAGE"})
	if [[ ! -e $image ]]; then
		image=$SCRATCH/blank
		ask build "${BOARD[@]}" -o "$image"
	fi
	ask inspect --json "${BOARD[@]}" "$image" >"$SCRATCH/report.json"
	reported '.warnings[] | "note: \(.)"' >&2

	# The simulator tells an AT25PE from the AT45DB part whose ID it sends.
	PART=$(reported .part)
	[[ ! ${OPTION[PART],,} =~ 25pe[0-9]{2} ]] || PART=at${BASH_REMATCH[0]}
	read -r _ PAGES PAGE _ < <(list_parts | grep "^$PART ")
	PAGE_IN_EFFECT=$(reported .page_size)
	PARTITIONS=$(reported '[.board.mtds[] | select(.mtdparts != "") |
		"\(.name | sub("^[^-]*"; "spi0.0")):\(.mtdparts)"] | join(";")')
	[[ $PARTITIONS != *'"'* ]] || die "the kernel's mtdparts= can have no label with a quote"

	[[ ${OPTION[DTB]} ]] || return 0
	while read -r name value; do
		SETTING[${name#dataflash.}]=$value
	done < <(pairs "$(reported .board.parameters)")
}
