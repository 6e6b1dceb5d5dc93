################################################################################
#
# dataflash-log
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

DATAFLASH_LOG_SITE = $(BR2_EXTERNAL_DATAFLASH_PATH)/../..
DATAFLASH_LOG_SITE_METHOD = local
DATAFLASH_LOG_LICENSE = GPL-2.0 (program), GPL-2.0 or MIT (library)
DATAFLASH_LOG_LICENSE_FILES = COPYING tools/dataflash-log/COPYING.MIT
DATAFLASH_LOG_INSTALL_STAGING = YES

# The program is not built in build/, where the checkout may have one for the host.
DATAFLASH_LOG_MAKE = $(TARGET_MAKE_ENV) $(TARGET_CONFIGURE_OPTS) $(MAKE) \
	-C $(@D)/tools/dataflash-log O=$(@D)/target PREFIX=/usr

define DATAFLASH_LOG_BUILD_CMDS
	$(DATAFLASH_LOG_MAKE)
endef

define DATAFLASH_LOG_INSTALL_STAGING_CMDS
	$(DATAFLASH_LOG_MAKE) DESTDIR=$(STAGING_DIR) install-library
endef

define DATAFLASH_LOG_INSTALL_TARGET_CMDS
	$(DATAFLASH_LOG_MAKE) DESTDIR=$(TARGET_DIR) install
endef

$(eval $(generic-package))
