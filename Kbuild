# SPDX-License-Identifier: GPL-2.0-only

ifneq ($(KBUILD_EXTMOD),)
CONFIG_MTD_ATMEL_DATAFLASH := m
endif

obj-$(CONFIG_MTD_ATMEL_DATAFLASH) += dataflash.o

dataflash-y := dataflash_core.o dataflash_config.o dataflash_detect.o dataflash_power.o
dataflash-y += dataflash_sysfs.o dataflash_parse.o dataflash_debugfs.o
dataflash-y += dataflash_page_size.o dataflash_register.o
dataflash-y += dataflash_mtd.o dataflash_layout.o dataflash_lock.o dataflash_otp.o
dataflash-y += dataflash_read.o dataflash_write.o dataflash_erase.o dataflash_verify.o
dataflash-y += dataflash_refresh.o dataflash_access.o dataflash_restore.o
dataflash-y += dataflash_protect.o dataflash_lockdown.o
dataflash-y += dataflash_job.o dataflash_wear.o
dataflash-y += dataflash_parts.o dataflash_at45.o dataflash_at25.o dataflash_common.o
dataflash-y += dataflash_bus.o dataflash_sector.o

# For dataflash_trace.h
CFLAGS_dataflash_bus.o := -I$(src)
