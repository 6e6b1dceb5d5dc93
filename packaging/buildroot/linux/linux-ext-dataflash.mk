# SPDX-License-Identifier: GPL-2.0-only
#
# Buildroot reads this file as a part of its linux package.

DATAFLASH_WITHOUT = $(foreach name,UPKEEP UBI NOR DEBUG,$(if $(BR2_PACKAGE_DATAFLASH_$(name)),,$(name)))
DATAFLASH_PREPARE = WITHOUT="$(DATAFLASH_WITHOUT)" $(BR2_EXTERNAL_DATAFLASH_PATH)/../prepare-kernel
DATAFLASH_FORM = $(if $(BR2_PACKAGE_DATAFLASH_MODULE),module,builtin)

define DATAFLASH_PATCH_KERNEL
	$(if $(BR2_PACKAGE_DATAFLASH_BUILTIN),$(DATAFLASH_PREPARE) add-driver $(LINUX_DIR))
	$(if $(BR2_PACKAGE_DATAFLASH_JFFS2_FIXES),$(DATAFLASH_PREPARE) fix-jffs2 $(LINUX_DIR))
endef

define DATAFLASH_CHECK_KERNEL
	$(DATAFLASH_PREPARE) check $(LINUX_DIR) $(LINUX_DIR)/.config $(DATAFLASH_FORM) || \
		{ echo "If dataflash was added to an earlier build, run: make linux-dirclean"; false; }
endef

# A kernel from LINUX_OVERRIDE_SRCDIR is copied, and not patched.
ifeq ($(BR2_PACKAGE_DATAFLASH),y)
LINUX_POST_PATCH_HOOKS += DATAFLASH_PATCH_KERNEL
LINUX_POST_RSYNC_HOOKS += DATAFLASH_PATCH_KERNEL
LINUX_PRE_BUILD_HOOKS += DATAFLASH_CHECK_KERNEL
endif
