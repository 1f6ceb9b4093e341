// SPDX-License-Identifier: GPL-2.0
/* From the words of a command or of a file's line to proxies and targets. */
#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/parse.h"

#define DIGITS "0123456789"
/*
 * Without the keyword "nsap", an NSAP must be as long as the shortest NET, so
 * that a mistyped IP or MAC address is not taken for one.
 */
#define EVIDENT_NSAP_MIN 8
#define PREFIX_HOST_BITS_MAX 12

struct line {
	struct words *words;
	struct label_set labels;
	struct proxy *proxy;
	/* the current word looks like a host's name or address */
	bool like_a_host;
};

struct address {
	enum afi afi;
	size_t len;
	uint8_t bytes[NSAP_MAX];
	char text[ADDR_TEXT_SIZE];
};

static int add(struct line *l, const struct query *query, const char *shown)
{
	struct question *q = roster_add(l->proxy, query, shown, l->labels,
					l->words->err);

	if (!q)
		return -1;
	q->like_a_host = l->like_a_host;
	return 0;
}

static int parse_name(struct words *w, void *line)
{
	char name[WIRE_NAME_MAX + 1];

	if (words_copy(w, "an interface name", name, sizeof(name)))
		return -1;
	return add(line,
		   &(struct query){ QUERY_NAME, 0, strlen(name),
				    (uint8_t *)name },
		   name);
}

/* N or N-M, from the first @len bytes of @text. */
static bool parse_range(const char *text, size_t len, uint64_t *first,
			uint64_t *last)
{
	char range[32], *dash;

	if (len >= sizeof(range))
		return false;
	*(char *)mempcpy(range, text, len) = '\0';
	dash = strchr(range, '-');
	if (dash)
		*dash = '\0';
	return parse_uint(range, 1, UINT32_MAX, first) &&
	       parse_uint(dash ? dash + 1 : range, *first, UINT32_MAX, last);
}

static int parse_indexes(struct words *w, struct line *l)
{
	const char *what =
		"an index from 1 to 4294967295, or a list such as 1-48,50";
	const char *text;

	if (words_string(w, what, &text))
		return -1;
	do {
		size_t len = strcspn(text, ",");
		uint64_t first, last;

		if (!parse_range(text, len, &first, &last))
			return words_reject(w, "%s", what);
		if (last - first >= CLIENT_TARGETS_MAX)
			return error_set(w->err, TOO_MANY_TARGETS,
					 CLIENT_TARGETS_MAX);
		while (first <= last)
			if (!roster_add_index(l->proxy, first++, l->labels,
					      w->err))
				return -1;
		text += len;
	} while (*text++);
	return 0;
}

static void set_bytes(struct address *a, enum afi afi, const uint8_t *bytes,
		      size_t len)
{
	a->afi = afi;
	a->len = len;
	memcpy(a->bytes, bytes, len);
}

static void set_ip(struct address *a, const union ip_addr *ip)
{
	struct query query = query_of_address(ip);

	set_bytes(a, query.afi, query.value, query.len);
	inet_ntop(ip->sa.sa_family, query.value, a->text, sizeof(a->text));
}

static void set_nsap(struct address *a, const struct nsap *nsap)
{
	set_bytes(a, AFI_NSAP, nsap->bytes, nsap->len);
	format_nsap(a->text, nsap->bytes, nsap->len);
}

static bool read_address(const char *text, struct address *a)
{
	union ip_addr ip;
	struct nsap nsap;
	struct mac mac;

	/* A request has no room for a scope, which names a link of ours anyway. */
	if (!strchr(text, '%') && parse_ip(text, &ip) && ip_is_unicast(&ip)) {
		set_ip(a, &ip);
	} else if (parse_mac(text, &mac)) {
		set_bytes(a, mac.len == 6 ? AFI_MAC48 : AFI_MAC64, mac.bytes,
			  mac.len);
		format_mac(a->text, mac.bytes, mac.len);
	} else if (parse_nsap(text, &nsap) && nsap.len >= EVIDENT_NSAP_MIN) {
		set_nsap(a, &nsap);
	} else {
		return false;
	}
	return true;
}

static int add_address(struct line *l, enum query_kind kind,
		       const struct address *a)
{
	return add(l, &(struct query){ kind, a->afi, a->len, a->bytes },
		   a->text);
}

static int take_address(struct line *l, enum query_kind kind)
{
	struct words *w = l->words;
	struct address a;

	if (!read_address(words_peek(w) ?: "", &a))
		return words_expected(
			w,
			"a unicast IP address without %%LINK, a MAC address or an NSAP");
	w->next++;
	return add_address(l, kind, &a);
}

static int parse_explicit_nsap(struct line *l)
{
	struct address a;
	struct nsap nsap;

	if (words_nsap(l->words, &nsap))
		return -1;
	set_nsap(&a, &nsap);
	return add_address(l, QUERY_ADDRESS, &a);
}

static bool made_of(const char *text, const char *set)
{
	return *text && !text[strspn(text, set)];
}

/*
 * Whether @text looks like an address, valid or not. A mistyped address then
 * gives an error, instead of being sent as a name that no link has.
 */
static bool resembles_address(const char *text)
{
	const char *colon = strchr(text, ':');
	size_t head = strspn(text, DIGITS "abcdefABCDEF:.");

	if (made_of(text, DIGITS "./") &&
	    strchr(text, '.') != strrchr(text, '.'))
		return true;
	return colon && colon < text + head && strchr(colon + 1, ':') &&
	       strchr("%/", text[head]);
}

/*
 * Whether @word looks like another host: an IP address, a dotted name such as
 * core.example, or a sibling of the proxy, such as r2 when the proxy is r1.
 */
static bool resembles_host(const char *word, const char *proxy)
{
	const char *dot = strrchr(word, '.');
	size_t stem = strcspn(proxy, DIGITS);
	union ip_addr ip;

	return parse_ip(word, &ip) || (dot && isalpha((unsigned char)dot[1])) ||
	       (stem && strcspn(word, DIGITS) == stem &&
		!strncmp(word, proxy, stem));
}

/*
 * Refuses words that are probably mistakes, and would be sent as names that no
 * interface has. A quoted word is taken as it is.
 */
static int check_bare_name(struct words *w)
{
	const char *word = words_peek(w);

	if (w->quoted && w->quoted[w->next])
		return 0;
	if (keyword_is(word, "by-name|by-index|by-address"))
		return error_set(
			w->err,
			"\"%s\" is how Junos says it; here the word is \"%s\"",
			word, word + strlen("by-"));
	if (strpbrk(word, ",;"))
		return error_set(
			w->err,
			"\"%s\": spaces separate targets, not commas or semicolons; if that is one name, write \"name\" before it",
			word);
	return 0;
}

static int parse_target(struct line *l)
{
	struct words *w = l->words;
	const char *word = words_peek(w);
	struct address a;

	l->like_a_host = !w->line && resembles_host(word, l->proxy->host);
	if (words_accept(w, "name"))
		return parse_name(w, l);
	if (words_accept(w, "index") || made_of(word, DIGITS ",-"))
		return parse_indexes(w, l);
	if (words_accept(w, "neighbor|neighbour"))
		return take_address(l, QUERY_NEIGHBOR);
	if (words_accept(w, "nsap"))
		return parse_explicit_nsap(l);
	if (words_accept(w, "address") || resembles_address(word) ||
	    (strpbrk(word, ".:-") && read_address(word, &a)))
		return take_address(l, QUERY_ADDRESS);
	return check_bare_name(w) ?: parse_name(w, l);
}

/* A scan goes on from index 1 if the proxy answers. */
static int add_default_target(struct line *l)
{
	struct proxy *proxy = l->proxy;
	struct address own;

	if (proxy->eping->scan) {
		proxy->scanned = 1;
		return roster_add_index(proxy, 1, l->labels, l->words->err) ?
			       0 :
			       -1;
	}
	if (proxy->naming)
		return add(l, NULL, proxy->host);
	set_ip(&own, &proxy->addr);
	return add_address(l, QUERY_ADDRESS, &own);
}

/* Reads the targets after the first word, for @host. */
static int parse_targets_of(struct eping *e, const char *host, struct line *l)
{
	struct words *w = l->words;

	w->next = 1;
	l->proxy = roster_proxy(e, host, w);
	if (!l->proxy)
		return -1;
	if (!words_peek(w))
		return add_default_target(l);
	while (words_peek(w))
		if (parse_target(l))
			return -1;
	return 0;
}

/*
 * A prefix stands for its hosts. Unless it has only two addresses, the first is
 * that of the network, and in IPv4 the last is for broadcasts.
 */
static int parse_prefix(struct eping *e, const char *text, struct line *l)
{
	unsigned int len, count, first, end;
	char host[ADDR_TEXT_SIZE];
	struct ip_prefix p;

	if (!parse_ip_prefix(text, &p))
		return words_reject(
			l->words,
			"a proxy, or a prefix with no host bits set such as 192.0.2.0/24");
	len = p.family == AF_INET ? 4 : 16;
	if (8 * len - p.bits > PREFIX_HOST_BITS_MAX)
		return words_reject(l->words,
				    "a prefix of at most %d addresses (/%u)",
				    1 << PREFIX_HOST_BITS_MAX,
				    8 * len - PREFIX_HOST_BITS_MAX);
	count = 1 << (8 * len - p.bits);
	first = count > 2;
	end = count - (count > 2 && p.family == AF_INET);
	for (unsigned int i = first; i < end; i++) {
		struct ip_prefix one = p;

		one.bytes[len - 2] |= i >> 8;
		one.bytes[len - 1] |= i;
		inet_ntop(p.family, one.bytes, host, sizeof(host));
		if (parse_targets_of(e, host, l))
			return -1;
	}
	return 0;
}

int targets_parse(struct words *w, struct label_set labels, void *ctx)
{
	struct line l = { .words = w, .labels = labels };
	char host[HOST_SIZE];

	if (words_copy(w, "a proxy's address or host name", host, sizeof(host)))
		return -1;
	if (strchr(host, '/'))
		return parse_prefix(ctx, host, &l);
	return parse_targets_of(ctx, host, &l);
}
