# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The scripts unpack the kernels and tools of Debian 12, and build with its compilers. On any
# other host they make that Debian in the cache, and start again inside it. The user owns all of
# its files, so nothing needs root.

DEBIAN=$CACHE/debian-12

is_debian_12() {
	grep -qsx ID=debian /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

check_host() {
	[[ $(uname -sm) == "Linux x86_64" ]] ||
		die "this needs Linux on x86-64, if only in the container of packaging/Containerfile"
	command -v bwrap >/dev/null || die "this needs bwrap: install bubblewrap"
	bwrap --unshare-user --ro-bind / / true 2>/dev/null ||
		die "this needs user namespaces, which bwrap may not make here. See the sysctls" \
			"user.max_user_namespaces and kernel.apparmor_restrict_unprivileged_userns," \
			"or the container's seccomp profile"
}

check_bootstrap() {
	local user

	user=$(id -un 2>/dev/null || id -u)
	command -v mmdebstrap >/dev/null ||
		die "to make its Debian 12, this needs mmdebstrap and debian-archive-keyring: install them"
	((EUID)) || return 0
	command -v newuidmap >/dev/null || die "mmdebstrap needs newuidmap: install uidmap"
	grep -qs "^\($user\|$EUID\):" /etc/subuid ||
		die "mmdebstrap needs subordinate IDs. As root, run:" \
			"usermod --add-subuids 200000-265535 --add-subgids 200000-265535 $user"
}

bootstrap() {
	local new=$DEBIAN.new

	rm -rf "$new"
	mkdir "$new"
	mmdebstrap --variant=apt --architectures=amd64 --format=tar \
		--include=fakeroot,make,perl,procps,ca-certificates \
		--aptopt='APT::Sandbox::User "root"' bookworm |
		tar -C "$new" -x --exclude=./dev/* --no-same-owner

	# Packages must start no daemon, and the user must have a name.
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$new/usr/sbin/policy-rc.d"
	((!EUID)) || echo "user:x:$EUID:$(id -g)::$HOME:/bin/sh" >>"$new/etc/passwd"
	mv "$new" "$DEBIAN"
}

make_debian() {
	[[ ! -d $DEBIAN ]] || return 0

	check_bootstrap
	step "Making a Debian 12 in $DEBIAN (once)" bootstrap
}

# enter_debian COMMAND...: it sees the user's files where they are, and Debian's system.
enter_debian() {
	local path options=(--bind "$DEBIAN" / --dev /dev --proc /proc --ro-bind /sys /sys)

	check_host
	locked "$DEBIAN" make_debian
	for path in /*; do
		[[ ! -d $path || $path =~ ^/(s?bin|boot|dev|etc|lib.*|proc|run|sys|usr|var)$ ||
			! -x $path ]] || options+=(--bind "$path" "$path")
	done
	for path in "$TOP" "$CACHE" "$PWD" "${TMPDIR:-/tmp}"; do
		[[ $path == / ]] || options+=(--bind "$path" "$path")
	done
	for path in /etc/{resolv.conf,hosts}; do
		options+=(--ro-bind-try "$path" "$path")
	done

	exec env -u LD_LIBRARY_PATH -u LD_PRELOAD bwrap --unshare-user --die-with-parent \
		"${options[@]}" --setenv PATH /usr/bin:/usr/sbin --setenv LC_ALL C.UTF-8 \
		--setenv DATAFLASH_CACHE "$CACHE" --setenv DATAFLASH_ROOTLESS inside -- "$@"
}
