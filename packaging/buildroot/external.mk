# SPDX-License-Identifier: GPL-2.0-only

include $(sort $(wildcard $(BR2_EXTERNAL_DATAFLASH_PATH)/package/*/*.mk))
