# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2153
#
# The user's chip image, which has every page at its size in effect, and the file of
# registers beside it. The simulator gets both in CHIP and CHIP.regs, with native pages.

# repage FROM TO: copy standard input, cutting or padding each page.
repage() {
	perl -e 'my ($from, $to) = @ARGV; $/ = \$from;
		print substr($_ . "\xff" x $to, 0, $to) while <STDIN>' "$1" "$2"
}

# check_saving IMAGE: fail now rather than after the work, and keep other runs from saving to it.
check_saving() {
	local file lock

	for file in "$1" "$1.regs"; do
		[[ ! -e $file || -w $file ]] || die "cannot save to $file: it is read-only"
		[[ -w $(dirname "$(realpath -m "$file")") ]] ||
			die "cannot create $file: no such writable directory"
	done
	[[ -e $1 ]] || return 0
	exec {lock}<"$1"
	flock -n "$lock" || die "another guest is going to save its chip to $1"
}

# check_image IMAGE SAVE
check_image() {
	[[ ! -e $1 || -f $1 && -r $1 ]] || die "$1 is not a file that you can read"
	[[ -z $1 || -e $1 || $2 == 1 ]] || die "no image $1; with SAVE=1 it starts as a blank chip"
	((!$2)) || check_saving "$1"
}

# load_image IMAGE: fill CHIP, and set CHIPS, the simulator's parameter.
load_image() {
	local image=$1 page=$PAGE_IN_EFFECT

	CHIPS=$PART
	((page == PAGE)) || CHIPS+=:binary
	if [[ ! -e $image ]]; then
		[[ -z $image ]] || say "$image starts as a blank $PART"
		blank_chip "$CHIP" $((PAGES * PAGE))
		return
	fi

	ask convert --part "$PART" --from "$page" -o "$SCRATCH/bytes" "$image"
	repage "$page" "$PAGE" <"$SCRATCH/bytes" >"$CHIP"

	# The second byte of the registers is the page size, in which the image wins.
	[[ -s $image.regs ]] || return 0
	[[ -f $image.regs && -r $image.regs && $(stat -Lc %s "$image.regs") == "$STORE_ARRAY" ]] ||
		die "$image.regs is not a chip's registers, which have $STORE_ARRAY bytes; remove it for new ones"
	perl -0777 -pe "substr(\$_, 1, 1) = chr($((page != PAGE)))" <"$image.regs" >"$CHIP.regs"
}

# replace FILE SOURCE...: give each FILE its new contents whole, or change none of them.
replace() {
	local files=() file i

	while (($#)); do
		file=$(realpath -m "$1")
		files+=("$file")
		if ! { cp "$2" "$file.new$$" && sync "$file.new$$"; }; then
			rm -f "${files[@]/%/.new$$}"
			die "cannot write $1, and nothing was changed"
		fi
		if [[ -e $file ]]; then
			chmod --reference="$file" "$file.new$$"
			chown --reference="$file" "$file.new$$" 2>/dev/null || true
		fi
		shift 2
	done

	# A signal must not part an image from its registers.
	(
		trap '' INT TERM HUP
		for file in "${files[@]}"; do
			mv "$file.new$$" "$file" || die "the new contents are in ${files[*]/%/.new$$}"
		done
	)
}

# save_image IMAGE
save_image() {
	local page=$PAGE saved

	saved=$SCRATCH/saved.$(reported .format)
	(($(od -An -tu1 -j1 -N1 "$CHIP.regs") == 0)) || page=$((PAGE * 32 / 33))
	repage "$PAGE" "$page" <"$CHIP" | ask convert --part "$PART" --from "$page" -o "$saved" -
	replace "$1" "$saved" "$1.regs" "$CHIP.regs"
	say "The chip is saved in $1"
}

# same FILE FILE: they are equal, or both missing.
same() {
	[[ ! -e $1 && ! -e $2 ]] || cmp -s "$1" "$2"
}

# keep_copy IMAGE: as IMAGE.bak1, IMAGE.bak2 and so on. No copy is ever overwritten.
keep_copy() {
	local n=1 pairs

	[[ -e $1 ]] || return 0
	until same "$1" "$1.bak$n" && same "$1.regs" "$1.bak$n.regs"; do
		if [[ -e $1.bak$n || -e $1.bak$n.regs ]]; then
			n=$((n + 1))
			continue
		fi
		pairs=("$1.bak$n" "$1")
		[[ ! -e $1.regs ]] || pairs+=("$1.bak$n.regs" "$1.regs")
		replace "${pairs[@]}"
	done
	say "A copy of the image as it is now is in $1.bak$n"
}
