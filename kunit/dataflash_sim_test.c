// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulator itself, without the driver: its answers, and its strictness.
 *
 * lanes: x86
 */

#include "dataflash_rig.h"

static struct rig *bare(struct kunit *test, const char *part)
{
	struct rig *rig = rig_part(test, part);

	rig_demolish(rig);
	rig_build(rig);
	rig->chip->quiet = true;

	/* Fill buffer 1. From this command on, probing for a missing ID is a violation. */
	if (!rig_is_nor(rig))
		RIG_SEND(rig, 0x53, 0, 0, 0);
	usleep_range(300, 400);
	return rig;
}

static void complains(struct rig *rig, const char *text)
{
	KUNIT_EXPECT_TRUE_MSG(rig->test,
			      rig->chip->violations && strstr(rig->chip->complaint, text),
			      "wanted '%s', got '%s'", text, rig->chip->complaint);
	rig->chip->violations = 0;
	rig->chip->complaint[0] = '\0';
}

static void answers(struct rig *rig, u8 opcode, const char *expected, u32 len)
{
	rig_send(rig, &opcode, 1, rig->back, len);
	KUNIT_EXPECT_EQ_MSG(rig->test, memcmp(rig->back, expected, len), 0, "%*ph", len, rig->back);
}

/*
 * As in sigrok-dumps' public capture of a real AT45DB161E. That chip was ready after 9.95 ms,
 * which is two thirds of the typical time, and nothing had filled its buffer before.
 */
static void matches_a_real_chip(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_build(rig);
	rig->chip->percent = 66;
	answers(rig, 0x9f, "\x1f\x26\x00\x01\x00", 5);
	RIG_SEND(rig, 0x82, 0x04, 0x8c, 0x00, 'h', 'i');
	answers(rig, 0xd7, "\x2c\x08\x2c\x08", 4);
	usleep_range(9500, 9510);
	answers(rig, 0xd7, "\x2c\x08", 2);
	usleep_range(450, 460);
	answers(rig, 0xd7, "\xac\x88\xac\x88", 4);
	EXPECT(rig_holds(rig, 291 * 528, 2, "hi"));
}

static void records_misuse_of_an_at45(struct kunit *test)
{
	struct rig *rig = bare(test, "at45db161e");

	RIG_SEND(rig, 0x89, 0, 0, 0);
	complains(rig, "undefined");
	RIG_SEND(rig, 0x81, 0);
	complains(rig, "cut short");
	RIG_SEND(rig, 0x84, 0, 0x02, 0x10, 1);
	complains(rig, "do not fit");
	RIG_SEND(rig, 0x58, 0, 0, 0, 1);
	complains(rig, "no use for");
	RIG_SEND(rig, 0x9b, 0, 0, 0, 1);
	complains(rig, "64 bytes");
	RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xfc, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
	complains(rig, "not erased");
	rig_send(rig, "\x32\0\0\0", 4, rig->back, 17);
	complains(rig, "beyond");

	rig_fill(rig, 0, 1);
	RIG_SEND(rig, 0x02, 0, 0, 0, 0);
	complains(rig, "unerased");

	RIG_SEND(rig, 0x7c, 0x04, 0, 0);
	rig_send(rig, "\x03\0\0\0", 4, rig->back, 1);
	complains(rig, "while busy");
	RIG_SEND(rig, 0xb0);
	usleep_range(50, 60);
	rig_send(rig, "\x03\x03\xfe\x0f", 4, rig->back, 2);
	complains(rig, "suspended sector");
	RIG_SEND(rig, 0x81, 0, 0, 0);
	complains(rig, "erase is suspended");
}

static void records_commands_that_a_part_lacks(struct kunit *test)
{
	struct rig *rig = bare(test, "at45db011d");

	RIG_SEND(rig, 0x87, 0, 0, 0, 1);
	complains(rig, "no such command");
	RIG_SEND(rig, 0x3d, 0x2a, 0x80, 0xa7);
	complains(rig, "no such command");
	rig_send(rig, "\x05", 1, rig->back, 1);
	complains(rig, "no such command");

	RIG_SEND(rig, 0x83, 0, 0, 0);
	RIG_SEND(rig, 0x84, 0, 0, 0, 1);
	complains(rig, "in use");

	rig = bare(test, "at26df161");
	RIG_SEND(rig, 0x20, 0, 0, 0);
	complains(rig, "write enable");
	RIG_SEND(rig, 0x06);
	RIG_SEND(rig, 0xc7);
	complains(rig, "no such command");
}

static void records_timing_violations(struct kunit *test)
{
	struct rig *rig = bare(test, "at45db161e");

	rig_send(rig, "\x01\0\0\0", 4, rig->back, 1);
	complains(rig, "above its limit");

	RIG_SEND(rig, 0x79);
	usleep_range(10, 20);
	RIG_SEND(rig, 0xab);
	rig_send(rig, "\xd7", 1, rig->back, 1);
	complains(rig, "too soon");

	usleep_range(200, 300);
	RIG_SEND(rig, 0x88, 0, 0, 0);
	complains(rig, "undefined");
}

static void records_buffers_unsafe_for_dma(struct kunit *test)
{
	struct rig *rig = bare(test, "at45db161e");
	u8 opcode = 0xab;

	MUST(spi_write(rig->spi, &opcode, 1));
	complains(rig, "DMA");
	rig->back[0] = opcode;
	MUST(spi_write(rig->spi, rig->back, 1));
	complains(rig, "DMA");
}

static void weak_pages_lose_a_plain_program(struct kunit *test)
{
	struct rig *rig = bare(test, "at45db161e");

	rig->chip->cells.health[0] = SIM_WEAK;
	RIG_SEND(rig, 0x02, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
	msleep(20);
	EXPECT(rig_holds(rig, 0, 8, "\0\0\0\0\0\0\0\0"));
	dataflash_sim_power_cycle(rig->chip);
	EXPECT(!rig_holds(rig, 0, 8, "\0\0\0\0\0\0\0\0"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(matches_a_real_chip),
	KUNIT_CASE(records_misuse_of_an_at45),
	KUNIT_CASE(records_commands_that_a_part_lacks),
	KUNIT_CASE(records_timing_violations),
	KUNIT_CASE(records_buffers_unsafe_for_dma),
	KUNIT_CASE(weak_pages_lose_a_plain_program),
	{ }
};

RIG_SUITE("sim", cases);
