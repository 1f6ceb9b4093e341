/* SPDX-License-Identifier: GPL-2.0 */
/* The settings that a link line can give, and their values. */
#ifndef XECHOCTL_SETTING_H
#define XECHOCTL_SETTING_H

#include <linux/xecho.h>
#include "lib/util.h"

/*
 * The table of settings, in the order in which a line prints them. NAME stands
 * for the attributes XECHO_A_LINE_NAME and XECHO_A_LINK_NAME. The member is that
 * of struct settings, and is also the key in JSON. Parsing, printing, "show",
 * "diff", --help and bash completion all follow from a row:
 *
 *   SWITCH(NAME, member, keyword, help, value where no line gives one)
 *   NUMBER(NAME, member, keyword, help, least, most, noun for errors, word in "show")
 *   LABEL(NAME, member, keyword, help, value where no line gives one)
 *
 * A number is 0 where no line gives one, so its least value is at least 1.
 */
/* clang-format off */
#define SETTINGS(SWITCH, NUMBER, LABEL) \
	SWITCH(ACCEPT, accept, "accept", \
	       "answer requests that come in on the link", true) \
	SWITCH(BY_NAME, by_name, "by-name", \
	       "let a query find the link by its name", true) \
	SWITCH(BY_DESCRIPTION, by_description, "by-description", \
	       "let a query find the link by its alias", false) \
	LABEL(DOMAIN, domain, "domain", \
	      "its security domain, outside which it is hidden", "default") \
	SWITCH(CLNP, clnp, "clnp", \
	       "run CLNP on the link", false) \
	NUMBER(CLNP_MTU, clnp_mtu, "clnp-mtu", \
	       "the most bytes in a CLNP packet sent on the link", \
	       XECHO_CLNP_MTU_MIN, XECHO_CLNP_MTU_MAX, "an MTU", "mtu")
/* clang-format on */

#define SETTING_NUMBER_MEMBER(name, member, ...) uint32_t member;
#define SETTING_LABEL_MEMBER(name, member, ...) \
	char member[XECHO_DOMAIN_MAX + 1];

/* A switch is 0 or 1. Unused bytes of a label are zero. */
struct settings {
	SETTINGS(SETTING_NUMBER_MEMBER, SETTING_NUMBER_MEMBER,
		 SETTING_LABEL_MEMBER)
};

/* "show" and "diff" list the settings by form, in this order. */
enum setting_form {
	SETTING_LABEL,
	SETTING_SWITCH,
	SETTING_NUMBER,
};

struct setting {
	const char *keyword, *json_key, *help;
	enum setting_form form;
	int line_attribute, link_attribute;
	size_t offset, size; /* in struct settings */
	/* For a number. */
	uint32_t least, most;
	const char *noun, *brief;
};

/* Ends with an empty row. */
extern const struct setting setting_table[];
/* The keywords of those rows, then NULL. */
extern const char *const setting_keywords[];
extern const struct settings default_settings;

#define for_each_setting(s) \
	for (const struct setting *(s) = setting_table; (s)->keyword; (s)++)

/* The row that "show" and "diff" list next. NULL starts and ends the list. */
const struct setting *setting_next_shown(const struct setting *after);

/* A uint32_t, or the text of a label. */
void *setting_value(const struct settings *settings, const struct setting *s);
uint32_t setting_number(const struct settings *settings,
			const struct setting *s);

#define SETTING_TEXT_SIZE sizeof("4294967295")

/* "on", "off", a label, a number, or "none" for a number that no line gives. */
const char *setting_text(char out[SETTING_TEXT_SIZE],
			 const struct settings *settings,
			 const struct setting *s);

struct json_object;

/* Leaves out the numbers that no line gives. */
void settings_json(struct json_object *obj, const struct settings *settings);
/* @heading, and then a line of --help for each setting. The caller frees it. */
char *settings_help(const char *heading);

#endif
