# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# One table of files goes through every command of every tool that takes a file, and all must
# say the same of each. This half makes the files, and runs the host's commands.
#
# lanes: x86
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils device-tree-compiler srecord xxd xz-utils

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

# A row has a file's name, what becomes of it, the words that say why, and a command that makes it
# from the bytes in "$1". It is decoded to those bytes, or taken as it is with a warning by
# commands that store any bytes, or refused. One that is packed can be nothing but bytes to store.
mkdir -p guest/host
cat >guest/host/table <<'END'
binary|decoded||cat "$1"
ihex|decoded||srec_cat "$1" -binary -o - -intel
srec|decoded||srec_cat "$1" -binary -execution-start-address 0 -o -
counted|decoded||srec_cat "$1" -binary -o - -obs=16
comments.hex|decoded||printf '# a\n;created: b\n// c\n'; srec_cat "$1" -binary -o - -intel | sed 's/$/ ; d/'
prose|decoded|line 1 is no record|echo 'Firmware 1.2'; srec_cat "$1" -binary -o -; echo end
entry|decoded||srec_cat "$1" -binary -o - -intel | sed '$s/.*/:00123401B9/'
windows|decoded||printf '\xef\xbb\xbf'; srec_cat "$1" -binary -o - -intel -crlf; printf '\x1a'
lost-line|refused|records with data, but|srec_cat "$1" -binary -o - -obs=16 | sed 3d
cut-short|refused|is truncated|srec_cat "$1" -binary -o - -intel | sed '$d'
checksum|refused|line 2 has a bad checksum|srec_cat "$1" -binary -o - -intel | sed '2s/^\(...\)00/\101/'
two-files|refused|goes on after|srec_cat "$1" -binary -o -; srec_cat "$1" -binary -o -
empty|refused|is empty|true
words.hex|refused|has no record|echo some words
wide.hex|refused|text in UTF-16|srec_cat "$1" -binary -o - -intel | iconv -t UTF-16
xxd|packed|text of hex digits|xxd -l 4 "$1"
plain-digits|packed|text of hex digits|xxd -p -l 24 "$1"
ti-txt|packed|text of hex digits|srec_cat "$1" -binary -crop 0 16 -o - -ti-txt
gzip|packed|compressed with gzip|echo x | gzip
xz|packed|compressed with xz|echo x | xz | head -c 64
tar|warned|a tar file|tar -c -b 1 -T /dev/null small
elf|warned|an ELF file|head -c 64 /bin/sh
environment|warned|the text of an environment|printf '# a\nbootdelay=3\n'
END

SMALL=(--part at45db011d)
random 1 64 >small
sample_files files
dataflash-image build "${SMALL[@]}" -o dump all=small
mkfs.jffs2 -r files -o jffs2
echo '/dts-v1/; / { f { compatible = "atmel,at45db011d"; }; };' | dtc -q -o dtb

# agrees BYTES STORES COMMAND...: the command reads the row's file from "in", and writes "out".
agrees() {
	local bytes=$1 stores=$2 in=in.$file

	shift 2
	[[ $verdict != decoded ]] || bash -c "$make" sh "$bytes" >"$in"
	[[ $verdict == decoded ]] || cp "guest/host/$file" "$in"
	rm -f out
	case $verdict-$stores in
	decoded-*)
		"${@/FILE/$bytes}" >expected.text
		[[ ! -e out ]] || mv out expected.text
		"${@/FILE/$in}" >text 2>errors
		[[ ! -e out ]] || mv out text
		cmp text expected.text
		if [[ $words ]]; then grep -F "$words" errors; else is "$(cat errors)" ""; fi
		;;
	packed-yes | warned-yes)
		says "$words" "${@/FILE/$in}"
		cmp -n "$(stat -c %s "$in")" "$in" out
		;;
	*) refuses "$words" "${@/FILE/$in}" ;;
	esac
}

on_the_host() {
	bash -c "$make" sh small >"guest/host/$file"
	agrees small yes dataflash-image build "${SMALL[@]}" -o out all=FILE
	agrees dump no dataflash-image extract "${SMALL[@]}" -o out FILE all
	agrees dump no dataflash-image inspect FILE
	agrees dump no dataflash-image convert -o out FILE
	agrees jffs2 no dataflash-image convert --repack 4224 -o out FILE
	agrees dtb no dataflash-image build --dtb FILE -o out
}

while IFS='|' read -r file verdict words make; do
	check "dataflash-image: $file is $verdict" on_the_host </dev/null
done <guest/host/table

cp small guest/host
with_files guest
run_guest /tests/boots/inputs.guest "mtdparts=spi0.0-AT45DB011B:2112(first),2112(second)"
