/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM dataflash

#if !defined(DATAFLASH_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define DATAFLASH_TRACE_H

#include <linux/tracepoint.h>

#include "chip.h"

/* One SPI message. */
TRACE_EVENT(dataflash_command,
	TP_PROTO(const struct dataflash_chip *chip, const struct dataflash_wire *op, int ret),
	TP_ARGS(chip, op, ret),

	TP_STRUCT__entry(
		__array(char, dev, 16)
		__field(u8, opcode)
		__field(u32, addr)
		__field(u32, len)
		__field(int, ret)
	),

	TP_fast_assign(
		strscpy(__entry->dev, dev_name(chip->dev), sizeof(__entry->dev));
		__entry->opcode = op->opcode;
		__entry->addr = op->addr;
		__entry->len = op->len;
		__entry->ret = ret;
	),

	TP_printk("%s opcode=%02x addr=%06x len=%u ret=%d", __entry->dev,
		  __entry->opcode, __entry->addr, __entry->len, __entry->ret)
);

/* The end of the wait for an operation. */
TRACE_EVENT(dataflash_operation,
	TP_PROTO(const struct dataflash_chip *chip, const char *name, u32 busy_us, int ret),
	TP_ARGS(chip, name, busy_us, ret),

	TP_STRUCT__entry(
		__array(char, dev, 16)
		__array(char, name, 20)
		__field(u32, page)
		__field(u32, nr_pages)
		__field(u32, busy_us)
		__field(u16, status)
		__field(int, ret)
	),

	TP_fast_assign(
		strscpy(__entry->dev, dev_name(chip->dev), sizeof(__entry->dev));
		strscpy(__entry->name, name, sizeof(__entry->name));
		__entry->page = chip->operation.page;
		__entry->nr_pages = chip->operation.nr_pages;
		__entry->busy_us = busy_us;
		__entry->status = chip->status.raw[0] << 8 | chip->status.raw[1];
		__entry->ret = ret;
	),

	TP_printk("%s %s page=%u pages=%u busy_us=%u status=%04x ret=%d",
		  __entry->dev, __entry->name, __entry->page, __entry->nr_pages,
		  __entry->busy_us, __entry->status, __entry->ret)
);

#endif /* DATAFLASH_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH chip
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
