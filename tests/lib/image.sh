# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of dataflash-image share.

# shellcheck source=tests/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/host.sh"

TOOL_SOURCES=("$TOP"/{tools/{dataflash-image/{Makefile,*.[ch],*/*.[ch]},lib/*,dataflash-log/dataflash_log.[ch]},format/*.[ch],chip/parts.[ch]})

# build_tool VARIABLE=VALUE...: build it with these, once for all tests, and set TOOL_DIR.
build_tool() {
	TOOL_DIR=$CACHE/dataflash-image/$(digest "${TOOL_SOURCES[@]}" - <<<"$*")
	[[ -x $TOOL_DIR/dataflash-image ]] ||
		locked "$TOOL_DIR" make -s -C "$TOP/tools/dataflash-image" O="$TOOL_DIR" "$@"
}

# The tests run it with the sanitizers, which must not pass for one of its own errors.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
build_tool CFLAGS="-O1 -g -Werror -fsanitize=address,undefined -fno-sanitize-recover=all"
PATH=$TOOL_DIR:$PATH

# random SEED BYTES
random() {
	perl -e 'srand $ARGV[0]; print pack "C*", map { rand 256 } 1 .. $ARGV[1]' "$@"
}

# sample_files DIR: text, random bytes, a link and an empty file.
sample_files() {
	mkdir -p "$1/etc"
	seq 3000 >"$1/etc/numbers"
	random 1 9000 >"$1/binary"
	ln -s etc/numbers "$1/link"
	touch "$1/empty"
}

# silently COMMAND...: it works, and has no warning.
silently() {
	"$@" >"$SAID" 2>"$SAID.errors" || fail "'$*' failed: $(cat "$SAID.errors")"
	is "$(cat "$SAID.errors" && grep -a '^Warning' "$SAID")" ""
}
