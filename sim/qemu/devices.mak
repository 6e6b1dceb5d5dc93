# SPDX-License-Identifier: GPL-2.0-only
# The machines that QEMU is built with, each of which selects its devices.
CONFIG_SABRELITE=y
CONFIG_ZYNQ=y
CONFIG_ASPEED_SOC=y
CONFIG_HIGHBANK=y

# For putting files into RAM
CONFIG_GENERIC_LOADER=y
