# SPDX-License-Identifier: GPL-2.0-only
#
# dataflash-ask needs only the C library. It finds chips and partitions as dataflash-ctl does.

NAME = dataflash-ask
BINDIR = sbin
SECTION = 8
FROM_CTL = ../dataflash-ctl/chip.c ../dataflash-ctl/kernel_files.c

include ../lib/program.mk

SOURCES += $(FROM_CTL)
$(PROGRAM): $(FROM_CTL) ../dataflash-ctl/ctl.h
