# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The driver's pure logic in format/, without a kernel. Each format/*_test.c beside
# this script is a program of its own; see format/test.h. SEED changes their random input.
#
# lanes: host
# needs: gcc libc6-dev

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

compile() {
	gcc -O1 -g -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all \
		-I"$TOP/tools/lib" "$@"
}

mkdir objects
builds() {
	cd objects
	compile -c "$TOP"/format/*.c

	# In the BCH code the sanitizers would take most of the time. The image-fuzz test has them.
	compile -O2 -fno-sanitize=all -c "$TOP/tools/dataflash-image/dump/bch.c"
}
check "format/ builds on the host" builds

for source in "$TOP"/tests/host/format/*_test.c; do
	topic=$(basename "$source" _test.c)
	check "$topic: the test builds" compile -o "$topic" "$source" objects/*.o
	[[ -x $topic ]] || continue

	names=$("./$topic")
	for name in $names; do
		check "$topic: ${name//_/ }" "./$topic" "$name"
	done
done
