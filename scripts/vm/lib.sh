# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What every host script shares: paths, progress, and Debian packages.

set -euo pipefail

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${DATAFLASH_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/dataflash}
JOBS=${JOBS:-$(nproc)}
PATH=$PATH:/usr/sbin:/sbin
export TOP JOBS
mkdir -p "$CACHE"
CACHE=$(cd "$CACHE" && pwd)

# The caller's make must not reach into the kernel builds below.
unset MAKEFLAGS MAKELEVEL MFLAGS ARCH CROSS_COMPILE KDIR

say() {
	echo "==> $*" >&2
}

die() {
	echo "error: $*" >&2
	exit "${STATUS_FAILED:-1}"
}

# step TITLE COMMAND...: run quietly, with a sign of life every ten seconds.
step() {
	local title=$1 log pid start=$SECONDS shown=$SECONDS

	shift
	say "$title"
	log=$(mktemp)
	"$@" >"$log" 2>&1 &
	pid=$!
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.1
		if ((SECONDS - shown >= 10)); then
			shown=$SECONDS
			echo "    $((SECONDS - start)) s: $(tail -n 1 "$log" | cut -c 1-64)" >&2
		fi
	done
	if ! wait "$pid"; then
		tail -n 30 "$log" >&2
		rm -f "$log"
		die "failed: $title"
	fi
	rm -f "$log"
}

# locked PATH COMMAND...: run it in this shell, while no other run works on PATH.
locked() {
	local lock

	mkdir -p "${1%/*}"
	exec {lock}>>"$1.lock"
	flock -n "$lock" || { say "Waiting for another run to finish with $1" && flock "$lock"; }
	"${@:2}"
	flock -u "$lock"
	exec {lock}>&-
}

# need PACKAGE...: install those that are missing.
need() {
	local package missing=() sudo=()

	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0

	if [[ ${DATAFLASH_ROOTLESS-} == inside ]]; then
		sudo=(env FAKEROOTDONTTRYCHOWN=1 fakeroot)
	elif ((EUID)); then
		sudo=(sudo)
		say "missing packages: ${missing[*]}"
		sudo -v || die "set DATAFLASH_ROOTLESS=1 to do without root, or install them:" \
			"apt-get install ${missing[*]}"
	fi
	step "Updating the package lists" "${sudo[@]}" apt-get update
	step "Installing ${missing[*]}" "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y --no-install-recommends "${missing[@]}"
}

# suite_sources SUITE: apt's lines for another Debian suite, from this machine's mirror.
suite_sources() {
	local mirror suite

	# shellcheck disable=SC2016 # it is for apt
	mirror=$(cache_apt amd64 apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	[[ $mirror ]] || die "apt's sources name no Debian mirror, so $1 cannot be fetched"

	# Backports depend on the release that they are for.
	for suite in $(printf '%s\n' "$1" "${1%-backports}" | uniq); do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
	done
}

# update_lists DIR SUITE OPTION...
update_lists() {
	[[ -z $(find "$1/updated" -mmin -720 2>/dev/null) ]] || return 0

	mkdir -p "$1/lists/partial" "$1/archives/partial"
	[[ -z $2 ]] || suite_sources "$2" >"$1/sources.list"
	step "Fetching the ${1##*/} package lists" apt-get "${@:3}" ${2:+--error-on=any} update
	touch "$1/updated"
}

# cache_apt ARCH[/SUITE] PROGRAM ARG...: apt with lists of its own, so that packages
# of any architecture and Debian suite can be fetched without touching the system.
cache_apt() {
	local dir=$CACHE/apt/${1/\//-} program=$2 arch suite options

	IFS=/ read -r arch suite <<<"$1"
	options=(-o "APT::Architecture=$arch" -o "APT::Architectures=$arch"
		-o "Dir::State=$dir" -o "Dir::State::status=/dev/null" -o "Dir::Cache=$dir"
		-o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)")
	[[ -z $suite ]] ||
		options+=(-o "Dir::Etc::SourceList=$dir/sources.list" -o Dir::Etc::SourceParts=-
			-o "APT::Default-Release=$suite"
			-o Acquire::Check-Date=true -o Acquire::Check-Valid-Until=true)

	locked "$dir" update_lists "$dir" "$suite" "${options[@]}"
	shift 2
	"$program" "${options[@]}" "$@"
}

# with_dependencies ARCH[/SUITE] PACKAGE...: print them, and all that they depend on.
with_dependencies() {
	cache_apt "$1" apt-get install -s --no-install-recommends "${@:2}" |
		awk '$1 == "Inst" { print $2 }'
}

# unpack ARCH[/SUITE] DIR PACKAGE...: download packages and unpack them into DIR.
unpack() {
	local arch=$1 dir=$2 debs deb

	shift 2
	mkdir -p "$dir"
	debs=$(mktemp -d "$CACHE/debs.XXXXXX")
	(cd "$debs" && cache_apt "$arch" apt-get download "$@")
	for deb in "$debs"/*.deb; do
		dpkg-deb -x "$deb" "$dir"
	done
	rm -r "$debs"
}

# in_turn COMMAND...: run it in the background, as soon as fewer than JOBS do.
in_turn() {
	while (($(jobs -rp | wc -l) >= JOBS)); do
		wait -n || true
	done
	"$@" &
}

# verdict NAME LOG START [REMARK]: a line for a test that began at START, and why it failed.
verdict() {
	local log=$2 result=pass

	grep -qa '^ok - ' "$log" || echo "not ok - any case ran" >>"$log"
	! grep -qa '^not ok - ' "$log" || result=FAIL
	printf '%s %-28s %3d cases %4d s%s\n' $result "$1" "$(grep -caE '^(not )?ok - ' "$log")" \
		$((SECONDS - $3)) "${4:+, $4}"
	[[ $result == pass ]] || {
		grep -aE -m 8 -B 3 '^not ok - |VIOLATION|Expected|WARNING:|BUG:' "$log" |
			sed 's|/[^ ]*/src/||; s/^/     /' | cut -c 1-160
		echo "     see $log"
	}
}

# tally LOG...: count the cases, and fail if any did.
tally() {
	local passed failed

	passed=$(cat "$@" | grep -ca '^ok - ' || true)
	failed=$(cat "$@" | grep -ca '^not ok - ' || true)
	echo "$passed passed, $failed failed"
	((passed && !failed))
}

# digest [FILE...]: a short hash of the contents, or of standard input.
digest() {
	cat "$@" | sha256sum | cut -c 1-12
}

# shellcheck source=scripts/vm/other-host.sh
. "$TOP/scripts/vm/other-host.sh"
if ! is_debian_12 || [[ $(uname -m) != x86_64 || ${DATAFLASH_ROOTLESS-} == 1 ]]; then
	enter_debian bash "$0" "$@"
fi

# shellcheck source=scripts/vm/kernel.sh
. "$TOP/scripts/vm/kernel.sh"
# shellcheck source=scripts/vm/guest.sh
. "$TOP/scripts/vm/guest.sh"
# shellcheck source=scripts/vm/qemu.sh
. "$TOP/scripts/vm/qemu.sh"
