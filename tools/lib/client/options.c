// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <string.h>
#include "lib/client/private.h"

#define COUNT_MAX UINT32_MAX
#define RATE_MAX 10000000
#define DAY (86400 * SEC)
#define DEFAULT_TIMEOUT (2 * SEC)
#define NOT_GIVEN (-1)

static int set_family(struct words *w, struct client_options *o, int family)
{
	if (o->family != AF_UNSPEC && o->family != family)
		return error_set(
			w->err,
			"IPv4 and IPv6 were both asked for; choose one");
	o->family = family;
	return 0;
}

static int parse_ipv4(struct words *w, void *o)
{
	return set_family(w, o, AF_INET);
}

static int parse_ipv6(struct words *w, void *o)
{
	return set_family(w, o, AF_INET6);
}

static int parse_interface(struct words *w, void *ctx)
{
	const char *word = w->word[0];
	struct client_options *o = ctx;

	if (parse_ip(word, &o->source)) {
		if (!ip_is_unicast(&o->source))
			return words_expected(w, "a unicast source address");
		return set_family(w, o, o->source.sa.sa_family);
	}
	if (!if_nametoindex(word))
		return words_expected(
			w,
			"an address or a link of this host (see \"ip address\")");
	o->device = word;
	return 0;
}

static void settle_options(struct client *c)
{
	struct client_options *o = &c->opt;

	if (o->json && o->prometheus)
		usage_error(
			"--json and --prometheus cannot share the output; choose one");
	o->count_given = o->count;
	o->timeout_given = o->timeout;
	o->interval_given = o->interval != NOT_GIVEN;
	if (!o->count_given && !o->deadline && !o->watch && !o->flood)
		o->count = c->def->count;
	/* Metrics come at the end, so a run that writes them needs one. */
	if (o->prometheus && !o->count && !o->deadline)
		o->count = 3;
	if (!o->timeout_given)
		o->timeout = c->def->timeout ?: DEFAULT_TIMEOUT;
	if (!o->interval_given)
		o->interval = o->flood ? 0 : SEC;
}

void client_parse_options(struct client *c, int argc, char **argv)
{
	const struct client_def *def = c->def;
	struct client_options *o = &c->opt;
	/* clang-format off */
	const struct {
		unsigned int feature;
		struct opt opt;
	} all[] = {
		{ 0, OPT_UINT('c', "count", "N", &o->count, 1, COUNT_MAX,
			"send N probes to each target") },
		{ 0, OPT_DURATION('i', "interval", "TIME", &o->interval, 0, DAY,
			"time between probes (default 1 second)") },
		{ 0, OPT_DURATION('W', "timeout", "TIME", &o->timeout, MSEC, DAY,
			"time to wait for each answer") },
		{ 0, OPT_DURATION('w', "deadline", "TIME", &o->deadline, MSEC,
			365 * DAY, "stop after this time") },
		{ CLIENT_FLOOD, OPT_FLAG('f', "flood", &o->flood,
			"probe as fast as answers come; show no replies") },
		{ CLIENT_SWEEP, OPT_UINT(0, "rate", "N", &o->rate, 1, RATE_MAX,
			"send at most N probes a second in all") },
		{ CLIENT_SWEEP, OPT_FLAG(0, "watch", &o->watch,
			"keep probing, and show only changes of state") },
		{ CLIENT_FAMILY, OPT_CALL('4', "ipv4", NULL, parse_ipv4, o,
			"use IPv4") },
		{ CLIENT_FAMILY, OPT_CALL('6', "ipv6", NULL, parse_ipv6, o,
			"use IPv6") },
		{ CLIENT_INTERFACE, OPT_CALL('I', "interface", "LINK|ADDRESS",
			parse_interface, o,
			"link, VRF or source address; may be given twice") },
		{ CLIENT_SIZE, OPT_UINT('s', "size", "BYTES", &o->size, 0,
			def->size_max, "bytes of data in each probe") },
		{ CLIENT_TTL, OPT_UINT('t', "ttl", "HOPS", &o->ttl, 1, 255,
			"hop limit") },
		{ CLIENT_TOS, OPT_UINT('Q', "tos", "N", &o->tos, 0, 255,
			"type of service or traffic class") },
		{ CLIENT_MARK, OPT_UINT('m', "mark", "N", &o->mark, 0,
			UINT32_MAX, "firewall mark") },
		{ 0, OPT_FLAG('q', "quiet", &o->quiet,
			"show only the summary") },
		{ 0, OPT_FLAG('v', "verbose", &o->verbose, "show more") },
		{ 0, OPT_FLAG('D', "timestamps", &o->timestamps,
			"begin each line with the Unix time") },
		{ 0, OPT_FLAG('j', "json", &o->json, "write JSON Lines") },
		{ 0, OPT_FLAG(0, "prometheus", &o->prometheus,
			"write Prometheus metrics at the end") },
	};
	/* clang-format on */
	struct opt common[ARRAY_SIZE(all) + 1] = {}, *end = common;
	const struct opt *own_first[] = { def->options, common, NULL };
	int first;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (!(all[i].feature & ~def->features))
			*end++ = all[i].opt;
	o->interval = NOT_GIVEN;
	o->size = def->size;
	first = options_parse(&def->usage, own_first + !def->options, argc,
			      argv);
	words_init(&c->args, argc - first, argv + first, &c->err);
	settle_options(c);
}
