# SPDX-License-Identifier: GPL-2.0-only

# Outside a kernel's tree, each option is y unless MINIMAL=1 or the command line says otherwise.
ifneq ($(KBUILD_EXTMOD),)
ifneq ($(filter-out 0 n 1 y,$(MINIMAL)),)
$(error MINIMAL must be 1 or 0, and not "$(MINIMAL)")
endif
dataflash_default := $(if $(filter 1 y,$(MINIMAL)),n,y)
CONFIG_MTD_ATMEL_DATAFLASH := m
CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP ?= $(dataflash_default)
CONFIG_MTD_ATMEL_DATAFLASH_UBI ?= $(if $(filter y,$(CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP)),$(dataflash_default))
CONFIG_MTD_ATMEL_DATAFLASH_NOR ?= $(dataflash_default)
CONFIG_MTD_ATMEL_DATAFLASH_DEBUG ?= $(dataflash_default)
dataflash_options := $(addprefix CONFIG_MTD_ATMEL_DATAFLASH_, UPKEEP UBI NOR DEBUG)
$(foreach name,$(dataflash_options),$(if $(filter-out y n,$($(name))),$(error $(name) must be y or n)))
ifeq ($(CONFIG_MTD_ATMEL_DATAFLASH_UBI) $(filter y,$(CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP)),y )
$(error CONFIG_MTD_ATMEL_DATAFLASH_UBI needs CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP)
endif
ccflags-y += $(foreach name,$(dataflash_options),$(if $(filter y,$($(name))),-D$(name)=1))
endif

obj-$(CONFIG_MTD_ATMEL_DATAFLASH) += dataflash.o

dataflash-y := dataflash_core.o upkeep/settings.o
dataflash-y += $(addprefix control/, files.o mtd_devices.o mtd_io.o mtd_otp.o mtd_protection.o \
		page_size.o pm.o settings.o sysfs.o unlocked_ranges.o)
dataflash-y += $(addprefix control/workarounds/, late_removal.o mtd_core.o nvmem_users.o \
		otp_nvmem.o)
dataflash-y += $(addprefix io/, erase.o queue.o read.o request.o verify.o write.o)
dataflash-y += $(addprefix chip/, array.o at45.o bus.o detect.o dips.o id.o lockdown.o log.o \
		operation.o otp.o page_size.o parts.o power.o protection.o restore.o status.o wiring.o)
dataflash-y += $(addprefix format/, contents.o erase_plan.o flips.o geometry.o jffs2.o layout.o \
		parse.o)

ifeq ($(CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP),y)
dataflash-y += $(addprefix upkeep/, age.o attach.o borrow.o deadlines.o files.o health.o hooks.o \
		jffs2_erase.o journal_counts.o journal_create.o journal_open.o journal_refresh.o \
		journal_ring.o journal_work.o refresh.o refresh_sectors.o survey.o sweep.o wear.o)
dataflash-y += $(addprefix format/, borrowed.o copy.o cut_block.o owner.o record.o recovery.o ring.o)
else
dataflash-y += upkeep/absent.o
endif

dataflash-$(CONFIG_MTD_ATMEL_DATAFLASH_UBI) += upkeep/bad_blocks.o io/ecc.o format/spare.o
dataflash-$(CONFIG_MTD_ATMEL_DATAFLASH_NOR) += io/nor_erase.o chip/at25.o
dataflash-$(CONFIG_MTD_ATMEL_DATAFLASH_DEBUG) += dataflash_debugfs.o

# This makes every tracepoint an empty function.
ifneq ($(CONFIG_MTD_ATMEL_DATAFLASH_DEBUG),y)
ccflags-y += -DNOTRACE
endif

# Before Linux 5.18, the default is gnu89.
ccflags-y += -std=gnu11

# For control/compat.h
ccflags-y += $(shell grep -qs add_legacy_fixed_of_cells $(srctree)/include/linux/nvmem-provider.h && \
		echo -DDATAFLASH_HAVE_LEGACY_FIXED_OF_CELLS)

# For chip/trace.h
CFLAGS_chip/bus.o := -I$(src)
