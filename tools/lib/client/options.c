// SPDX-License-Identifier: GPL-2.0
/* The command-line options that the clients share. */
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/client/private.h"
#include "lib/parse.h"

#define COUNT_MAX UINT32_MAX
#define RATE_MAX 10000000
#define DAY (86400 * SEC)
#define DEFAULT_TIMEOUT (2 * SEC)
#define NOT_GIVEN (-1)
#define DIGITS "0123456789"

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
		o->source_text = word;
		return set_family(w, o, o->source.sa.sa_family);
	}
	if (!if_nametoindex(word))
		return words_expected(
			w,
			"an address or a link of this host (see \"ip address\")");
	o->device = word;
	return 0;
}

static int parse_until(struct words *w, void *ctx)
{
	static const char *const states[] = { "up", "down", NULL };
	struct client_options *o = ctx;
	int choice = words_choice(w, states);

	o->until = choice ? SIDE_DOWN : SIDE_UP;
	return choice < 0 ? -1 : 0;
}

static int show_side(struct words *w, struct client_options *o, enum side side)
{
	if (o->shown && o->shown != side)
		return error_set(w->err,
				 "--up and --down were both given; choose one");
	o->shown = side;
	return 0;
}

static int parse_up(struct words *w, void *o)
{
	return show_side(w, o, SIDE_UP);
}

static int parse_down(struct words *w, void *o)
{
	return show_side(w, o, SIDE_DOWN);
}

static int parse_percent(struct words *w, void *ctx)
{
	const char *word = w->word[0];
	double *percent = ctx;
	char *end;

	*percent = strtod(word, &end);
	if (end == word || end != word + strspn(word, DIGITS ".") ||
	    (*end && strcmp(end, "%")) || *percent > 100)
		return words_expected(
			w,
			"a percentage from 0 to 100 (written like 0.5 or 20%%)");
	return 0;
}

/*
 * The metrics reveal the name of every target, so the default address is
 * loopback.
 */
static int parse_metrics(struct words *w, void *ctx)
{
	const char *word = w->word[0], *colon = strrchr(word, ':');
	char host[HOST_SIZE] = "localhost";
	union ip_addr *addr = ctx;
	uint16_t unused = 0;
	uint64_t port;

	if (!parse_uint(colon ? colon + 1 : word, 0, UINT16_MAX, &port) ||
	    (colon && colon != word &&
	     (!parse_host_port(word, host, &unused) || !strcmp(host, word))) ||
	    !parse_ip(strcmp(host, "localhost") ? host : "127.0.0.1", addr))
		return words_expected(w, "PORT, IPV4:PORT or [IPV6]:PORT");
	ip_set_port(addr, port);
	return 0;
}

static bool is_watch(const struct client_options *o)
{
	return o->watch || o->until || o->metrics.sa.sa_family;
}

/*
 * Each of these options asks for output line by line, or for none until the
 * end, so each rules out the live table.
 */
static bool shows_only_states(const struct client_options *o)
{
	return !o->json && !o->prometheus && !o->quiet && !o->verbose &&
	       !o->timestamps;
}

static void check_combination(const struct client_options *o)
{
	if (o->json + o->prometheus + o->nagios > 1)
		usage_error(
			"--json, --prometheus and --nagios cannot share the output; choose one");
	if (o->prometheus && o->metrics.sa.sa_family)
		usage_error(
			"--prometheus prints metrics once, and --metrics serves them; choose one");
	if (o->nagios && is_watch(o))
		usage_error(
			"--nagios checks once; leave out --watch, --until and --metrics");
	if (o->down_after && !is_watch(o))
		usage_error("--down-after needs --watch, --until or --metrics");
	if (thresholds_given(&o->warn) && !o->nagios)
		usage_error("--warn-loss and --warn-rtt need --nagios");
}

/* A client's own option takes the place of a shared one with its letter. */
static bool is_overridden(const struct opt *shared, const struct opt *own)
{
	for (; own && own->name; own++)
		if (shared->letter && shared->letter == own->letter)
			return true;
	return false;
}

static void settle_options(struct client *c)
{
	struct client_options *o = &c->opt;

	check_combination(o);
	o->live = o->watch && shows_only_states(o) &&
		  is_terminal(STDOUT_FILENO);
	o->watch = is_watch(o);
	o->down_after = o->down_after ?: 1;
	o->count_given = o->count;
	o->timeout_given = o->timeout;
	o->interval_given = o->interval != NOT_GIVEN;
	if (!o->count_given && !o->deadline && !o->watch && !o->flood)
		o->count = c->def->count;
	/* Both formats are written at the end, so the run must have an end. */
	if ((o->prometheus || o->nagios) && !o->count && !o->deadline &&
	    !o->until)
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
	bool ignored;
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
		{ 0, OPT_FLAG(0, "watch", &o->watch,
			"keep probing; show a live table, or changes of state") },
		{ 0, OPT_CALL(0, "until", "up|down", parse_until, o,
			"watch until every target is in this state") },
		{ 0, OPT_CALL(0, "metrics", "[ADDRESS:]PORT", parse_metrics,
			&o->metrics, "watch, and serve /metrics (on 127.0.0.1)") },
		{ 0, OPT_UINT(0, "down-after", "N", &o->down_after, 1, COUNT_MAX,
			"losses in a row that a watch calls no answer (1)") },
		{ 0, OPT_CALL(0, "max-loss", "PERCENT", parse_percent,
			&o->max.loss_percent, "a target with more loss is down") },
		{ 0, OPT_DURATION(0, "max-rtt", "TIME", &o->max.rtt, USEC, DAY,
			"a target with a longer mean round trip is down") },
		{ 0, OPT_CALL(0, "warn-loss", "PERCENT", parse_percent,
			&o->warn.loss_percent, "with --nagios, more loss is a warning") },
		{ 0, OPT_DURATION(0, "warn-rtt", "TIME", &o->warn.rtt, USEC, DAY,
			"with --nagios, a longer mean is a warning") },
		{ CLIENT_SWEEP, OPT_CALL(0, "up", NULL, parse_up, o,
			"list only the targets that are up") },
		{ CLIENT_SWEEP, OPT_CALL(0, "down", NULL, parse_down, o,
			"list only the targets that are not up") },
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
		{ 0, OPT_FLAG(0, "nagios", &o->nagios,
			"write a Nagios plugin's line, and exit as one") },
		{ 0, OPT_FLAG('n', "numeric", &ignored,
			"as in ping; addresses are always numeric") },
		{ 0, OPT_FLAG('O', "outstanding", &ignored,
			"as in ping; a missing answer is always shown") },
	};
	/* clang-format on */
	struct opt common[ARRAY_SIZE(all) + 1] = {}, *end = common;
	const struct opt *own_first[] = { def->options, common, NULL };
	int first;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (!(all[i].feature & ~def->features) &&
		    !is_overridden(&all[i].opt, def->options))
			*end++ = all[i].opt;
	o->interval = NOT_GIVEN;
	o->size = def->size;
	o->max = o->warn = (struct thresholds){ NOT_GIVEN, NOT_GIVEN };
	nagios_catch_errors(def->usage.name, argc, argv);
	first = options_parse(&def->usage, own_first + !def->options, argc,
			      argv);
	words_init(&c->args, argc - first, argv + first, &c->err);
	settle_options(c);
}

void client_refuse_watch(const struct client *c, const char *option)
{
	if (c->opt.watch)
		usage_error(
			"%s cannot be part of a watch; leave out --watch, --until and --metrics",
			option);
}
