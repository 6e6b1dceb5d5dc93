# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Style and type checks of everything in the tree.
#
# lanes: host
# needs: sparse shellcheck mypy dt-schema device-tree-compiler python3-sphinx python3-pycodestyle
# needs: python3-ply python3-git

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

copy_tree tree
cd tree || exit
PATH=/usr/bin:$PATH # Debian's Python, which has the modules
mapfile -t DRIVER < <(scripts/list-sources | grep '\.[ch]$')

# quiet COMMAND...: it works, and has nothing to say.
quiet() {
	"$@" >"$SAID" 2>&1 || fail "$(cat "$SAID")"
	is "$(cat "$SAID")" ""
}

checkpatch() {
	quiet "$KSRC/scripts/checkpatch.pl" --root="$KSRC" --strict --quiet --terse --no-summary \
		--show-types -f "$@"
}

# The exceptions: a binding that is not in the kernel's tree, what compat.h
# is for, and the layout that every trace header has.
style() {
	local files

	mapfile -t files < <(find . -name '*.[ch]' ! -name compat.h ! -name trace.h ! -path '*/qemu/*')
	checkpatch --ignore UNDOCUMENTED_DT_STRING "${files[@]}" Kconfig
	checkpatch --ignore LINUX_VERSION_CODE,MACRO_ARG_REUSE {chip,control,format,sim/kernel}/compat.h
	# QEMU's types have capitals.
	checkpatch --ignore CAMELCASE,PREFER_KERNEL_TYPES sim/qemu/*.[ch]
	checkpatch --ignore OPEN_ENDED_LINE,PARENTHESIS_ALIGNMENT chip/trace.h
}
check "checkpatch --strict" style

check "kernel-doc" quiet "$KSRC/scripts/kernel-doc" -none -Wall "${DRIVER[@]}" sim/*/*.[ch]

types() {
	local dir

	for dir in . sim; do
		quiet "${KMAKE[@]}" -s -C "$KBUILD" M="$PWD/$dir" W=1 C=2 CF=-Wsparse-error
	done
	quiet "${KMAKE[@]}" -s -C "$KBUILD" M="$PWD" W=1 C=2 CF=-Wsparse-error MINIMAL=1 upkeep/absent.o
	rm upkeep/absent.o
}
check "sparse and W=1" types

shell_scripts() {
	grep -rlE '^(#!/bin/(ba)?sh|# shellcheck shell=)' . | xargs shellcheck -x -e SC1091
}
check "shellcheck" shell_scripts

PYTHON=(bench/report.py Documentation/conf.py)
check "mypy" mypy --strict --scripts-are-modules --cache-dir="$CACHE/mypy" "${PYTHON[@]}"
check "pycodestyle" /usr/bin/python3 -m pycodestyle --max-line-length=100 "${PYTHON[@]}"

# validate DTS: print what dt-schema finds wrong with it.
validate() {
	compile_dts checked.dtb <"$1"
	dt-validate -s schema.json checked.dtb 2>&1 | grep 'flash@' || true
}

binding() {
	local file

	mkdir schemas
	env -C "$KSRC/Documentation/devicetree/bindings" cp -r --parents -t "$PWD/schemas" \
		mtd/mtd.yaml mtd/partitions nvmem/{nvmem,nvmem-deprecated-cells}.yaml nvmem/layouts \
		spi/spi-peripheral-props.yaml
	cp dt-bindings/*.yaml schemas/mtd
	sed -i '/^allOf:/,/^$/d' schemas/spi/*
	quiet dt-doc-validate -u schemas schemas/mtd/atmel,dataflash.yaml
	dt-mk-schema -j schemas >schema.json

	for file in tests/trees/*.dts; do
		{ echo '/dts-v1/;' && grep -v 'label = "ignored"' "$file"; } >board.dts
		quiet validate board.dts
	done
	{ echo '/dts-v1/;' && cat tests/trees/boards.dts; } >board.dts
	says "label: False schema" validate board.dts
	for file in dt-bindings/*.dtso; do
		{ echo '/dts-v1/;' && cat tests/trees/overlays.dts && grep -v '^/[dp]' "$file"; } >board.dts
		quiet validate board.dts
	done

	{ echo '/dts-v1/;' && cat tests/trees/overlays.dts &&
		sed '/^\/[dp]/d; s/"ubi";/"nand";/' dt-bindings/dual-io-nor.dtso; } >board.dts
	says "'nand' is not one of" validate board.dts

	# Only mtd.yaml knows this rule.
	{ echo '/dts-v1/;' && sed 's/"user-otp"/"other-otp"/' tests/trees/properties.dts; } >board.dts
	says "'other-otp' is not one of" validate board.dts
}
check "the binding, its examples and the tests' device trees" binding

check "the manual builds without a warning" scripts/docs

# The messages stand at the starts of lines, with an ellipsis for what varies.
stale_messages() {
	local piece

	# shellcheck disable=SC2016 # they are the manual's quotes
	grep '^``[^/]' "$1" | grep -o '``[^`]*``' | tr -d '`' | sed 's/ … /\n/g' | while read -r piece; do
		grep -qF -- "$piece" "${DRIVER[@]}" || echo "$piece"
	done
}

messages() {
	quiet stale_messages Documentation/messages.rst
	sed 's/still busy after/busy at last/' Documentation/messages.rst >planted.rst
	says "busy at last" stale_messages planted.rst
}
check "the driver has each message that the manual explains" messages

# The folders from the top down; the files at the top level are above them all.
FOLDERS=(. upkeep control io chip format)

# files_in FOLDER PATTERN: with those of its subfolders, unless it is the top.
files_in() {
	find "$1" -maxdepth "$([[ $1 == . ]] && echo 1 || echo 2)" -name "$2" | sort
}

# upward_includes FOLDER BELOW...: those of its includes that are not of the folder
# itself, or the one header of a folder below.
upward_includes() {
	local folder=$1 allowed="(workarounds/)?[a-z_]+\.h|\.\./$1\.h" below

	shift
	for below; do
		allowed+="|(\.\./)?$below/$below\.h"
	done
	files_in "$folder" '*.[ch]' | xargs grep -H '^#include "' | grep -vE "\"($allowed)\"" || true
}

# upward_calls FOLDER BELOW...: the driver's symbols that its objects use, less those
# of the folder itself, and those that the folders below offer to others.
upward_calls() {
	local folder=$1 below

	shift
	{
		files_in "$folder" '*.o' | xargs nm -g --defined-only | awk '{ print $3 }'
		for below; do
			awk '/for the files of this folder alone/ { exit } 1' "$below/$below.h" |
				grep -o 'dataflash_[a-z0-9_]*'
		done
	} >allowed
	files_in "$folder" '*.o' | xargs nm -uA |
		awk 'NR == FNR { ok[$1]; next } $3 ~ /^dataflash_/ && !($3 in ok)' allowed -
}

# circles FOLDER: the objects in it that use each other's symbols in a circle.
circles() {
	files_in "$1" '*.o' | xargs nm -gA | sed 's/:[0-9a-f]* */ /' | awk '
		$2 == "U" { uses[$1, $3] }
		$2 != "U" { home[$3] = $1 }
		END {
			for (pair in uses)
				if (split(pair, use, SUBSEP) && use[2] in home)
					print use[1], home[use[2]]
		}' | { tsort 2>&1 >/dev/null || true; } | sed -n 's/^tsort: \(.*\.o\)$/\1/p' | sort
}

# trespasses FOLDER: its lines that change another folder's state, or touch the chip's buffers.
trespasses() {
	local others member='(->|\.)[][a-z_0-9.>-]+'

	others=$(printf '%s\n' "${FOLDERS[@]:1}" | grep -vx "$1" | paste -sd '|')
	files_in "$1" '*.[ch]' | xargs grep -HnE \
		-e "\<($others)$member( [-+|&^]?= |\+\+|--)" \
		-e "(WRITE_ONCE\(|\+\+|--|(set|clear|assign)_bit\([^,]*, )[a-z_()>-]*\<($others)${member}[,;)]" \
		-e "\<($others)->(buf|reg|header)\>" || true
}

layers() {
	local i

	for i in "${!FOLDERS[@]}"; do
		upward_includes "${FOLDERS[@]:i}"
		upward_calls "${FOLDERS[@]:i}"
		circles "${FOLDERS[i]}"
		trespasses "${FOLDERS[i]}"
	done
}

# The module's own object holds all the others.
mv dataflash.o whole.obj || true
rm -f dataflash.mod.[co] .module-common.o
check "includes and calls go one way, and each folder changes only its own state" quiet layers

# plant OBJECT CALLER CALLEE
plant() {
	echo "void $3(void); void $2(void) { $3(); }" | gcc -c -x c -o "$1" -
}

layers_can_fail() {
	echo '#include "../io/io.h"' >chip/planted.h
	plant chip/planted.o planted dataflash_yield
	plant io/planted.o planted dataflash_exec
	plant upkeep/planted.1.o one two
	plant upkeep/planted.2.o two one
	printf '%s\n' 'chip->epoch++;' 'WRITE_ONCE(io->damaged_end, 0);' 'f(chip->buf);' >control/planted.h
	is "$(layers | cut -d : -f 1 | xargs)" "$(echo upkeep/planted.{1,2}.o control/planted.h{,,} \
		io/planted.o chip/planted.{h,o})"
	rm ./*/planted.*
}
check "that check sees each kind of fault" layers_can_fail

check "the core does not name the journal" is \
	"$(grep -il journal {control,control/workarounds,io,chip}/*.[ch] dataflash_*.c)" ""

# The harness finds a test by that line, and by nothing else.
laneless_tests() {
	grep -LE "^(#| \*) lanes:( \(?(host|$(IFS='|' && echo "${LANES[*]}"))\)?)+\$" \
		tests/{host,boots,scenarios}/*.sh kunit/*_test.c || true
}
check "every test names its lanes" quiet laneless_tests

stale_mutants() {
	local name file edit

	while IFS='|' read -r name _ file edit; do
		[[ -e $file ]] && ! sed "$edit" "$file" | cmp -s - "$file" || echo "$name"
	done < <(grep -v '^#' tests/harness/mutants.list)
}
check "each bug for make mutants can be planted" quiet stale_mutants

check "only the families' files and the test of the bus know an opcode" is \
	"$(grep -l '_OP(\|spi_mem_exec' "${DRIVER[@]}" | xargs)" \
	"chip/at25.c chip/at45.c chip/bus.c chip/chip.h chip/id.c chip/wiring.c"

symbols() {
	nm --defined-only "$1" | awk '$3 ~ /dataflash|otp|jedec/ { print $3 }' | sort -u
}

no_clash() {
	is "$(comm -12 <(symbols whole.obj) <(symbols "$KROOT/drivers/mtd/devices/mtd_dataflash.o"))" ""
}
check "no symbol repeats one of mtd_dataflash" no_clash
