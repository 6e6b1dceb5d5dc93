# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# Reading and checking the options of make run, and of the other commands that boot a guest.

OPTIONS=(SCRIPT FILES IMAGE SAVE PART LAYOUT SETTINGS MTDPARTS CUT SEED FAULTS TIMEOUT STATUS LOG
	DTB OUT)
declare -A OPTION SETTING

tidy() {
	tr -d '[:space:]' <<<"${1,,}"
}

# one_of WORD CHOICE...
one_of() {
	[[ " ${*:2} " == *" $1 "* && $1 != *' '* ]]
}

# number NAME TEXT MIN MAX: print it in decimal.
number() {
	local text value=-1

	text=$(tidy "$2")
	[[ ! $text =~ ^[0-9]{1,12}$ ]] || value=$((10#$text))
	[[ ! $text =~ ^0x[0-9a-f]{1,12}$ ]] || value=$((text))
	((value >= $3 && value <= $4)) || die "$1 is '$2': give a number from $3 to $4"
	echo "$value"
}

# boolean NAME TEXT: print 0 or 1.
boolean() {
	case $(tidy "$2") in
	1 | y | yes | on | true) echo 1 ;;
	0 | n | no | off | false) echo 0 ;;
	*) die "$1 is '$2': give 1 or 0" ;;
	esac
}

# pairs TEXT: print "name value" for each name=value in a list. A name alone has the value 1.
pairs() {
	tr -s ',;[:space:]' ' ' <<<"${1,,}" | sed 's/ \?= \?/=/g' | tr ' ' '\n' |
		sed '/^$/d; /=/!s/$/=1/; s/=/ /'
}

# check_output NAME: that option's file can be written, and is none of the others.
check_output() {
	local file=${OPTION[$1]} other

	for other in "${OPTION[SCRIPT]}" "${OPTION[DTB]}" "${OPTION[IMAGE]}"{,.regs}; do
		[[ -z $other || ! $file -ef $other &&
			$(realpath -m -- "$file") != "$(realpath -m -- "$other")" ]] ||
			die "$1 would overwrite $other"
	done
	{ : >"$file"; } 2>/dev/null || die "cannot write $1, $file"
}

# read_options DEFAULT... -- ARGUMENT...: fill OPTION from NAME=value. An empty value is none.
read_options() {
	local argument name value unknown

	for name in "${OPTIONS[@]}"; do
		OPTION[$name]=
	done
	for argument in SEED=1 "$@"; do
		name=${argument%%=*} value=${argument#*=}
		if [[ $argument == *=* ]] && one_of "${name^^}" "${OPTIONS[@]}"; then
			[[ -z $value ]] || OPTION[${name^^}]=$value
		elif [[ $argument != -- ]]; then
			unknown=$argument
		fi
	done

	# Not every shell expands a ~ after an =. With a directory, no path looks like an option.
	for name in SCRIPT FILES IMAGE STATUS LOG DTB OUT; do
		value=${OPTION[$name]/#\~\//$HOME/}
		[[ -z $value || $value == /* ]] || value=$PWD/${value#./}
		OPTION[$name]=$value
	done
	[[ -z ${OPTION[STATUS]} ]] || check_output STATUS
	STATUS_FILE=${OPTION[STATUS]}
	[[ -z ${unknown-} ]] || die "no option '$unknown': give NAME=value, for ${OPTIONS[*]}"
	[[ -z ${OPTION[LOG]} ]] || check_output LOG

	OPTION[SAVE]=$(boolean SAVE "${OPTION[SAVE]}")
	OPTION[SEED]=$(number SEED "${OPTION[SEED]}" 0 4294967295)
	OPTION[TIMEOUT]=$(number TIMEOUT "${OPTION[TIMEOUT]}" 0 1000000)
	[[ -z ${OPTION[CUT]} ]] || OPTION[CUT]=$(number CUT "${OPTION[CUT]}" 1 2147483647)
	read_settings

	# Partitions that come from elsewhere may be cut short by a new journal, as on a board.
	MUST_FIT=${OPTION[MTDPARTS]:+yes}
}

# read_settings: fill SETTING with the driver's parameters. The driver judges their values.
read_settings() {
	local name value=${OPTION[SETTINGS],,} layout
	local -A properties=([enable_protection]=protect [auto_refresh]=refresh [verify_writes]=verify
		[idle_power_down]=power_down)

	while read -r name value; do
		name=${name#dataflash.}
		name=${name//-/_}
		[[ $name$value =~ ^[a-z0-9_-]+$ && $value ]] || die "$name is '$value': give one word"
		[[ $value != [0-9]* ]] || value=$(number "$name" "$value" 0 65535)
		[[ $name != journal || $value == auto ]] || value=$(boolean "$name" "$value")
		SETTING[${properties[$name]-$name}]=$value
	done < <(pairs "${value//atmel,/}")

	layout=$(tidy "${OPTION[LAYOUT]}")
	[[ -z $layout || ${SETTING[layout]=$layout} == "$layout" ]] ||
		die "LAYOUT is $layout, but SETTINGS has layout=${SETTING[layout]}"
}

# check_setting_names MODULE: the kernel would ignore a parameter that the driver lacks.
check_setting_names() {
	local name names

	mapfile -t names < <(modinfo -F parm "$1" | cut -d : -f 1 | sort)
	for name in "${!SETTING[@]}"; do
		one_of "$name" "${names[@]}" || die "no setting '$name': choose from ${names[*]}"
	done
}

# read_faults: fill FAULTS with name=value, for the simulator's files.
read_faults() {
	local name value given=()
	local -A greatest=([bad_page]=$((PAGES - 1)) [flip]=$((8 * PAGES * PAGE - 1))
		[stuck_page]=$((PAGES - 1)) [stuck_byte]=$((PAGE - 1)) [stuck_low]=255 [stuck_high]=255
		[wp]=1 [slowest]=1 [rewrite_limit]=4294967295 [endurance]=4294967295 [swapped]=1
		[loose_si]=4294967295 [loose_so]=4294967295 [max_hz]=4294967295 [max_transfer]=4294967295)

	FAULTS=()
	while read -r name value; do
		name=${name//-/_}
		case ${greatest[$name]-} in
		'') die "no fault '$name': choose from $(printf '%s\n' "${!greatest[@]}" | sort | xargs)" ;;
		1) value=$(boolean "$name" "$value") ;;
		*) value=$(number "$name" "$value" 0 "${greatest[$name]}") ;;
		esac
		[[ $name == flip ]] || ! one_of "$name" "${given[@]}" || die "FAULTS can have only one $name"
		given+=("$name")
		FAULTS+=("$name=$value")
	done < <(pairs "${OPTION[FAULTS]}")

	if [[ ${given[*]} == *stuck_* ]]; then
		[[ ${given[*]} == *stuck_page* && ${given[*]} =~ stuck_(low|high) ]] ||
			die "a stuck bit needs stuck_page, and stuck_low or stuck_high"
	fi
}
