# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What a release stored opens whole. See tests/released/README.
#
# lanes: x86
# long
# needs: xz-utils

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

CHIP=$SCRATCH/chip
for description in "$TOP"/tests/released/*/*.txt; do
	image=${description%.txt}
	xz -d <"$image.xz" >"$CHIP"
	rm -f "$CHIP.regs"
	[[ ! -e $image.regs.xz ]] || xz -d <"$image.regs.xz" >"$CHIP.regs"
	run_guest /tests/boots/released.guest "image=${image#"$TOP"} $(head -n 1 "$description")"
done
run_guest /tests/boots/released-log.guest
