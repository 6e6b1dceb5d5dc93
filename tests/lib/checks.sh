# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Cases and assertions, for the guest and the host. SCRATCH names a directory.

SAID=$SCRATCH/said

fail() {
	echo "$*" >&2
	exit 1
}

# check NAME COMMAND...: one case. It ends at the first command that fails.
check() {
	local name=$1 status

	shift
	set +e
	(set -e; "$@") >"$SCRATCH/case.log" 2>&1
	status=$?
	set -e
	if [ $status = 0 ]; then
		grep '^# ' "$SCRATCH/case.log" || true
		echo "ok - $name"
	else
		tail -n 20 "$SCRATCH/case.log" | tr '\r' '\n' | tail -n 20 | sed 's/^/| /'
		echo "not ok - $name"
	fi
}

# is ACTUAL EXPECTED
is() {
	[ "$1" = "$2" ] || fail "expected '$2', got '$1'"
}

# says TEXT COMMAND...: the command works, and prints the text.
says() {
	local text=$1

	shift
	"$@" >"$SAID" 2>&1 || fail "'$*' failed: $(cat "$SAID")"
	grep -qF -- "$text" "$SAID" || fail "'$*' did not say '$text': $(cat "$SAID")"
}

# refuses TEXT COMMAND...: the command fails, and prints the text unless that is empty.
refuses() {
	local text=$1

	shift
	if "$@" >"$SAID" 2>&1; then
		fail "'$*' should have failed"
	fi
	[ -z "$text" ] || grep -qF -- "$text" "$SAID" ||
		fail "'$*' did not say '$text': $(cat "$SAID")"
}
