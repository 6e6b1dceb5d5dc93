# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2153
#
# The user's chip image, which has every page at its size in effect, and the file of
# registers beside it. The simulator gets both in CHIP and CHIP.regs, with native pages.

# binary_page PART NATIVE-PAGE: the binary page size, or the native one if there is no other.
binary_page() {
	if [[ $1 == at45*[de] || $1 == at25pe* ]]; then
		echo $(($2 * 32 / 33))
	else
		echo "$2"
	fi
}

# repage FROM TO: copy standard input, cutting or padding each page.
repage() {
	perl -e 'my ($from, $to) = @ARGV; $/ = \$from;
		print substr($_ . "\xff" x $to, 0, $to) while <STDIN>' "$1" "$2"
}

# wrong_size IMAGE BYTES: fail, and say what would fit.
wrong_size() {
	local fits="$((PAGES * PAGE)) bytes" cure="pad a shorter image with FF" others=() part pages page

	((BINARY_PAGE == PAGE)) || fits+=", or $((PAGES * BINARY_PAGE)) with binary pages"
	while read -r part pages page _; do
		(($2 != pages * page && $2 != pages * $(binary_page "$part" "$page"))) || others+=("$part")
	done <"$SCRATCH/parts"
	(($2 < PAGES * PAGE)) || cure="it is no image of a whole chip"
	((${#others[@]} == 0)) || cure="the size fits these values of PART: ${others[*]}"
	die "$1 has $2 bytes, but an $PART holds $fits; $cure"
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

# load_image IMAGE SAVE: fill CHIP, and set CHIPS, the simulator's parameter, and BYTES, a
# binary form of the image.
load_image() {
	local image=$1 page=$PAGE size

	BINARY_PAGE=$(binary_page "$PART" "$PAGE")
	CHIPS=$PART
	[[ ! -e $image || -f $image && -r $image ]] || die "$image is not a file that you can read"
	((!$2)) || check_saving "$image"
	if [[ ! -e $image ]]; then
		[[ -z $image || $2 == 1 ]] || die "no image $image; with SAVE=1 it starts as a blank chip"
		[[ -z $image ]] || say "$image starts as a blank $PART"
		blank_chip "$CHIP" $((PAGES * PAGE))
		return
	fi

	BYTES=$image
	if has_records "$image"; then
		BYTES=$SCRATCH/bytes
		image_tool convert --part "$PART" ${DUMP_PAGE:+--from "$DUMP_PAGE"} -o "$BYTES" "$image" ||
			die "$image does not suit an $PART"
	fi

	# The size of the image says which page size the chip has.
	size=$(stat -Lc %s "$BYTES")
	((size != PAGES * BINARY_PAGE)) || page=$BINARY_PAGE
	((size == PAGES * page)) || wrong_size "$image" "$size"
	((page == PAGE)) || CHIPS+=:binary
	repage "$page" "$PAGE" <"$BYTES" >"$CHIP"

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
	local page=$PAGE saved=$SCRATCH/image

	(($(od -An -tu1 -j1 -N1 "$CHIP.regs") == 0)) || page=$BINARY_PAGE
	repage "$PAGE" "$page" <"$CHIP" >"$saved"
	if has_records "$1"; then
		saved=$SCRATCH/saved.srec
		! grep -qa : "$1" || saved=$SCRATCH/saved.hex
		image_tool convert --part "$PART" --from "$page" -o "$saved" "$SCRATCH/image"
	fi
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

# late_jffs2 IMAGE: print the offset of the first JFFS2 node, if other data lie before it.
late_jffs2() {
	perl -0777 -ne '
		sub crc {
			my $crc = 0;
			for (unpack "C*", shift) {
				$crc ^= $_;
				$crc = $crc >> 1 ^ ($crc & 1) * 0xedb88320 for 1 .. 8;
			}
			$crc;
		}

		# A node that is obsolete has lost a bit of its type.
		while (/\x85\x19(?=(.{6})(.{4}))/gs) {
			my ($at, $header, $crc) = (pos() - 2, "\x85\x19$1" | "\0\0\0\x20", $2);
			next if crc($header) != unpack "V", $crc;
			print $at if substr($_, 0, $at) =~ /[^\0\xff]/;
			last;
		}' <"$1"
}
