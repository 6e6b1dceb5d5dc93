# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# dataflash-image places, encodes, corrects and recovers as the driver does. Both run in the guest.
#
# lanes: x86
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

mkdir -p files/bin
sample_files files/sample

# The kernel settles a list for good when it first uses it, so each is for another MTD name.
MTDPARTS='spi0.0-AT45DB081B:2112(0a)ro,65472(0b),0x10800(one),3000(odd),-@0x31800(rest)'
MTDPARTS+=';spi0.0-AT45DB081B-ubi:48k(first),1M(cut),16k(lost)'
MTDPARTS+=';spi0.0-at45db081d:020000(octal),4k@8m(far),-@64k'
MTDPARTS+=';spi0.0-AT45DB642x-ubi:32k@64k(late),64k@0(early)lk'
MTDPARTS+=';spi0.0-at26df161:4k(small),124k(large);spi0.0-at26df161-ubi:-(all)'
MTDPARTS+=';spi0.0-AT45DB161x:0x42000(boot),-(data)'
echo "$MTDPARTS" >files/mtdparts

prepare() {
	dataflash-image build --part at45db011d --journal -o files/jffs2.img fs=files/sample

	build_tool CFLAGS=-O2 LDFLAGS=-static
	cp "$TOOL_DIR/dataflash-image" files/bin
}
check "the tool and its images are built" prepare

with_files files
run_guest /tests/boots/image-driver.guest "mtdparts=$MTDPARTS"
