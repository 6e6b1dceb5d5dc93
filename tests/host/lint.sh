# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Style and type checks of everything in the tree.
#
# lanes: host
# needs: sparse shellcheck mypy dt-schema device-tree-compiler python3-sphinx python3-pycodestyle
# needs: python3-ply python3-git

# shellcheck source=tests/host/lib
. "$(dirname "$0")/lib"

copy_tree tree
cd tree || exit
PATH=/usr/bin:$PATH # Debian's Python, which has the modules
DRIVER=(dataflash*.[ch])

# quiet COMMAND...: it works, and has nothing to say.
quiet() {
	"$@" >"$SAID" 2>&1 || fail "$(cat "$SAID")"
	is "$(cat "$SAID")" ""
}

checkpatch() {
	quiet "$KSRC/scripts/checkpatch.pl" --root="$KSRC" --strict --quiet --terse --no-summary \
		--show-types -f "$@"
}

# The exceptions: a binding that is not in the kernel's tree, what the one header
# is for, and the layout that every trace header has.
style() {
	local files

	mapfile -t files < <(find . -name '*.[ch]' ! -name '*_compat.h' ! -name '*_trace.h')
	checkpatch --ignore UNDOCUMENTED_DT_STRING "${files[@]}" Kconfig
	checkpatch --ignore LINUX_VERSION_CODE dataflash_compat.h
	checkpatch --ignore OPEN_ENDED_LINE,PARENTHESIS_ALIGNMENT dataflash_trace.h
}
check "checkpatch --strict" style

check "kernel-doc" quiet "$KSRC/scripts/kernel-doc" -none -Wall "${DRIVER[@]}" sim/*.[ch]

types() {
	local dir

	for dir in . sim; do
		quiet "${KMAKE[@]}" -s -C "$KBUILD" M="$PWD/$dir" W=1 C=2 CF=-Wsparse-error
	done
}
check "sparse and W=1" types

shell_scripts() {
	grep -rlE '^(#!/bin/(ba)?sh|# shellcheck shell=)' . | xargs shellcheck -x -e SC1091
}
check "shellcheck" shell_scripts

PYTHON=(bench/report.py tools/jffs2-reblock Documentation/conf.py)
check "mypy" mypy --strict --scripts-are-modules --cache-dir="$CACHE/mypy" "${PYTHON[@]}"
check "pycodestyle" /usr/bin/python3 -m pycodestyle --max-line-length=100 "${PYTHON[@]}"

# validate DTS: print what dt-schema finds wrong with it.
validate() {
	compile_dts checked.dtb <"$1"
	dt-validate -s schema.json checked.dtb 2>&1 | grep 'flash@' || true
}

binding() {
	local file

	mkdir -p schemas/{mtd,spi}
	cp dt-bindings/*.yaml schemas/mtd
	cp "$KSRC"/Documentation/devicetree/bindings/spi/spi-peripheral-props.yaml schemas/spi
	sed -i '/^allOf:/,/^$/d' schemas/spi/*
	quiet dt-doc-validate -u schemas schemas/mtd/*.yaml
	dt-mk-schema -j schemas >schema.json

	for file in tests/*.dts; do
		{ echo '/dts-v1/;' && cat "$file"; } >board.dts
		quiet validate board.dts
	done
	for file in dt-bindings/*.dtso; do
		{ echo '/dts-v1/;' && cat tests/overlays.dts && grep -v '^/[dp]' "$file"; } >board.dts
		quiet validate board.dts
	done

	sed -i 's/"ubi";/"nand";/' board.dts
	says "'nand' is not one of" validate board.dts
}
check "the binding, its examples and the tests' device trees" binding

check "the manual builds without a warning" scripts/docs

# The longest piece of each message's text must stand in the manual.
messages() {
	perl -0777 -ne '
		BEGIN { local $/; open my $f, "<", "Documentation/messages.rst"; $doc = <$f> =~ s/\s+/ /gr }
		while (/(?:dataflash_error|dev_(?:err|err_probe|warn|notice|info))\([^";]*"((?:[^"\\]|\\.)*)"/g) {
			my ($text) = sort { length $b <=> length $a }
				split /%[-#*.\d]*(?:ph|pE|pe|zu|lld|[sudx])|\\n/, $1 =~ s/\\"/"/gr;
			print "$ARGV: $text\n" if index($doc, $text =~ s/^[ ,:"]+|[ ,:"]+$//gr) < 0;
		}' dataflash*.c
}
check "the manual explains every log message" quiet messages

sysfs_files() {
	local name

	sed -n 's/^DATAFLASH_ATTR[_RW]*(\([a-z_]*\).*/\1/p' dataflash_sysfs.c | grep . |
		while read -r name; do
			grep -q "^What:.*/dataflash/$name$" Documentation/ABI/testing/* || fail "$name"
		done
}
check "the ABI file describes every sysfs file" sysfs_files

# Each file may use only what dataflash.h declares in the groups above its own.
layers() {
	local file symbol
	local -A below

	for file in $(sed -n 's|^/\* \(dataflash_.*\)\.c \*/$|\1|p' dataflash.h) dataflash_core; do
		for symbol in $(nm -u "$file.o" | awk '/ dataflash_/ { print $2 }'); do
			[[ ${below[$symbol]-} ]] || fail "$file.c calls up to $symbol"
		done
		for symbol in $(nm -g --defined-only "$file.o" | awk '{ print $3 }'); do
			below[$symbol]=1
		done
	done

	is "$(grep -l '_OP(\|spi_mem_exec' dataflash*.c | xargs)" \
		"dataflash_at25.c dataflash_at45.c dataflash_bus.c dataflash_common.c"
}
check "calls go down only, and commands stay in the family files" layers

symbols() {
	nm --defined-only "$1" | awk '$3 ~ /dataflash|otp|jedec/ { print $3 }' | sort -u
}

no_clash() {
	is "$(comm -12 <(symbols dataflash.o) <(symbols "$KROOT/drivers/mtd/devices/mtd_dataflash.o"))" ""
}
check "no symbol repeats one of mtd_dataflash" no_clash
