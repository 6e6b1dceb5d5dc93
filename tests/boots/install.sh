# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Installing on a Debian system of its own, and booting both of Debian's kernels.
#
# lanes: stock-6.1
# needs: mmdebstrap git

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

((!EUID)) || exec sudo --preserve-env=HOME,DATAFLASH_CACHE,XDG_CACHE_HOME bash "$TOP/$0" "$@"

BASE=$CACHE/debian-12-installed
ROOT=$(mktemp -d "$CACHE/install.XXXXXX")
trap 'rm -rf --one-file-system "$SCRATCH" "$ROOT"' EXIT

# inside COMMAND: run it in the system under test.
inside() {
	# shellcheck disable=SC2016 # it is for the inner shell
	unshare -m sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"
		exec env -i PATH=/usr/sbin:/usr/bin HOME=/root chroot "$0" sh -ec "$1"' "$ROOT" "$1"
}

bootstrap() {
	local packages=(dkms libc6-dev initramfs-tools udev busybox zstd git mtd-utils
		linux-{image,headers}{,-6.12}-amd64)

	rm -rf "$BASE.tmp"
	# shellcheck disable=SC2016 # these are for apt and mmdebstrap
	cache_apt amd64 apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
		'Origin: Debian' 'Component: main' | sort -u |
		mmdebstrap --variant=apt --include="${packages[*]}" \
			--aptopt=<(apt-config dump | grep -i '^Acquire::https\?::Proxy') \
			--essential-hook='mkdir -p "$1/etc/initramfs-tools/conf.d" &&
				printf "MODULES=list\nCOMPRESSLEVEL=1\n" >"$1/etc/initramfs-tools/conf.d/small"' \
			"" "$BASE.tmp" -
	mv "$BASE.tmp" "$BASE"
}

# The test's own hook adds the simulator, tools and mtd_dataflash, but not the driver.
set_up() {
	local release

	[[ -d $BASE ]] || bootstrap
	cp -al "$BASE/." "$ROOT"
	copy_tree "$ROOT/src"
	cp -r manual "$ROOT"
	cp "$TOP/tests/boots/install.hook" "$ROOT/etc/initramfs-tools/hooks/test"
	inside "cd /src; git init -qb main; git add -A
		git -c user.name=test -c user.email=test@example.invalid commit -qm test
		git clone -q file:///src /root/dataflash"

	for release in "$ROOT"/lib/modules/*; do
		inside "for target in modules modules_install clean; do
			make -j$JOBS -C ${release#"$ROOT"}/build M=/src/sim \$target
		done; depmod ${release##*/}"
	done
}
check "a Debian system with both kernels" set_up

# binds DRIVER [VERSION...]: each kernel's own initramfs loads that driver.
binds() {
	local driver=$1 version

	shift
	for version; do
		KERNEL=$(echo "$ROOT/boot/vmlinuz-$version".*)
		INITRD=${KERNEL/vmlinuz/initrd.img}
		passes run_guest none "quiet rdinit=/test want=$driver"
	done
}

# manual NAME: run a block of the manual in the clone.
manual() {
	inside "cd /root/dataflash; sudo() { \"\$@\"; }; export MAKEFLAGS=-j$JOBS
		uname() { basename /lib/modules/6.12*; }
		export KDIR=/lib/modules/\$(uname -r)/build; yes | . /manual/$1"
}

no_warnings() {
	is "$(find "$ROOT/var/lib/dkms/dataflash" -name make.log | wc -l)" "$1"
	is "$(find "$ROOT/var/lib/dkms/dataflash" -name make.log -exec grep -i warning {} +)" ""
}

# The layout parameter is put into the initramfs as the manual says, here and below.
package() {
	manual deb-install >"$SAID" 2>&1 || fail "$(tail "$SAID")"
	is "$(grep 'no DataFlash driver' "$SAID")" ""
	no_warnings 2
	manual set-parameter
	binds dataflash 6.1 6.12
}
check "the package installs, and both kernels load the driver" package

package_removed() {
	manual deb-remove
	binds mtd_dataflash 6.1 6.12
}
check "removing it brings mtd_dataflash back" package_removed

from_clone() {
	says "now has no DataFlash driver" manual make-install
	is "$(grep -i warning "$SAID" | grep -v '^warning: Linux 6\.1\.')" ""
	inside "cd /root/dataflash; make clean
		make -j$JOBS install KDIR=\$(echo /lib/modules/6.1.*)/build" >"$SAID" 2>&1
	is "$(grep -i warning "$SAID")" ""
	binds dataflash 6.1 6.12
}
check "make install from a clone does the same" from_clone

uninstalled() {
	manual make-uninstall
	binds mtd_dataflash 6.1 6.12
}
check "make uninstall brings it back" uninstalled

plain_dkms() {
	inside "cd /root/dataflash; make clean"
	manual dkms-install
	no_warnings 1
	binds dataflash 6.12
}
check "DKMS takes the clone as it is" plain_dkms

plain_dkms_removed() {
	manual dkms-remove
	binds mtd_dataflash 6.12
}
check "removing it from DKMS brings mtd_dataflash back" plain_dkms_removed
