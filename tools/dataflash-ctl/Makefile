# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-ctl needs only the C library. "make install-units" adds what runs its upkeep
# under udev and systemd.

NAME = dataflash-ctl
BINDIR = sbin
SECTION = 8
UDEV_DIR ?= $(PREFIX)/lib/udev/rules.d
UNIT_DIR ?= $(PREFIX)/lib/systemd/system

include ../lib/program.mk

.PHONY: install-units

install-units:
	install -D -m 644 -t "$(DESTDIR)$(UDEV_DIR)" 60-dataflash.rules
	install -D -m 644 -t "$(DESTDIR)$(UNIT_DIR)" dataflash-maintain.service dataflash-maintain.timer
