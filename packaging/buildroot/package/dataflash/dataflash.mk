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

# CONFIG_BCH has no prompt, so an option that selects it stands in for it.
define DATAFLASH_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_CRC32)
	$(call KCONFIG_ENABLE_OPT,CONFIG_MTD)
	$(call KCONFIG_ENABLE_OPT,CONFIG_MTD_NAND_ECC_SW_BCH)
	$(call KCONFIG_ENABLE_OPT,CONFIG_SPI)
	$(call KCONFIG_ENABLE_OPT,CONFIG_SPI_MEM)
	$(call KCONFIG_DISABLE_OPT,CONFIG_MTD_DATAFLASH)
endef

define DATAFLASH_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 $(@D)/tools/dataflash-check \
		$(TARGET_DIR)/usr/sbin/dataflash-check
endef

$(eval $(kernel-module))
$(eval $(generic-package))
