# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-image needs libfdt and zlib.

NAME = dataflash-image
BINDIR = bin
SECTION = 1
MORE_SOURCES = ../dataflash-log/dataflash_log.c
LIBRARIES = -lfdt -lz
CHECK_LIBRARIES = @$(CC) $(CPPFLAGS) $(CFLAGS) -include libfdt.h -include zlib.h -E -x c /dev/null \
	>/dev/null || { \
	echo "dataflash-image needs a C compiler, libfdt and zlib: install gcc, libfdt-dev and zlib1g-dev."; \
	false; } >&2

include ../lib/program.mk
