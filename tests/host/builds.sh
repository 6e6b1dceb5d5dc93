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
