# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The driver builds without a warning on other configurations and compilers.
#
# lanes: debug
# needs: clang

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

copy_tree tree
COMPILER=gcc

# variant OPTION...: build against the headers of a kernel that has, of the
# optional features, only these.
variant() {
	local dir option

	dir=$CACHE/headers-$(digest <<<"$KROOT $COMPILER $*")
	KMAKE+=(CC="$COMPILER")
	if [[ ! -e $dir/ready ]]; then
		for option in 64BIT MODULES SPI SPI_MEM MTD "$@"; do
			echo "CONFIG_$option=y"
		done >fragment
		configure_kernel "$dir" fragment
		"${KMAKE[@]}" -C "$dir" modules_prepare
		touch "$dir/ready"
	fi

	# No kernel is linked, so nothing could resolve the module's symbols.
	make -s -C tree clean
	"${KMAKE[@]}" -s -C "$dir" M="$PWD/tree" W=1 KCFLAGS=-Werror dataflash.o
}

none() {
	variant EXPERT PRINTK
	is "$(nm -u tree/dataflash.o | grep -E ' (_*(devm_)?(gpiod|regulator|of|debugfs|pm_runtime|trace|nvmem|kunit))_')" ""

	# Only a kernel without that option has the warning.
	grep -qa "without CONFIG_JFFS2_FS_WRITEBUFFER" tree/dataflash.o
}
check "without OF, PM, GPIO, regulators, debugfs, tracing, nvmem and KUnit" none
check "with runtime PM but no system sleep, and with GPIO" variant PM GPIOLIB
check "with OF, regulators and debugfs, but no PM" variant OF REGULATOR DEBUG_FS
COMPILER=clang check "with clang" variant OF PM SUSPEND GPIOLIB REGULATOR DEBUG_FS

# The x86 kernel's builds are quicker than this lane's.
use_lane x86
prepare_kernel

# without OPTION GONE KEPT: the module links against a real kernel, with symbols like KEPT only.
without() {
	"${KMAKE[@]}" -s -C "$KBUILD" M="$PWD/tree" KCFLAGS=-Werror "CONFIG_MTD_ATMEL_DATAFLASH_$1=n"
	nm tree/dataflash.ko >symbols
	is "$(grep -E " ($2)" symbols)" ""
	grep -qE " ($3)" symbols
}
check "without UPKEEP" without UPKEEP 'dataflash_sweep|bch_' at25_
check "without UBI" without UBI 'bch_|dataflash_mtd_mark_bad' dataflash_sweep
check "without NOR" without NOR at25_ bch_
check "without DEBUG" without DEBUG 'debugfs_|__tracepoint_dataflash' at25_

bad_options() {
	refuses "MINIMAL must be 1 or 0" make -C tree KDIR="$KBUILD" MINIMAL=perhaps
	refuses "must be y or n" make -C tree KDIR="$KBUILD" CONFIG_MTD_ATMEL_DATAFLASH_NOR=m
	refuses "UBI needs CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP" make -C tree KDIR="$KBUILD" MINIMAL=1 \
		CONFIG_MTD_ATMEL_DATAFLASH_UBI=y
}
check "options that make no sense are refused" bad_options
