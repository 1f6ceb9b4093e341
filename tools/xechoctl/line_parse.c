// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <string.h>
#include "lib/parse.h"
#include "xechoctl/line.h"

#define DIGITS "0123456789"
#define NEIGHBOR "neighbor|neighbour"
#define KINDS_EXPECTED \
	"name, index, address, neighbor or clnp, or several with commas, or all"
/* Stands for "all" until the source prefix tells which kinds that means. */
#define ALL_KINDS_WORD (2 * XECHO_KIND_CLNP)
/* The kernel's isspace() takes the byte 0xa0 for a space too. */
#define NOT_IN_LINK_NAME "/: \t\n\v\f\r\xa0"
#define DOMAIN_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"

static uint32_t *set_number(struct line *line, int attribute)
{
	line->has |= 1U << attribute;
	return line_member(line, attribute);
}

/* After "delete", a line's key is enough. */
static bool key_only(const struct words *w, const struct line *line)
{
	return line->deleting && !words_peek(w);
}

static int parse_switch(struct words *w, struct line *line, int attribute)
{
	bool on;

	if (words_on_off(w, &on))
		return -1;
	*set_number(line, attribute) = on;
	return 0;
}

static int parse_dev(struct words *w, struct line *line)
{
	const char *name;
	bool pattern;
	size_t len;

	if (words_string(w, "a link name", &name))
		return -1;
	len = strlen(name);
	if (!len || strpbrk(name, NOT_IN_LINK_NAME))
		return words_reject(w, "a link name, without /, : or spaces");
	pattern = dev_is_pattern(name);
	if (len - pattern >= IFNAMSIZ)
		return words_reject(
			w, "a link's primary name, of at most %d bytes",
			IFNAMSIZ - 1);
	if (pattern && !line_takes_pattern(line))
		return words_reject(w, "one link's name, not a pattern");
	/* On an allow line, "dev *" says nothing. */
	if (line->key.type == XECHO_LINE_TYPE_ALLOW && !strcmp(name, "*"))
		return 0;
	strcpy(line->key.dev, name);
	line->has |= HAS(DEV);
	return 0;
}

static int expect_dev(struct words *w, struct line *line)
{
	return words_expect(w, "dev") ?: parse_dev(w, line);
}

static int optional_dev(struct words *w, struct line *line)
{
	return words_peek(w) ? expect_dev(w, line) : 0;
}

static int parse_enabled(struct words *w, struct line *line)
{
	if (key_only(w, line))
		return 0;
	return parse_switch(w, line, XECHO_A_LINE_ENABLED);
}

static int parse_probe(struct words *w, void *ctx)
{
	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_PROBE;
	return parse_enabled(w, ctx);
}

static int parse_rate(struct words *w, void *ctx)
{
	struct line *line = ctx;

	*set_number(line, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_RATE;
	if (key_only(w, line))
		return 0;
	line->has |= HAS(RATE_TOTAL);
	if (words_accept(w, "off"))
		return 0;
	if (words_u32(w, "\"off\" or a rate", 1, XECHO_RATE_MAX,
		      &line->value.rate_total))
		return -1;
	if (!words_peek(w))
		return 0;
	return words_expect(w, "per-source") ?:
		       words_u32(w, "a rate", 1, line->value.rate_total,
				 set_number(line,
					    XECHO_A_LINE_RATE_PER_SOURCE));
}

static int parse_label(struct words *w, struct line *line,
		       const struct setting *s)
{
	char *label = setting_value(&line->value.link, s);

	if (words_copy(w, "a domain", label, s->size))
		return -1;
	if (label[strspn(label, DOMAIN_CHARACTERS)])
		return words_reject(
			w,
			"a domain of letters, digits, \".\", \"_\" and \"-\"");
	line->has |= 1U << s->line_attribute;
	return 0;
}

static int parse_setting(struct words *w, struct line *line)
{
	int i = words_choice(w, setting_keywords);
	const struct setting *s;

	if (i < 0)
		return -1;
	s = &setting_table[i];
	if (line_gives(line, s))
		return words_reject(w, "each setting once");
	switch (s->form) {
	case SETTING_LABEL:
		return parse_label(w, line, s);
	case SETTING_NUMBER:
		return words_u32(w, s->noun, s->least, s->most,
				 set_number(line, s->line_attribute));
	default:
		return parse_switch(w, line, s->line_attribute);
	}
}

static int parse_link(struct words *w, void *ctx)
{
	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_LINK;
	if (parse_dev(w, ctx))
		return -1;
	if (key_only(w, ctx))
		return 0;
	do {
		if (parse_setting(w, ctx))
			return -1;
	} while (words_peek(w));
	return 0;
}

/* The kind that the first @len bytes of @text name, or 0. */
static uint32_t kind_named(const char *text, int len)
{
	char word[16];

	snprintf(word, sizeof(word), "%.*s", len, text);
	for (int i = 0; kind_keywords[i]; i++)
		if (keyword_is(word, kind_keywords[i]))
			return 1U << i;
	return keyword_is(word, "all") ? ALL_KINDS_WORD : 0;
}

/* A comma may have spaces around it, so the list may span words. */
static int parse_kinds(struct words *w, uint32_t *kinds)
{
	bool wanted = true;
	const char *text;

	do {
		if (words_string(w, KINDS_EXPECTED, &text))
			return -1;
		do {
			size_t len = wanted ? strcspn(text, ",") : 1;

			if (wanted && !kind_named(text, len))
				return words_reject(w, KINDS_EXPECTED);
			if (wanted)
				*kinds |= kind_named(text, len);
			wanted = !wanted;
			text += len;
		} while (*text);
	} while (wanted || (words_peek(w) && *words_peek(w) == ','));
	return 0;
}

/*
 * An NSAP may have dots anywhere, so an IP prefix such as 192.0.2.0/24 would
 * parse as one. Nobody means it that way, and no NSAP is printed in that form,
 * so callers test for IP first.
 */
static bool next_is_ip(const struct words *w)
{
	const char *word = words_peek(w) ?: "";
	char address[INET6_ADDRSTRLEN];
	struct ip_prefix prefix;

	snprintf(address, sizeof(address), "%.*s", (int)strcspn(word, "/"),
		 word);
	return parse_ip_prefix(address, &prefix) && prefix.family != AF_UNSPEC;
}

static int parse_ip_source(struct words *w, struct line *line)
{
	struct ip_prefix prefix;
	bool v4;

	if (words_ip_prefix(w, &prefix))
		return -1;
	v4 = prefix.family == AF_INET;
	line->key.family = v4 ? XECHO_AF_IPV4 : XECHO_AF_IPV6;
	line->key.prefix.len = v4 ? 4 : 16;
	memcpy(line->key.prefix.bytes, prefix.bytes, line->key.prefix.len);
	line->key.prefix_len = prefix.bits;
	line->has |= HAS(PREFIX) | HAS(PREFIX_LEN);
	return 0;
}

static int parse_clnp_prefix(struct words *w, struct line *line)
{
	if (next_is_ip(w))
		return words_expected(
			w, "an NSAP prefix such as 49.0001, not an IP prefix");
	if (words_nsap_prefix(w, &line->key.prefix, &line->key.prefix_len))
		return -1;
	if (line->key.prefix_len)
		line->has |= HAS(PREFIX) | HAS(PREFIX_LEN);
	return 0;
}

static int parse_source(struct words *w, struct line *line)
{
	uint32_t kinds = line->value.kinds;

	*set_number(line, XECHO_A_LINE_FAMILY) = XECHO_AF_ANY;
	if (words_accept(w, "any"))
		return 0;
	if (kinds & XECHO_KIND_CLNP && kinds != XECHO_KIND_CLNP)
		return words_expected(
			w,
			"\"any\", as clnp and the other kinds share no prefix");
	if (kinds ? kinds != XECHO_KIND_CLNP : next_is_ip(w))
		return parse_ip_source(w, line);
	if (parse_clnp_prefix(w, line))
		return -1;
	if (line->key.prefix_len)
		line->key.family = XECHO_AF_NSAP;
	return 0;
}

/*
 * Whether @word looks like a mistyped IP prefix, as "10.0.0/24" or "10/8" do.
 */
static bool resembles_ip(const char *word)
{
	if (strchr(word, ':'))
		return true;
	if (word[strspn(word, DIGITS "./")] || !strpbrk(word, "./"))
		return false;
	for (; *word; word++)
		if (strspn(word, DIGITS) > 3)
			return false;
	return true;
}

/*
 * "all" means every kind that the source could ask, so here the prefix decides
 * the kinds. A mistyped IP prefix must not pass for an NSAP prefix.
 */
static int parse_source_of_all(struct words *w, struct line *line)
{
	uint32_t *kinds = &line->value.kinds;
	const char *word = words_peek(w) ?: "";
	struct nsap nsap;
	unsigned int bits;

	*kinds &= ~ALL_KINDS_WORD;
	if (keyword_is(word, "any"))
		*kinds = KINDS_ALL;
	else if (resembles_ip(word) || !parse_nsap_prefix(word, &nsap, &bits) ||
		 !bits)
		*kinds |= KINDS_PROBE;
	else
		*kinds |= XECHO_KIND_CLNP;
	if (parse_source(w, line))
		return -1;
	/* Deleting "all" deletes the line, whichever kinds it has by now. */
	if (line->deleting) {
		*kinds = 0;
		line->has &= ~HAS(KINDS);
	}
	return 0;
}

static int parse_allow(struct words *w, void *ctx)
{
	struct line *line = ctx;

	*set_number(line, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_ALLOW;
	if (!(line->deleting && words_accept(w, "from")) &&
	    (parse_kinds(w, set_number(line, XECHO_A_LINE_KINDS)) ||
	     words_expect(w, "from")))
		return -1;
	if (line->value.kinds & ALL_KINDS_WORD ? parse_source_of_all(w, line) :
						 parse_source(w, line))
		return -1;
	return optional_dev(w, line);
}

static int parse_forwarding(struct words *w, void *ctx)
{
	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_CLNP_FORWARDING;
	return parse_enabled(w, ctx);
}

static int parse_selectors(struct words *w, void *ctx)
{
	struct line *line = ctx;

	*set_number(line, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_CLNP_SELECTORS;
	if (key_only(w, line))
		return 0;
	if (words_u32(w, "a request selector", 0, UINT8_MAX,
		      set_number(line, XECHO_A_LINE_REQUEST_SELECTOR)) ||
	    words_u32(w, "a reply selector", 0, UINT8_MAX,
		      set_number(line, XECHO_A_LINE_REPLY_SELECTOR)))
		return -1;
	if (line->value.request_selector == line->value.reply_selector)
		return words_reject(w, "two different selectors");
	return 0;
}

int words_clnp_address(struct words *w, struct nsap *nsap)
{
	if (next_is_ip(w))
		return words_expected(w, "an NSAP, not an IP address");
	if (words_nsap(w, nsap))
		return -1;
	return nsap->len < 2 ? words_reject(w, "an NSAP of 2 to 20 octets") : 0;
}

static int parse_net_field(struct words *w, struct line *line, int attribute)
{
	struct nsap *net = line_member(line, attribute);

	if (words_clnp_address(w, net))
		return -1;
	if (net->bytes[net->len - 1])
		return words_reject(w, "a NET, which ends in the selector 00");
	line->has |= 1U << attribute;
	return 0;
}

static int parse_lladdr(struct words *w, struct line *line)
{
	struct mac mac;

	if (words_mac(w, &mac))
		return -1;
	if (mac.len != ETH_ALEN || mac.bytes[0] & 1 ||
	    bits_clear_from(mac.bytes, ETH_ALEN, 0))
		return words_reject(w, "a unicast MAC address of 6 octets");
	line->value.lladdr.len = ETH_ALEN;
	memcpy(line->value.lladdr.bytes, mac.bytes, ETH_ALEN);
	line->has |= HAS(LLADDR);
	return 0;
}

static int parse_net(struct words *w, void *ctx)
{
	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_CLNP_NET;
	return parse_net_field(w, ctx, XECHO_A_LINE_NET) ?:
							   optional_dev(w, ctx);
}

/* "KEYWORD VALUE dev LINK", of which a deletion needs only the link. */
static int parse_hop(struct words *w, struct line *line, const char *keyword,
		     int (*parse_value)(struct words *, struct line *))
{
	if (line->deleting && words_accept(w, "dev"))
		return parse_dev(w, line);
	if (words_expect(w, keyword) || parse_value(w, line))
		return -1;
	return expect_dev(w, line);
}

static int parse_neighbor(struct words *w, void *ctx)
{
	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_CLNP_NEIGHBOR;
	return parse_net_field(w, ctx, XECHO_A_LINE_NET) ?:
		       parse_hop(w, ctx, "lladdr", parse_lladdr);
}

/*
 * 0200.5e00.5300 parses as a MAC address and as a NET. It is taken as a MAC
 * address, since no NET is printed in that form.
 */
static int parse_via(struct words *w, struct line *line)
{
	const char *word = words_peek(w) ?: "";
	struct nsap net;
	struct mac mac;

	if (parse_mac(word, &mac) && mac.len == ETH_ALEN)
		return parse_lladdr(w, line);
	if (!parse_nsap(word, &net))
		return words_expected(w, "a NET or a MAC address of 6 octets");
	return parse_net_field(w, line, XECHO_A_LINE_VIA);
}

static int parse_route(struct words *w, void *ctx)
{
	const struct line *line = ctx;

	*set_number(ctx, XECHO_A_LINE_TYPE) = XECHO_LINE_TYPE_CLNP_ROUTE;
	if (parse_clnp_prefix(w, ctx))
		return -1;
	if (key_only(w, ctx))
		return 0;
	if (words_accept(w, "discard")) {
		*set_number(ctx, XECHO_A_LINE_DISCARD) = true;
		return optional_dev(w, ctx);
	}
	if (!keyword_is(words_peek(w) ?: "",
			line->deleting ? "via|dev" : "via"))
		return words_expected(w, "\"via\" or \"discard\"");
	return parse_hop(w, ctx, "via", parse_via);
}

static int parse_clnp(struct words *w, void *ctx)
{
	static const struct keyword lines[] = {
		{ "net", parse_net },
		{ "forwarding", parse_forwarding },
		{ "selectors", parse_selectors },
		{ "route", parse_route },
		{ NEIGHBOR, parse_neighbor },
		{},
	};

	return words_dispatch(w, lines, ctx);
}

int line_parse(struct words *w, struct line *line)
{
	static const struct keyword lines[] = {
		{ "probe", parse_probe }, { "allow", parse_allow },
		{ "rate", parse_rate },	  { "link", parse_link },
		{ "clnp", parse_clnp },	  {},
	};

	memset(line, 0, sizeof(*line));
	line->deleting = words_accept(w, "delete");
	return words_dispatch(w, lines, line) ?: words_end(w);
}
