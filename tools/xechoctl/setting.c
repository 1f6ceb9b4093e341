// SPDX-License-Identifier: GPL-2.0
#include "lib/json.h"
#include "lib/options.h"
#include "lib/text.h"
#include "xechoctl/setting.h"

#define ROW(kind, name, member, word, text, ...)       \
	{ .keyword = (word),                           \
	  .json_key = #member,                         \
	  .help = (text),                              \
	  .form = SETTING_##kind,                      \
	  .line_attribute = XECHO_A_LINE_##name,       \
	  .link_attribute = XECHO_A_LINK_##name,       \
	  .offset = offsetof(struct settings, member), \
	  .size = sizeof(default_settings.member),     \
	  __VA_ARGS__ },
#define SWITCH_ROW(name, member, word, text, on) \
	ROW(SWITCH, name, member, word, text)
#define LABEL_ROW(name, member, word, text, label) \
	ROW(LABEL, name, member, word, text)
#define NUMBER_ROW(name, member, word, text, low, high, what, shown)          \
	ROW(NUMBER, name, member, word, text, .least = (low), .most = (high), \
	    .noun = (what), .brief = (shown))

const struct setting setting_table[] = {
	SETTINGS(SWITCH_ROW, NUMBER_ROW, LABEL_ROW){},
};

#define KEYWORD(name, member, word, ...) word,

const char *const setting_keywords[] = {
	SETTINGS(KEYWORD, KEYWORD, KEYWORD) NULL,
};

#define INITIAL(name, member, word, text, value) .member = (value),
#define ZERO(...)

const struct settings default_settings = { SETTINGS(INITIAL, ZERO, INITIAL) };

const struct setting *setting_next_shown(const struct setting *after)
{
	const struct setting *next = NULL;

	for_each_setting(s) {
		bool is_later = !after || s->form > after->form ||
				(s->form == after->form && s > after);

		if (is_later && (!next || s->form < next->form))
			next = s;
	}
	return next;
}

void *setting_value(const struct settings *settings, const struct setting *s)
{
	return (char *)settings + s->offset;
}

uint32_t setting_number(const struct settings *settings,
			const struct setting *s)
{
	return *(const uint32_t *)setting_value(settings, s);
}

const char *setting_text(char out[SETTING_TEXT_SIZE],
			 const struct settings *settings,
			 const struct setting *s)
{
	if (s->form == SETTING_LABEL)
		return setting_value(settings, s);
	if (s->form == SETTING_SWITCH)
		return setting_number(settings, s) ? "on" : "off";
	snprintf(out, SETTING_TEXT_SIZE, "%u", setting_number(settings, s));
	return setting_number(settings, s) ? out : "none";
}

void settings_json(struct json_object *obj, const struct settings *settings)
{
	for (const struct setting *s = NULL; (s = setting_next_shown(s));) {
		if (s->form == SETTING_LABEL)
			json_add_text(obj, s->json_key,
				      setting_value(settings, s));
		else if (s->form == SETTING_SWITCH)
			json_add_bool(obj, s->json_key,
				      setting_number(settings, s));
		else if (setting_number(settings, s))
			json_add_uint(obj, s->json_key,
				      setting_number(settings, s));
	}
}

char *settings_help(const char *heading)
{
	static const char *const values[] = {
		[SETTING_LABEL] = "NAME",
		[SETTING_SWITCH] = "on|off",
		[SETTING_NUMBER] = "N",
	};
	struct text text;
	FILE *out = text_open(&text);

	fputs(heading, out);
	for_each_setting(s) {
		int used = fprintf(out, "\n  %s %s", s->keyword,
				   values[s->form]);

		fprintf(out, "%*s %s",
			used < HELP_COLUMN ? HELP_COLUMN - used : 0, "",
			s->help);
	}
	return text_close(&text);
}
