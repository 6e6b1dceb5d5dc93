# SPDX-License-Identifier: GPL-2.0-only

ifneq ($(KBUILD_EXTMOD),)
CONFIG_MTD_ATMEL_DATAFLASH := m
endif

obj-$(CONFIG_MTD_ATMEL_DATAFLASH) += dataflash.o

dataflash-y := dataflash_core.o dataflash_mtd.o
dataflash-y += $(addprefix control/, debugfs.o mtd_bad_blocks.o mtd_devices.o mtd_otp.o \
		mtd_protection.o page_size.o partitions.o pm.o settings.o sysfs.o \
		unlocked_ranges.o)
dataflash-y += $(addprefix control/workarounds/, late_removal.o mtd_core.o nvmem_users.o \
		otp_nvmem.o)
dataflash-y += $(addprefix upkeep/, age.o bad_blocks.o borrow.o deadlines.o health.o hooks.o \
		jffs2_erase.o journal_counts.o journal_create.o journal_open.o journal_refresh.o \
		journal_ring.o journal_work.o refresh.o survey.o sweep.o wear.o)
dataflash-y += $(addprefix io/, ecc.o erase.o queue.o read.o request.o verify.o write.o)
dataflash-y += $(addprefix chip/, array.o at25.o at45.o bus.o detect.o dips.o lockdown.o \
		operation.o otp.o page_size.o parts.o power.o protection.o restore.o shared_commands.o \
		status.o)
dataflash-y += $(addprefix format/, borrowed.o contents.o copy.o erase_plan.o geometry.o jffs2.o \
		layout.o owner.o parse.o record.o recovery.o ring.o spare.o)

# Before Linux 5.18, the default is gnu89.
ccflags-y += -std=gnu11

# For control/compat.h
ccflags-y += $(shell grep -qs add_legacy_fixed_of_cells $(srctree)/include/linux/nvmem-provider.h && \
		echo -DDATAFLASH_HAVE_LEGACY_FIXED_OF_CELLS)

# For chip/trace.h
CFLAGS_chip/bus.o := -I$(src)
