# SPDX-License-Identifier: GPL-2.0-only
#
# What any kernel recipe gets once DATAFLASH_DRIVER is set.

DATAFLASH_JFFS2_FIXES ?= "1"
DATAFLASH_WITHOUT ?= ""
DATAFLASH_PREPARE = "${DATAFLASH_TOP}/packaging/prepare-kernel"
DATAFLASH_PREPARE[vardepsexclude] = "DATAFLASH_TOP"

python () {
    if d.getVar('DATAFLASH_DRIVER') not in ('builtin', 'module'):
        bb.fatal('DATAFLASH_DRIVER must be "builtin" or "module"')

    # A change to any of these must rebuild the kernel.
    for name in ('Kbuild Kconfig dataflash.h dataflash_core.c dataflash_debugfs.c '
                 'chip control format io upkeep packaging').split():
        d.appendVarFlag('do_dataflash_source', 'file-checksums',
                        ' %s/%s:True' % (d.getVar('DATAFLASH_TOP'), name))
}

do_dataflash_source() {
	if [ "${DATAFLASH_DRIVER}" = builtin ]; then
		"${DATAFLASH_PREPARE}" add-driver "${S}"
	fi
	if [ "${DATAFLASH_JFFS2_FIXES}" = 1 ]; then
		"${DATAFLASH_PREPARE}" fix-jffs2 "${S}"
	fi
}
addtask dataflash_source after do_patch do_symlink_kernsrc before do_kernel_configme do_configure

# This comes after whatever the recipe does to its configuration.
dataflash_configure() {
	WITHOUT="${DATAFLASH_WITHOUT}" \
		"${DATAFLASH_PREPARE}" configure "${S}" "${B}/.config" ${DATAFLASH_DRIVER}
	${KERNEL_CONFIG_COMMAND}
	WITHOUT="${DATAFLASH_WITHOUT}" \
		"${DATAFLASH_PREPARE}" check "${S}" "${B}/.config" ${DATAFLASH_DRIVER}
}
do_configure[postfuncs] += "dataflash_configure"
