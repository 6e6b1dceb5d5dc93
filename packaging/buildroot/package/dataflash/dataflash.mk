################################################################################
#
# dataflash
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

DATAFLASH_SITE = $(BR2_EXTERNAL_DATAFLASH_PATH)/../..
DATAFLASH_SITE_METHOD = local
DATAFLASH_LICENSE = GPL-2.0
DATAFLASH_LICENSE_FILES = COPYING

# linux/linux-ext-dataflash.mk has the rest of what happens to the kernel.
define DATAFLASH_LINUX_CONFIG_FIXUPS
	$(DATAFLASH_PREPARE) configure $(LINUX_DIR) $(LINUX_DIR)/.config $(DATAFLASH_FORM)
endef

define DATAFLASH_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 $(@D)/tools/dataflash-check \
		$(TARGET_DIR)/usr/sbin/dataflash-check
endef

ifeq ($(BR2_PACKAGE_DATAFLASH_MODULE),y)
DATAFLASH_MODULE_MAKE_OPTS = $(DATAFLASH_WITHOUT:%=CONFIG_MTD_ATMEL_DATAFLASH_%=n)

define DATAFLASH_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 $(DATAFLASH_PKGDIR)/S00dataflash \
		$(TARGET_DIR)/etc/init.d/S00dataflash
endef

define DATAFLASH_INSTALL_INIT_SYSTEMD
	mkdir -p $(TARGET_DIR)/usr/lib/modules-load.d
	echo dataflash >$(TARGET_DIR)/usr/lib/modules-load.d/dataflash.conf
endef

$(eval $(kernel-module))
endif

$(eval $(generic-package))
