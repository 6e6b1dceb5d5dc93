# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests that run on the host share. Their argument is the lane, and they
# start in an empty directory.

# shellcheck source=scripts/vm/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/vm/lib.sh"

use_lane "${1/host/x86}"
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
cd "$SCRATCH" || exit
stage_manual manual
PATH=$TOP/tools:$PATH

# shellcheck source=tests/lib/checks.sh
. "$TOP/tests/lib/checks.sh"

# with_files DIR: from now on the guest has DIR's files too.
with_files() {
	archive "$1" | cat "$INITRD" - >"$SCRATCH/initrd.new"
	INITRD=$SCRATCH/initrd
	mv "$SCRATCH/initrd.new" "$INITRD"
}

# passes COMMAND...: it prints a judged console without a failure.
passes() {
	"$@" >console
	! grep -q '^not ok' console || fail "$(grep -v '^\[' console | tail -n 18)"
}

# copy_tree DIR: the files that git would have, as they are now.
copy_tree() {
	mkdir "$1"
	git -C "$TOP" ls-files -z -co --exclude-standard |
		tar -C "$TOP" --null --ignore-failed-read -T - -c | tar -C "$1" -x
}
