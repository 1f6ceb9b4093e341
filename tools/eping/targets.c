// SPDX-License-Identifier: GPL-2.0
/* From the words of a command or of a file's line to proxies and targets. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/parse.h"

#define DIGITS "0123456789"
/* Where an NSAP must be told from a mistyped address: the shortest NET. */
#define EVIDENT_NSAP_MIN 8

const char *const query_kinds[] = {
	[QUERY_NAME] = "name",
	[QUERY_INDEX] = "index",
	[QUERY_ADDRESS] = "address",
	[QUERY_NEIGHBOR] = "neighbor",
};

struct line {
	struct eping *eping;
	struct words *words;
	const char *host;
	struct proxy *proxy;
};

struct address {
	enum afi afi;
	size_t len;
	uint8_t bytes[NSAP_MAX];
	char text[ADDR_TEXT_SIZE];
};

static int too_many(struct words *w)
{
	return error_set(w->err,
			 "more than %d targets; split them over several runs",
			 CLIENT_TARGETS_MAX);
}

static int add(struct line *l, const struct query *query, const char *shown)
{
	char name[HOST_SIZE + WIRE_NAME_MAX + 16];
	struct eping *e = l->eping;
	struct question *q;
	struct target *t;
	int len;

	len = snprintf(name, sizeof(name), "%s %s %s", l->host,
		       query_kinds[query->kind], shown);
	if (table_find(e->names, name, len))
		return 0;
	if (!table_add(e->names, name, len))
		return too_many(l->words);
	q = xcalloc(1, sizeof(*q) + query->len);
	t = client_add_target(e->client, name, q);
	q->proxy = l->proxy;
	q->query = *query;
	q->query.value = memcpy(q->value, query->value, query->len);
	q->shown = t->name + len - strlen(shown);
	if (l->proxy->unresolved) {
		t->stopped = true;
		t->result = RESULT_LOCAL;
		t->status = "unknown host";
	}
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

static int add_index(struct line *l, uint32_t index)
{
	uint32_t wire = htonl(index);
	char text[16];

	sprintf(text, "%u", index);
	return add(l,
		   &(struct query){ QUERY_INDEX, 0, sizeof(wire),
				    (uint8_t *)&wire },
		   text);
}

static int parse_indexes(struct words *w, void *line)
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
			return too_many(w);
		while (first <= last)
			if (add_index(line, first++))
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
	size_t len;
	const uint8_t *bytes = ip_bytes(ip, &len);

	set_bytes(a, len == 4 ? AFI_IPV4 : AFI_IPV6, bytes, len);
	inet_ntop(ip->sa.sa_family, bytes, a->text, sizeof(a->text));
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

/* A mistyped address is an error, and not a name that no link has. */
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

static int parse_target(struct line *l)
{
	struct words *w = l->words;
	const char *word = words_peek(w);
	struct address a;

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
	return parse_name(w, l);
}

static int resolve_proxy(struct eping *e, const char *host, struct words *w,
			 struct proxy *proxy)
{
	union ip_addr *addr = &proxy->addr;
	int ret = ip_resolve(host, e->client->opt.family, addr, w->err);

	/* One stale name must not keep a whole list from being probed. */
	if (ret == IP_UNRESOLVED && w->line) {
		complain("%s", w->err->text);
		proxy->unresolved = true;
		return 0;
	}
	if (ret)
		return -1;
	if (!ip_is_unicast(addr))
		return words_reject(w, "a proxy with a unicast address");
	if (addr->sa.sa_family == AF_INET6 &&
	    IN6_IS_ADDR_LINKLOCAL(&addr->in6.sin6_addr) &&
	    !addr->in6.sin6_scope_id && !e->client->opt.device)
		return error_set(
			w->err,
			"%s is link-local: name the link, as in %s%%eth0", host,
			host);
	format_ip(proxy->text, addr);
	return 0;
}

static struct proxy *find_proxy(struct eping *e, const char *host,
				struct words *w)
{
	struct proxy *proxy = table_find(e->proxies, host, strlen(host));

	if (proxy)
		return proxy;
	proxy = table_add(e->proxies, host, strlen(host));
	if (!proxy) {
		too_many(w);
		return NULL;
	}
	return resolve_proxy(e, host, w, proxy) ? NULL : proxy;
}

int targets_parse(struct words *w, void *ctx)
{
	char host[HOST_SIZE];
	struct line l = { .eping = ctx, .words = w, .host = host };
	struct address own;

	if (words_copy(w, "a proxy's address or host name", host, sizeof(host)))
		return -1;
	l.proxy = find_proxy(l.eping, host, w);
	if (!l.proxy)
		return -1;
	if (!words_peek(w) && l.proxy->unresolved)
		return add(&l,
			   &(struct query){ QUERY_ADDRESS, 0, 0,
					    (uint8_t *)"" },
			   host);
	if (!words_peek(w)) {
		set_ip(&own, &l.proxy->addr);
		return add_address(&l, QUERY_ADDRESS, &own);
	}
	while (words_peek(w))
		if (parse_target(&l))
			return -1;
	return 0;
}
