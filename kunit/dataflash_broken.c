// SPDX-License-Identifier: GPL-2.0-only
/*
 * A suite that goes wrong on purpose, to show that the harness notices.
 */

#include "dataflash_rig.h"

static char *how = "";
module_param(how, charp, 0);
MODULE_PARM_DESC(how, "case, warning, hang or violation; anything else passes");

static void breaks_as_asked(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	KUNIT_EXPECT_STRNEQ(test, how, "case");
	WARN_ON(!strcmp(how, "warning"));
	while (!strcmp(how, "hang"))
		cpu_relax();

	/* Hide the violation from the rig, so that only the host's log check can find it. */
	if (!strcmp(how, "violation"))
		RIG_SEND(rig, 0x42);
	rig->chip->violations = 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(breaks_as_asked),
	{ }
};

RIG_SUITE("broken", cases);
