# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Look after a board's Atmel/Adesto serial flash"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit systemd

SRC_URI = "git://${@os.path.realpath(d.getVar('DATAFLASH_TOP'))};protocol=file;branch=main"
SRCREV = "${AUTOREV}"
PV .= "+git"
S = "${WORKDIR}/git"
B = "${WORKDIR}/build"

EXTRA_OEMAKE = "-C ${S}/tools/dataflash-ctl O=${B} PREFIX=${prefix} \
	UDEV_DIR=${nonarch_base_libdir}/udev/rules.d UNIT_DIR=${systemd_system_unitdir}"

SYSTEMD_SERVICE:${PN} = "dataflash-maintain.timer dataflash-maintain.service"

do_configure[noexec] = "1"

do_compile() {
	oe_runmake
}

do_install() {
	oe_runmake install DESTDIR=${D} \
		${@bb.utils.contains('DISTRO_FEATURES', 'systemd', 'install-units', '', d)}
}
