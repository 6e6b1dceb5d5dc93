# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Look after a board's Atmel/Adesto serial flash"

inherit dataflash-source systemd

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
