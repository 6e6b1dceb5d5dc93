# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-ctl needs only the C library. It is installed with a rule for udev.

NAME = dataflash-ctl
BINDIR = sbin
SECTION = 8
UDEV_DIR ?= $(PREFIX)/lib/udev/rules.d

include ../lib/program.mk

.PHONY: install-rule

install: install-rule

install-rule:
	install -D -m 644 -t "$(DESTDIR)$(UDEV_DIR)" 60-dataflash.rules
