# SPDX-License-Identifier: GPL-2.0-only
#
# How each tool is built, from its own files, these, and the driver's format/ and chip/parts.c.
# Its Makefile sets NAME, BINDIR and SECTION. O is the directory that gets the program.

O = ../../build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

SOURCES = $(sort $(wildcard *.c */*.c ../lib/*.c ../../format/*.c)) ../../chip/parts.c $(MORE_SOURCES)
HEADERS = $(wildcard *.h */*.h ../lib/*.h) ../../format/format.h ../../chip/parts.h $(MORE_SOURCES:.c=.h)
VERSION = $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' ../../dkms.conf)

# In a rule's target, a space needs a backslash.
empty =
PROGRAM = $(subst $(empty) $(empty),\ ,$(O))/$(NAME)

.PHONY: all install clean

all: $(PROGRAM)

$(PROGRAM): $(SOURCES) $(HEADERS) Makefile ../lib/program.mk ../../dkms.conf
	$(CHECK_LIBRARIES)
	@mkdir -p "$(O)"
	$(CC) -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I../lib \
		-ffunction-sections -fdata-sections -Wl,--gc-sections -DVERSION='"$(VERSION)"' \
		$(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o "$@" $(SOURCES) $(LIBRARIES)

install: all
	install -D -m 755 $(PROGRAM) "$(DESTDIR)$(PREFIX)/$(BINDIR)/$(NAME)"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/man/man$(SECTION)" $(NAME).$(SECTION)

clean:
	rm -f $(PROGRAM)
