# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-image needs libfdt.

NAME = dataflash-image
BINDIR = bin
SECTION = 1
LIBRARIES = -lfdt
CHECK_LIBRARIES = @echo '\#include <libfdt.h>' | $(CC) $(CPPFLAGS) $(CFLAGS) -E - >/dev/null || { \
	echo "dataflash-image needs a C compiler and libfdt: install gcc and libfdt-dev."; \
	false; } >&2

include ../lib/program.mk
