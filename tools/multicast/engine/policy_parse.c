// SPDX-License-Identifier: GPL-2.0
/* The lines of mpingd.conf(5). */
#include <ctype.h>
#include <string.h>
#include "lib/escape.h"
#include "lib/parse.h"
#include "multicast/wire/group.h"
#include "multicast/engine/policy.h"
#include "multicast/wire/message.h"

#define RATE_MAX 10000000
#define SMALL_BURST 5

void policy_init(struct policy *p, uint16_t port)
{
	/* Untouched, the tables of rules take up no memory. */
	memset(p, 0, offsetof(struct policy, access));
	p->access.count = p->rates.count = p->groups.count = 0;
	p->port = port;
	p->ttl = 64;
	p->max_clients = 1000;
	p->max_size = MP_REQUEST_MAX;
	p->v1_max_padding = 4096;
	p->session_timeout = 300 * SEC;
	p->response_rate = rate_make(1, 2 * SEC, SMALL_BURST);
	strcpy(p->info, "mpingd (xecho) " XECHO_VERSION);
}

static bool is_wildcard(const union ip_addr *addr)
{
	return addr->sa.sa_family == AF_INET ?
		       !addr->in.sin_addr.s_addr :
		       IN6_IS_ADDR_UNSPECIFIED(&addr->in6.sin6_addr);
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
	return ip_equal(&a->addr, &b->addr) &&
	       ip_port(&a->addr) == ip_port(&b->addr) &&
	       !strcmp(a->device, b->device);
}

/* Whether the kernel would refuse to bind both. */
static bool endpoints_clash(const struct endpoint *a, const struct endpoint *b)
{
	if (a->addr.sa.sa_family != b->addr.sa.sa_family ||
	    ip_port(&a->addr) != ip_port(&b->addr))
		return false;
	if (a->device[0] && b->device[0] && strcmp(a->device, b->device))
		return false;
	return is_wildcard(&a->addr) || is_wildcard(&b->addr) ||
	       ip_equal(&a->addr, &b->addr);
}

static int add_endpoint(struct policy *p, const struct endpoint *new,
			struct error *err)
{
	char one[ADDR_TEXT_SIZE], other[ADDR_TEXT_SIZE];

	for (unsigned int i = 0; i < p->endpoint_count; i++) {
		const struct endpoint *old = &p->endpoints[i];

		if (endpoint_equal(old, new))
			return 0;
		if (endpoints_clash(old, new))
			return error_set(
				err, "%s overlaps %s: listen on one of them",
				format_ip_port(one, &new->addr),
				format_ip_port(other, &old->addr));
	}
	p->endpoints[p->endpoint_count++] = *new;
	return 0;
}

static int parse_listen(struct words *w, void *ctx)
{
	struct endpoint new = { 0 };
	struct policy *p = ctx;

	if (words_ip_port(w, p->port, &new.addr))
		return -1;
	if (!ip_port(&new.addr))
		return words_reject(w, "a port from 1 to 65535");
	if (!is_wildcard(&new.addr) && !ip_is_unicast(&new.addr))
		return words_reject(w, "a unicast address, 0.0.0.0 or ::");
	if (words_accept(w, "dev") &&
	    words_copy(w, "a link name", new.device, sizeof(new.device)))
		return -1;
	if (p->endpoint_count == POLICY_LISTEN_MAX)
		return error_set(w->err, "more than %d listen lines",
				 POLICY_LISTEN_MAX);
	return add_endpoint(p, &new, w->err);
}

static int add_rule(struct words *w, struct rules *rules,
		    const struct rule *rule, const char *kind)
{
	if (rules->count == POLICY_RULES_MAX)
		return error_set(w->err, "more than %d %s lines",
				 POLICY_RULES_MAX, kind);
	rules->rule[rules->count++] = *rule;
	return 0;
}

/* Adds a rule, or replaces an earlier one that has the same prefix. */
static int set_rule(struct words *w, struct rules *rules,
		    const struct rule *rule, const char *kind)
{
	for (unsigned int i = 0; i < rules->count; i++) {
		const struct ip_prefix *from = &rules->rule[i].from;

		if (from->bits == rule->from.bits &&
		    group_within(from, &rule->from)) {
			rules->rule[i] = *rule;
			return 0;
		}
	}
	return add_rule(w, rules, rule, kind);
}

static int parse_access(struct words *w, struct policy *p, bool allow)
{
	struct rule rule = { .allow = allow };

	if (words_expect(w, "from") || words_ip_prefix(w, &rule.from))
		return -1;
	p->has_allow |= allow;
	return set_rule(w, &p->access, &rule, "allow and deny");
}

static int parse_allow(struct words *w, void *ctx)
{
	return parse_access(w, ctx, true);
}

static int parse_deny(struct words *w, void *ctx)
{
	return parse_access(w, ctx, false);
}

static int parse_optional_from(struct words *w, struct rule *rule)
{
	return words_accept(w, "from") ? words_ip_prefix(w, &rule->from) : 0;
}

static int parse_group(struct words *w, void *ctx)
{
	struct rule rule = { 0 };
	struct policy *p = ctx;

	if (words_ip_prefix(w, &rule.range))
		return -1;
	if (!group_is_multicast(&rule.range))
		return words_reject(w, "a multicast group or prefix");
	if (group_is_reserved(&rule.range))
		return words_reject(
			w,
			"a range clear of the control groups (224.0.0.0/24, ff00::/15, ff02::/16)");
	if (parse_optional_from(w, &rule))
		return -1;
	if (rule.from.family != AF_UNSPEC &&
	    rule.from.family != rule.range.family)
		return words_reject(w, "clients of the group's IP version");
	return add_rule(w, &p->groups, &rule, "group");
}

/* RATE [burst N] */
static int parse_bucket(struct words *w, struct rate *rate)
{
	const char *text;
	int64_t billionths;
	uint32_t burst;

	if (words_string(w, "a rate", &text))
		return -1;
	/* A duration without a unit is a decimal number in billionths. */
	if (!parse_duration(text, SEC / 100, RATE_MAX * SEC, &billionths) ||
	    !isdigit((unsigned char)text[strlen(text) - 1]))
		return words_reject(w, "a rate from 0.01 to %d a second",
				    RATE_MAX);
	burst = billionths / SEC > SMALL_BURST ? billionths / SEC : SMALL_BURST;
	if (words_accept(w, "burst") &&
	    words_u32(w, "a burst", 1, RATE_MAX, &burst))
		return -1;
	*rate = rate_make(1, SEC * SEC / billionths, burst);
	return 0;
}

static int parse_rate(struct words *w, void *ctx)
{
	struct rule rule = { 0 };
	struct policy *p = ctx;

	if (parse_bucket(w, &rule.rate) || parse_optional_from(w, &rule))
		return -1;
	return set_rule(w, &p->rates, &rule, "rate");
}

static int parse_response_rate(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return parse_bucket(w, &p->response_rate);
}

static int parse_max_clients(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_u32(w, "a number of clients", 1, POLICY_CLIENTS_MAX,
			 &p->max_clients);
}

static int parse_max_size(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_u32(w, "a size in bytes", 128, MP_REQUEST_MAX,
			 &p->max_size);
}

static int parse_ttl(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_u32(w, "a TTL", 1, 255, &p->ttl);
}

static int parse_session_timeout(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_duration(w, "a timeout", SEC, 86400 * SEC,
			      &p->session_timeout);
}

static int parse_require_session(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_on_off(w, &p->require_session);
}

static int parse_v1(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_on_off(w, &p->v1);
}

static int parse_v1_max_padding(struct words *w, void *ctx)
{
	struct policy *p = ctx;

	return words_u32(w, "a size in bytes", 0, MP_REQUEST_MAX,
			 &p->v1_max_padding);
}

static int parse_info(struct words *w, void *ctx)
{
	struct policy *p = ctx;
	uint32_t code;
	size_t len;

	if (words_copy(w, "a text", p->info, sizeof(p->info)))
		return -1;
	for (const char *rest = p->info; *rest; rest += len) {
		len = utf8_decode(rest, strlen(rest), &code);
		if (!len || unicode_is_control(code))
			return words_reject(w, "printable UTF-8 text");
	}
	if (words_peek(w))
		return words_expected(w, "one word (quote a longer text)");
	return 0;
}

int policy_line(struct words *w, void *policy)
{
	static const struct keyword lines[] = {
		{ "listen", parse_listen },
		{ "allow", parse_allow },
		{ "deny", parse_deny },
		{ "group", parse_group },
		{ "rate", parse_rate },
		{ "response-rate", parse_response_rate },
		{ "max-clients", parse_max_clients },
		{ "max-size", parse_max_size },
		{ "ttl", parse_ttl },
		{ "session-timeout", parse_session_timeout },
		{ "require-session", parse_require_session },
		{ "info", parse_info },
		{ "v1", parse_v1 },
		{ "v1-max-padding", parse_v1_max_padding },
		{ 0 },
	};

	return words_dispatch(w, lines, policy);
}

static const int families[] = { AF_INET, AF_INET6 };

static void default_endpoints(struct policy *p)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct endpoint *any = &p->endpoints[p->endpoint_count++];

		any->addr.sa.sa_family = families[i];
		any->optional = true;
		ip_set_port(&any->addr, p->port);
	}
}

static void default_groups(struct rules *groups)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		for (int any_source = 0; any_source <= 1; any_source++)
			groups->rule[groups->count++] = (struct rule){
				.range = *group_default(families[i], any_source)
			};
	}
}

int policy_finish(struct policy *p, struct error *err)
{
	if (!p->endpoint_count)
		default_endpoints(p);
	if (!p->groups.count)
		default_groups(&p->groups);
	if (!p->v1)
		return 0;
	if (p->require_session)
		return error_set(
			err,
			"version 1 has no sessions: turn off v1 or require-session");
	for (unsigned int i = 0, count = p->endpoint_count; i < count; i++) {
		struct endpoint twin = p->endpoints[i];

		ip_set_port(&twin.addr, MP_V1_PORT);
		if (add_endpoint(p, &twin, err))
			return -1;
	}
	return 0;
}
