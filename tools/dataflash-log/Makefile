# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-log and its library need only the C library. "make install-library" installs the
# static library, its header and its file for pkg-config.

NAME = dataflash-log
BINDIR = bin
SECTION = 1
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

include ../lib/program.mk

LIBRARY = $(subst $(empty) $(empty),\ ,$(O))/libdataflash-log.a

.PHONY: install-library clean-library

all: $(LIBRARY)

$(LIBRARY): dataflash_log.c dataflash_log.h Makefile
	@mkdir -p "$(O)"
	$(CC) -std=gnu11 -Wall -Wextra -fPIC $(CPPFLAGS) $(CFLAGS) -c -o "$(O)/dataflash_log.o" $<
	$(AR) rcs "$@" "$(O)/dataflash_log.o"
	@rm "$(O)/dataflash_log.o"

install-library: $(LIBRARY)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(LIBRARY)
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" dataflash_log.h
	sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
		dataflash-log.pc.in >"$(O)/dataflash-log.pc"
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(O)/dataflash-log.pc"

clean: clean-library

clean-library:
	rm -f $(LIBRARY) "$(O)/dataflash-log.pc"
