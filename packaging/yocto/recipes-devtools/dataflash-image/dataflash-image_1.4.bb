# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Make and inspect images of Atmel/Adesto serial flash"

inherit dataflash-source

B = "${WORKDIR}/build"

# An image recipe that runs the program also needs mkfs.jffs2, mkfs.ubifs and ubinize.
DEPENDS = "dtc zlib"
DEPENDS:append:class-native = " mtd-utils-native"
RRECOMMENDS:${PN}:class-target = "mtd-utils-jffs2 mtd-utils-ubifs"

EXTRA_OEMAKE = "-C ${S}/tools/dataflash-image O=${B} PREFIX=${prefix}"

do_configure[noexec] = "1"

do_compile() {
	oe_runmake
}

do_install() {
	oe_runmake install DESTDIR=${D}
}

BBCLASSEXTEND = "native nativesdk"
