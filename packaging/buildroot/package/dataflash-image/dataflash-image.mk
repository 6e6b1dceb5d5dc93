################################################################################
#
# dataflash-image
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

DATAFLASH_IMAGE_SITE = $(BR2_EXTERNAL_DATAFLASH_PATH)/../..
DATAFLASH_IMAGE_SITE_METHOD = local
DATAFLASH_IMAGE_LICENSE = GPL-2.0
DATAFLASH_IMAGE_LICENSE_FILES = COPYING
HOST_DATAFLASH_IMAGE_DEPENDENCIES = host-dtc host-mtd host-zlib

# host-dtc keeps libfdt's headers in a directory of their own. The program is not built
# in build/, where the checkout may have one already.
HOST_DATAFLASH_IMAGE_MAKE = $(HOST_MAKE_ENV) $(HOST_CONFIGURE_OPTS) $(MAKE) \
	-C $(@D)/tools/dataflash-image O=$(@D)/host PREFIX=$(HOST_DIR) \
	CPPFLAGS="$(HOST_CPPFLAGS) -I$(HOST_DIR)/include/libfdt"

define HOST_DATAFLASH_IMAGE_BUILD_CMDS
	$(HOST_DATAFLASH_IMAGE_MAKE)
endef

define HOST_DATAFLASH_IMAGE_INSTALL_CMDS
	$(HOST_DATAFLASH_IMAGE_MAKE) install
endef

$(eval $(host-generic-package))
