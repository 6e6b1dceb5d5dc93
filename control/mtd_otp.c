// SPDX-License-Identifier: GPL-2.0-only
/*
 * The security register, as the MTD's user and factory OTP areas.
 *
 * The MTD core checks no bounds for these operations.
 */

#include <linux/string.h>

#include "workarounds/workarounds.h"

static int dataflash_otp_read_area(struct dataflash_io *io, u32 base, u8 *data)
{
	int ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = dataflash_read_otp(io->chip, base, data);
	dataflash_end_request(io);
	return ret;
}

/**
 * dataflash_read_unique_id() - read the factory area
 * @io: the chip's requests, with no lock held
 * @id: the result
 *
 * Return: 0 or an error.
 */
int dataflash_read_unique_id(struct dataflash_io *io, u8 id[static DATAFLASH_OTP_SIZE])
{
	return dataflash_otp_read_area(io, DATAFLASH_OTP_FACTORY, id);
}

/* Return 1 if the user area is programmed, 0 if not, or an error. */
static int dataflash_otp_programmed(struct dataflash_io *io)
{
	u8 data[DATAFLASH_OTP_SIZE];
	int ret;

	ret = dataflash_otp_read_area(io, DATAFLASH_OTP_USER, data);
	if (ret)
		return ret;

	return !!memchr_inv(data, 0xff, sizeof(data));
}

static bool dataflash_otp_holds(loff_t offset, size_t len)
{
	return offset >= 0 && offset < DATAFLASH_OTP_SIZE && len <= DATAFLASH_OTP_SIZE - offset;
}

static int dataflash_otp_describe(struct mtd_info *mtd, u32 base, size_t len, size_t *retlen,
				  struct otp_info *info)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	int locked;

	*retlen = 0;
	if (dataflash_hides_otp(dm))
		return 0;
	if (len < sizeof(*info))
		return -ENOSPC;

	locked = base == DATAFLASH_OTP_USER ? dataflash_otp_programmed(dm->control->io) : 1;
	if (locked < 0)
		return locked;

	*info = (struct otp_info){ .length = DATAFLASH_OTP_SIZE, .locked = locked };
	*retlen = sizeof(*info);
	return 0;
}

static int dataflash_mtd_factory_info(struct mtd_info *mtd, size_t len, size_t *retlen,
				      struct otp_info *info)
{
	return dataflash_otp_describe(mtd, DATAFLASH_OTP_FACTORY, len, retlen, info);
}

static int dataflash_mtd_user_info(struct mtd_info *mtd, size_t len, size_t *retlen,
				   struct otp_info *info)
{
	return dataflash_otp_describe(mtd, DATAFLASH_OTP_USER, len, retlen, info);
}

static int dataflash_mtd_read_otp(struct mtd_info *mtd, u32 base, loff_t from, size_t len,
				  size_t *retlen, u8 *buf)
{
	u8 data[DATAFLASH_OTP_SIZE];
	int ret;

	if (!dataflash_otp_holds(from, 1))
		return 0;

	ret = dataflash_otp_read_area(to_dataflash_mtd(mtd)->control->io, base, data);
	if (ret)
		return ret;

	*retlen = min_t(size_t, len, sizeof(data) - from);
	memcpy(buf, data + from, *retlen);
	return 0;
}

static int dataflash_mtd_read_factory(struct mtd_info *mtd, loff_t from, size_t len,
				      size_t *retlen, u_char *buf)
{
	return dataflash_mtd_read_otp(mtd, DATAFLASH_OTP_FACTORY, from, len, retlen, buf);
}

static int dataflash_mtd_read_user(struct mtd_info *mtd, loff_t from, size_t len,
				   size_t *retlen, u_char *buf)
{
	return dataflash_mtd_read_otp(mtd, DATAFLASH_OTP_USER, from, len, retlen, buf);
}

static int dataflash_mtd_write_user(struct mtd_info *mtd, loff_t to, size_t len,
				    size_t *retlen, DATAFLASH_OTP_DATA buf)
{
	struct dataflash_io *io = to_dataflash_mtd(mtd)->control->io;
	struct dataflash_chip *chip = io->chip;
	int ret;

	if (!dataflash_otp_holds(to, len))
		return dataflash_error(chip, -ENOSPC,
				       "%zu bytes at %lld do not fit into the OTP area of %d\n",
				       len, to, DATAFLASH_OTP_SIZE);

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = dataflash_program_otp(chip, to, len, buf);
	dataflash_end_request(io);
	if (!ret)
		*retlen = len;
	return ret;
}

static int dataflash_mtd_lock_user(struct mtd_info *mtd, loff_t from, size_t len)
{
	struct dataflash_io *io = to_dataflash_mtd(mtd)->control->io;
	struct dataflash_chip *chip = io->chip;
	int ret;

	if (!dataflash_otp_holds(from, len))
		return dataflash_error(chip, -EINVAL,
				       "%zu bytes at %lld lie outside the OTP area\n", len, from);

	ret = dataflash_otp_programmed(io);
	if (!ret)
		return dataflash_error(chip, -EINVAL, "only programming locks the OTP area\n");
	return min(ret, 0);
}

/**
 * dataflash_set_otp_ops() - install the OTP operations that the chip supports
 * @dm: an MTD that is not yet registered
 */
void dataflash_set_otp_ops(struct dataflash_mtd *dm)
{
	const struct dataflash_chip *chip = dm->control->chip;
	struct mtd_info *mtd = &dm->mtd;

	if (dataflash_has(chip, DATAFLASH_FACTORY_OTP)) {
		mtd->_get_fact_prot_info = dataflash_mtd_factory_info;
		mtd->_read_fact_prot_reg = dataflash_mtd_read_factory;
	}

	if (dataflash_has(chip, DATAFLASH_USER_OTP)) {
		mtd->_get_user_prot_info = dataflash_mtd_user_info;
		mtd->_read_user_prot_reg = dataflash_mtd_read_user;
		mtd->_lock_user_prot_reg = dataflash_mtd_lock_user;
	}

	if (dataflash_has(chip, DATAFLASH_USER_OTP | DATAFLASH_WRITE_OTP))
		mtd->_write_user_prot_reg = dataflash_mtd_write_user;
}
