# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "MTD driver for Atmel/Adesto serial flash"

inherit dataflash-source module

DATAFLASH_FILES += "Kbuild dataflash.h dataflash_core.c dataflash_debugfs.c"
DATAFLASH_FILES += "control io upkeep packaging"
DATAFLASH_WITHOUT ?= ""

do_configure() {
	WITHOUT="${DATAFLASH_WITHOUT}" \
		"${S}/packaging/prepare-kernel" check "${STAGING_KERNEL_DIR}" \
		"${STAGING_KERNEL_BUILDDIR}/.config" module ||
		bbfatal 'Set DATAFLASH_DRIVER = "module" in the configuration'
}

# The kernel's own targets, since the class installs with modules_install.
EXTRA_OEMAKE += "-C ${STAGING_KERNEL_DIR} M=${S}"
EXTRA_OEMAKE += "$(WITHOUT='${DATAFLASH_WITHOUT}' ${S}/packaging/prepare-kernel make-options)"

KERNEL_MODULE_AUTOLOAD += "dataflash"
KERNEL_MODULE_PROBECONF += "dataflash"
module_conf_dataflash = "blacklist mtd_dataflash"

# Or the kernel recipe would claim the name, and this one would not be built.
RPROVIDES:${PN} += "kernel-module-dataflash"
