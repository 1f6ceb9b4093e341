// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "lib/config.h"
#include "lib/json.h"
#include "lib/text.h"
#include "xechoctl/line.h"

static const struct {
	const char *words, *name;
} types[] = {
	[XECHO_LINE_TYPE_PROBE] = { "probe", "probe" },
	[XECHO_LINE_TYPE_RATE] = { "rate", "rate" },
	[XECHO_LINE_TYPE_LINK] = { "link", "link" },
	[XECHO_LINE_TYPE_ALLOW] = { "allow", "allow" },
	[XECHO_LINE_TYPE_CLNP_FORWARDING] = { "clnp forwarding",
					      "clnp-forwarding" },
	[XECHO_LINE_TYPE_CLNP_SELECTORS] = { "clnp selectors",
					     "clnp-selectors" },
	[XECHO_LINE_TYPE_CLNP_NET] = { "clnp net", "clnp-net" },
	[XECHO_LINE_TYPE_CLNP_NEIGHBOR] = { "clnp neighbor", "clnp-neighbor" },
	[XECHO_LINE_TYPE_CLNP_ROUTE] = { "clnp route", "clnp-route" },
};

/* One walk over a line gives its words and, unless @json is NULL, its members. */
struct printer {
	FILE *out;
	struct json_object *json;
	const struct line *line;
};

/* @keyword may be NULL. */
static void put_word(struct printer *p, const char *keyword, const char *word)
{
	if (keyword)
		fprintf(p->out, " %s", keyword);
	fputc(' ', p->out);
	config_write_word(p->out, word);
}

static void put_text(struct printer *p, const char *keyword, const char *key,
		     const char *text)
{
	put_word(p, keyword, text);
	json_add_text(p->json, key, text);
}

/*
 * Returns NULL if the line lacks @attribute. The put_*() functions that take an
 * attribute then write nothing.
 */
static const void *member(const struct printer *p, int attribute)
{
	return p->line->has & 1U << attribute ?
		       line_member(p->line, attribute) :
		       NULL;
}

static void put_name(struct printer *p, int attribute, const char *keyword,
		     const char *key)
{
	if (member(p, attribute))
		put_text(p, keyword, key, member(p, attribute));
}

static void put_switch(struct printer *p, int attribute, const char *keyword,
		       const char *key)
{
	const uint32_t *on = member(p, attribute);

	if (!on)
		return;
	put_word(p, keyword, *on ? "on" : "off");
	json_add_bool(p->json, key, *on);
}

static void put_number(struct printer *p, int attribute, const char *keyword,
		       const char *key)
{
	const uint32_t *number = member(p, attribute);
	char text[16];

	if (!number)
		return;
	sprintf(text, "%u", *number);
	put_word(p, keyword,
		 attribute == XECHO_A_LINE_RATE_TOTAL && !*number ? "off" :
								    text);
	json_add_uint(p->json, key, *number);
}

static void put_address(struct printer *p, int attribute, const char *keyword,
			const char *key)
{
	const struct nsap *octets = member(p, attribute);
	char text[ADDR_TEXT_SIZE];

	if (!octets)
		return;
	if (attribute == XECHO_A_LINE_LLADDR)
		format_mac(text, octets->bytes, octets->len);
	else
		format_nsap(text, octets->bytes, octets->len);
	put_text(p, keyword, key, text);
}

static void put_kinds(struct printer *p)
{
	struct json_object *list = json_add_array(p->json, "kinds");
	char joint = ' ';

	for (int i = 0; kind_keywords[i]; i++) {
		int len = strcspn(kind_keywords[i], "|");

		if (!(p->line->value.kinds & 1U << i))
			continue;
		fprintf(p->out, "%c%.*s", joint, len, kind_keywords[i]);
		json_add_textn(list, NULL, kind_keywords[i], len);
		joint = ',';
	}
}

char *line_prefix(char out[ADDR_TEXT_SIZE], const struct line *line)
{
	const struct line_key *key = &line->key;
	struct ip_prefix ip = { .bits = key->prefix_len };

	if (key->type == XECHO_LINE_TYPE_CLNP_ROUTE && !key->prefix_len)
		return strcpy(out, "default");
	if (key->family != XECHO_AF_IPV4 && key->family != XECHO_AF_IPV6)
		return format_nsap_prefix(out, key->prefix.bytes,
					  key->prefix_len);
	ip.family = key->family == XECHO_AF_IPV4 ? AF_INET : AF_INET6;
	memcpy(ip.bytes, key->prefix.bytes, sizeof(ip.bytes));
	return format_ip_prefix(out, &ip);
}

static void put_link(struct printer *p)
{
	put_name(p, XECHO_A_LINE_DEV, NULL, "dev");
	for_each_setting(s) {
		if (s->form == SETTING_LABEL)
			put_name(p, s->line_attribute, s->keyword, s->json_key);
		else if (s->form == SETTING_SWITCH)
			put_switch(p, s->line_attribute, s->keyword,
				   s->json_key);
		else
			put_number(p, s->line_attribute, s->keyword,
				   s->json_key);
	}
}

static void put_line(struct printer *p)
{
	const struct line *line = p->line;
	char prefix[ADDR_TEXT_SIZE];

	fprintf(p->out, "%s%s", line->deleting ? "delete " : "",
		types[line->key.type].words);
	json_add_text(p->json, "type", types[line->key.type].name);

	switch (line->key.type) {
	case XECHO_LINE_TYPE_LINK:
		put_link(p);
		return;
	case XECHO_LINE_TYPE_RATE:
		put_number(p, XECHO_A_LINE_RATE_TOTAL, NULL, "total");
		put_number(p, XECHO_A_LINE_RATE_PER_SOURCE, "per-source",
			   "per_source");
		break;
	case XECHO_LINE_TYPE_ALLOW:
		put_kinds(p);
		put_text(p, "from", "from", line_prefix(prefix, line));
		break;
	case XECHO_LINE_TYPE_CLNP_SELECTORS:
		put_number(p, XECHO_A_LINE_REQUEST_SELECTOR, NULL, "request");
		put_number(p, XECHO_A_LINE_REPLY_SELECTOR, NULL, "reply");
		break;
	case XECHO_LINE_TYPE_CLNP_NET:
	case XECHO_LINE_TYPE_CLNP_NEIGHBOR:
		put_address(p, XECHO_A_LINE_NET, NULL, "net");
		put_address(p, XECHO_A_LINE_LLADDR, "lladdr", "lladdr");
		break;
	case XECHO_LINE_TYPE_CLNP_ROUTE:
		put_text(p, NULL, "prefix", line_prefix(prefix, line));
		put_address(p, XECHO_A_LINE_VIA, "via", "via");
		put_address(p, XECHO_A_LINE_LLADDR, "via", "lladdr");
		if (line->value.discard) {
			put_word(p, NULL, "discard");
			json_add_bool(p->json, "discard", true);
		}
		break;
	default:
		put_switch(p, XECHO_A_LINE_ENABLED, NULL, "enabled");
	}
	put_name(p, XECHO_A_LINE_DEV, "dev", "dev");
}

void line_print(FILE *out, const struct line *line)
{
	put_line(&(struct printer){ out, NULL, line });
	fputc('\n', out);
}

void line_json(struct json_object *obj, const struct line *line)
{
	struct text text;

	put_line(&(struct printer){ text_open(&text), obj, line });
	json_add_text(obj, "text", text_close(&text));
	free(text.data);
}
