# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What Buildroot and Yocto do to a kernel. rootfs.sh boots such a kernel from the chip.
#
# lanes: host

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

PATH=$TOP/packaging:$PATH

# A copy of the files that it looks at, with JFFS2 as it comes.
mkdir tree
env -C "$KSRC" cp -r --parents fs/jffs2 scripts/config drivers/mtd/nand/raw/Kconfig "$PWD/tree"
cat "$TOP"/packaging/jffs2-*.patch | patch -sR -p1 --no-backup-if-mismatch -d tree
cp -r tree unfixed

fixes() {
	refuses differ diff -rq tree/fs/jffs2 "$KSRC/fs/jffs2"
	prepare-kernel fix-jffs2 tree
	prepare-kernel fix-jffs2 tree
	diff -r tree/fs/jffs2 "$KSRC/fs/jffs2"

	cp -r unfixed odd
	: >odd/fs/jffs2/scan.c
	refuses "does not fit this kernel" prepare-kernel fix-jffs2 odd
	is "$(diff -rq unfixed odd | wc -l)" 1
}
check "the fixes for JFFS2 are applied once, or all refused" fixes

for_a_module() {
	mkdir objects
	"${KMAKE[@]}" -s -C "$KSRC" O="$PWD/objects" allnoconfig
	refuses "lacks CONFIG_MTD" prepare-kernel check "$KSRC" objects/.config module
	prepare-kernel configure "$KSRC" objects/.config module
	"${KMAKE[@]}" -s -C objects olddefconfig
	prepare-kernel check "$KSRC" objects/.config module
	is "$(grep -c '^CONFIG_BCH=y\|^CONFIG_MTD_RAW_NAND=' objects/.config)" 1

	echo CONFIG_MTD_DATAFLASH=y >>objects/.config
	refuses "would take the chip" prepare-kernel check "$KSRC" objects/.config module
	refuses "lacks CONFIG_MTD_ATMEL_DATAFLASH" prepare-kernel check "$KSRC" objects/.config builtin
}
check "a bare kernel gets all that the module needs" for_a_module

# The AT91 defconfigs have no JFFS2.
jffs2_is_enabled() {
	echo CONFIG_MTD_ATMEL_DATAFLASH=y >bare
	refuses "lacks CONFIG_JFFS2_FS," prepare-kernel check tree bare builtin
	prepare-kernel configure unfixed bare builtin
	says "warning: the kernel lacks CONFIG_JFFS2_FS," prepare-kernel check unfixed bare builtin

	echo CONFIG_JFFS2_FS=m >>bare
	refuses "lacks CONFIG_JFFS2_FS_WRITEBUFFER" prepare-kernel check tree bare builtin
	prepare-kernel configure tree bare builtin
	is "$(prepare-kernel check tree bare builtin 2>&1)" ""
}
check "a kernel with the fixes must have JFFS2, and another is warned" jffs2_is_enabled

options_are_left_out() {
	echo CONFIG_MTD=y >config
	WITHOUT="upkeep, DEBUG" prepare-kernel configure tree config builtin
	is "$(grep '^CONFIG_MTD_ATMEL_DATAFLASH_' config)" CONFIG_MTD_ATMEL_DATAFLASH_NOR=y
	is "$(grep -c '^# CONFIG_MTD_ATMEL_DATAFLASH_.* is not set' config)" 3
	prepare-kernel configure tree config builtin
	is "$(grep -c '^CONFIG_MTD_ATMEL_DATAFLASH_' config)" 4

	is "$(WITHOUT=NOR prepare-kernel make-options)" CONFIG_MTD_ATMEL_DATAFLASH_NOR=n
	refuses "no option 'ECC'" env WITHOUT=ECC prepare-kernel configure tree config builtin
}
check "the driver has all its options, but for those that are named" options_are_left_out

# That is where Linux 5.10 has the option.
bch_needs_raw_nand() {
	echo "config MTD_NAND_ECC_SW_BCH" >>tree/drivers/mtd/nand/raw/Kconfig
	echo CONFIG_MTD=m >config
	prepare-kernel configure tree config module
	is "$(grep '^CONFIG_MTD=\|RAW_NAND' config | xargs)" "CONFIG_MTD=m CONFIG_MTD_RAW_NAND=y"

	echo CONFIG_MTD=m >config
	WITHOUT=UBI prepare-kernel configure tree config module
	is "$(grep NAND config)" ""
}
check "where BCH comes only with raw NAND, so does that, unless UBI is left out" bch_needs_raw_nand

same_version() {
	local version

	version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$TOP/dkms.conf")
	is "$(find "$TOP/packaging/yocto" -name '*.bb' | sed 's/.*_//' | sort -u)" "$version.bb"
}
check "the recipes have the driver's version" same_version
