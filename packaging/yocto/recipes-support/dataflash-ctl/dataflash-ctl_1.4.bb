# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Look after a board's Atmel/Adesto serial flash"

inherit dataflash-source

B = "${WORKDIR}/build"

EXTRA_OEMAKE = "-C ${S}/tools/dataflash-ctl O=${B} PREFIX=${prefix} \
	UDEV_DIR=${nonarch_base_libdir}/udev/rules.d"

do_configure[noexec] = "1"

do_compile() {
	oe_runmake
}

do_install() {
	oe_runmake install DESTDIR=${D}
}
