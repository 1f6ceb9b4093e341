/* SPDX-License-Identifier: GPL-2.0 */
/* The settings that a link line can give, and their values. */
#ifndef _XECHO_SETTING_H
#define _XECHO_SETTING_H

#include <linux/types.h>
#include <linux/xecho.h>

/*
 * The table of settings. NAME stands for the attributes XECHO_A_LINE_NAME and
 * XECHO_A_LINK_NAME, and gives the bit XECHO_NAME. Parsing, merging, inheritance
 * and dumps all follow from a row:
 *
 *   SWITCH(NAME, value where no line gives one)
 *   NUMBER(NAME, member of struct xecho_settings, least, most, noun for errors)
 *   LABEL(NAME), which is the link's security domain; there is only one
 *
 * A number is 0 where no line gives one, so its least value is at least 1.
 */
/* clang-format off */
#define XECHO_SETTINGS(SWITCH, NUMBER, LABEL) \
	SWITCH(ACCEPT, true) \
	SWITCH(BY_NAME, true) \
	SWITCH(BY_DESCRIPTION, false) \
	SWITCH(CLNP, false) \
	NUMBER(CLNP_MTU, clnp_mtu, XECHO_CLNP_MTU_MIN, XECHO_CLNP_MTU_MAX, "an MTU") \
	LABEL(DOMAIN)
/* clang-format on */

#define XECHO_SETTING_SKIP(...)
#define XECHO_EACH_SETTING(ROW) XECHO_SETTINGS(ROW, ROW, ROW)

#define XECHO_SETTING_INDEX(name, ...) XECHO_SETTING_##name,
#define XECHO_SETTING_BIT(name, ...) XECHO_##name = 1 << XECHO_SETTING_##name,
#define XECHO_SETTING_MEMBER(name, member, ...) u32 member;

enum {
	XECHO_EACH_SETTING(XECHO_SETTING_INDEX) XECHO_SETTING_COUNT
};
enum {
	XECHO_EACH_SETTING(XECHO_SETTING_BIT)
};

_Static_assert(XECHO_SETTING_COUNT <= 16, "a set of settings is a u16");

/*
 * The values of the switches and numbers. The domain's label is kept apart,
 * since links point to it and do not copy it.
 */
struct xecho_settings {
	u16 on; /* the bits of the switches that are on */
	XECHO_SETTINGS(XECHO_SETTING_SKIP, XECHO_SETTING_MEMBER,
		       XECHO_SETTING_SKIP)
};

/* A row of the table. Its index is the number of its bit. */
struct xecho_setting {
	enum {
		XECHO_FORM_SWITCH,
		XECHO_FORM_NUMBER,
		XECHO_FORM_LABEL,
	} form;
	u16 line_attribute;
	u16 link_attribute;
	u32 initial;
	/* For a number: its place in struct xecho_settings, and its limit. */
	u32 offset;
	u32 most;
	const char *too_large;
};

extern const struct xecho_setting xecho_setting_table[XECHO_SETTING_COUNT];

/* These two take the index of a row. The label's value is always 0. */
u32 xecho_setting_get(const struct xecho_settings *settings, int index);
void xecho_setting_set(struct xecho_settings *settings, int index, u32 value);

void xecho_settings_init(struct xecho_settings *settings);

/* Each of these acts only on the settings whose bits are in @which. */
void xecho_settings_copy(struct xecho_settings *to,
			 const struct xecho_settings *from, unsigned int which);
bool xecho_settings_equal(const struct xecho_settings *a,
			  const struct xecho_settings *b, unsigned int which);

#endif /* _XECHO_SETTING_H */
