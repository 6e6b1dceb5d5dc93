# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Keep records on an MTD partition, safe from power cuts"

inherit dataflash-source

# The library may be linked into any program.
LICENSE = "GPL-2.0-only & (GPL-2.0-only | MIT)"
LICENSE:${PN} = "GPL-2.0-only"
LICENSE:${PN}-dev = "GPL-2.0-only | MIT"
LICENSE:${PN}-staticdev = "GPL-2.0-only | MIT"
LIC_FILES_CHKSUM += "file://tools/dataflash-log/COPYING.MIT;md5=0bceb321a874bad20b56f16c328d3ef8"

B = "${WORKDIR}/build"

EXTRA_OEMAKE = "-C ${S}/tools/dataflash-log O=${B} PREFIX=${prefix} LIBDIR=${libdir}"

do_configure[noexec] = "1"

do_compile() {
	oe_runmake
}

do_install() {
	oe_runmake install install-library DESTDIR=${D}
}
