// SPDX-License-Identifier: GPL-2.0
#include <linux/stddef.h>
#include <linux/stringify.h>

#include "setting.h"

#define ROW(kind, name, ...)                     \
	{ .form = XECHO_FORM_##kind,             \
	  .line_attribute = XECHO_A_LINE_##name, \
	  .link_attribute = XECHO_A_LINK_##name, \
	  __VA_ARGS__ },
#define SWITCH_ROW(name, on) ROW(SWITCH, name, .initial = (on))
#define NUMBER_ROW(name, member, least, limit, noun)                         \
	ROW(NUMBER, name, .offset = offsetof(struct xecho_settings, member), \
	    .most = (limit),                                                 \
	    .too_large = noun " is at most " __stringify(limit))
#define LABEL_ROW(name) ROW(LABEL, name)

const struct xecho_setting xecho_setting_table[XECHO_SETTING_COUNT] = {
	XECHO_SETTINGS(SWITCH_ROW, NUMBER_ROW, LABEL_ROW)
};

u32 xecho_setting_get(const struct xecho_settings *settings, int index)
{
	const struct xecho_setting *row = &xecho_setting_table[index];

	if (row->form == XECHO_FORM_NUMBER)
		return *(const u32 *)((const u8 *)settings + row->offset);
	return settings->on >> index & 1;
}

void xecho_setting_set(struct xecho_settings *settings, int index, u32 value)
{
	const struct xecho_setting *row = &xecho_setting_table[index];

	if (row->form == XECHO_FORM_NUMBER)
		*(u32 *)((u8 *)settings + row->offset) = value;
	else
		settings->on = (settings->on & ~(1U << index)) |
			       !!value << index;
}

/* Gives each setting the value that holds where no line gives one. */
void xecho_settings_init(struct xecho_settings *settings)
{
	int i;

	for (i = 0; i < XECHO_SETTING_COUNT; i++)
		xecho_setting_set(settings, i, xecho_setting_table[i].initial);
}

void xecho_settings_copy(struct xecho_settings *to,
			 const struct xecho_settings *from, unsigned int which)
{
	int i;

	for (i = 0; i < XECHO_SETTING_COUNT; i++)
		if (which & 1U << i)
			xecho_setting_set(to, i, xecho_setting_get(from, i));
}

bool xecho_settings_equal(const struct xecho_settings *a,
			  const struct xecho_settings *b, unsigned int which)
{
	int i;

	for (i = 0; i < XECHO_SETTING_COUNT; i++)
		if (which & 1U << i &&
		    xecho_setting_get(a, i) != xecho_setting_get(b, i))
			return false;
	return true;
}
