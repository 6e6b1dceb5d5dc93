# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-image needs libfdt, and the driver's format/ and chip/parts.c.
# O is the directory that gets the program.

O = ../../build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

SOURCES = $(sort $(wildcard *.c ../../format/*.c)) ../../chip/parts.c
HEADERS = $(wildcard *.h ../lib/*.h) ../../format/format.h ../../chip/parts.h
VERSION = $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' ../../dkms.conf)

# In a rule's target, a space needs a backslash.
empty =
PROGRAM = $(subst $(empty) $(empty),\ ,$(O))/dataflash-image

.PHONY: all install clean

all: $(PROGRAM)

$(PROGRAM): $(SOURCES) $(HEADERS) Makefile ../../dkms.conf
	@echo '#include <libfdt.h>' | $(CC) $(CPPFLAGS) $(CFLAGS) -E - >/dev/null || { \
		echo "dataflash-image needs a C compiler and libfdt: install gcc and libfdt-dev."; \
		false; } >&2
	@mkdir -p "$(O)"
	$(CC) -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I../lib \
		-DVERSION='"$(VERSION)"' $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o "$@" $(SOURCES) -lfdt

install: all
	install -D -m 755 $(PROGRAM) "$(DESTDIR)$(PREFIX)/bin/dataflash-image"
	install -D -m 644 dataflash-image.1 "$(DESTDIR)$(PREFIX)/share/man/man1/dataflash-image.1"

clean:
	rm -f $(PROGRAM)
