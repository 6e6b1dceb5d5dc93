# SPDX-License-Identifier: GPL-2.0-only
#
# A recipe that is built from the checkout. Its files are copied to where S points by default,
# which differs between releases.

LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

FILESEXTRAPATHS:prepend := "${DATAFLASH_TOP}:"
SRC_URI = "${@' '.join('file://%s;subdir=${BP}' % name for name in d.getVar('DATAFLASH_FILES').split())}"
DATAFLASH_FILES = "COPYING dkms.conf chip format tools"
