# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "MTD driver for Atmel/Adesto serial flash"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit module

SRC_URI = "git://${@os.path.realpath(d.getVar('DATAFLASH_TOP'))};protocol=file;branch=main"
SRCREV = "${AUTOREV}"
PV .= "+git"
S = "${WORKDIR}/git"

# The kernel's own targets, since the class installs with modules_install.
EXTRA_OEMAKE += "-C ${STAGING_KERNEL_DIR} M=${S}"

KERNEL_MODULE_PROBECONF += "dataflash"
module_conf_dataflash = "blacklist mtd_dataflash"

# Or the kernel recipe would claim the name, and this one would not be built.
RPROVIDES:${PN} += "kernel-module-dataflash"
