# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The chip model without a kernel. The cases are in model.c.
#
# lanes: host
# needs: gcc libc6-dev

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

builds() {
	gcc -O1 -g -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all \
		-o model "$TOP/tests/host/model.c" "$TOP"/sim/model/*.c
	is "$(gcc -M "$TOP"/sim/model/*.c | grep -E '/linux/|dataflash[^/ ]*\.h')" ""
}
check "the model builds on the host, with no header of the kernel or the driver" builds

./model | while read -r name; do
	check "${name//_/ }" ./model "$name"
done

check "the scripts get their list of parts from it" says "at45db161e 4096 528 256" list_parts
