################################################################################
#
# dataflash-ctl
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

DATAFLASH_CTL_SITE = $(BR2_EXTERNAL_DATAFLASH_PATH)/../..
DATAFLASH_CTL_SITE_METHOD = local
DATAFLASH_CTL_LICENSE = GPL-2.0
DATAFLASH_CTL_LICENSE_FILES = COPYING

# The program is not built in build/, where the checkout may have one for the host.
DATAFLASH_CTL_MAKE = $(TARGET_MAKE_ENV) $(TARGET_CONFIGURE_OPTS) $(MAKE) \
	-C $(@D)/tools/dataflash-ctl O=$(@D)/target PREFIX=/usr DESTDIR=$(TARGET_DIR) \
	UDEV_DIR=/lib/udev/rules.d

define DATAFLASH_CTL_BUILD_CMDS
	$(DATAFLASH_CTL_MAKE)
endef

define DATAFLASH_CTL_INSTALL_TARGET_CMDS
	$(DATAFLASH_CTL_MAKE) install
endef

$(eval $(generic-package))
