// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/config.h"
#include "lib/parse.h"
#include "ping8473/ping8473.h"

#define DEFAULT_SIZE 56
#define PATTERN_MAX 16
#define CLNP_NLPID 0x81

static struct ping ping = {
	.request = { .priority = NOT_GIVEN, .qos = NOT_GIVEN },
};

/*
 * Options as they were given. They are interpreted after parsing, since some
 * may hold names from the hosts file.
 */
static struct {
	const char *hosts, *link, *source, *pattern, *via, *only_via;
	bool trace;
} given;

static const struct opt options[] = {
	OPT_FLAG(0, "trace", &given.trace,
		 "find the routers on the way; -c per hop, -t hops at most"),
	OPT_FLAG(0, "selector", &ping.request.by_selector,
		 "send data PDUs to the echo selector, not ERQs"),
	OPT_STRING('I', "interface", "LINK", &given.link,
		   "the link to use, or a VRF"),
	OPT_STRING('S', "source", "NET", &given.source,
		   "which of this host's NETs to send from"),
	OPT_STRING('p', "pattern", "HEX", &given.pattern,
		   "fill the data with these 1 to 16 bytes"),
	OPT_FLAG(0, "no-segmentation", &ping.request.no_segmentation,
		 "forbid segmenting the request"),
	OPT_UINT(0, "priority", "N", &ping.request.priority, 0,
		 XECHO_CLNP_PRIORITY_MAX, "priority, from 0 (normal) to 14"),
	OPT_UINT('Q', "qos", "N", &ping.request.qos, 0, XECHO_CLNP_QOS_MAX,
		 "flags of the globally unique QoS option, 0 to 31"),
	OPT_FLAG('R', "record-route", &ping.request.record_route,
		 "show the routers in both directions"),
	OPT_STRING(0, "source-route", "NET,...", &given.via,
		   "go through these routers"),
	OPT_STRING(0, "complete-route", "NET,...", &given.only_via,
		   "go through these routers and no others"),
	OPT_STRING(0, "hosts", "FILE", &given.hosts,
		   "names of NSAPs (default " HOSTS_PATH ")"),
	OPT_FLAG('n', "numeric", &ping.numeric, "show no names"),
	{},
};

static void on_expired(struct client *c UNUSED, struct probe *probe,
		       struct reply *event)
{
	if (ping.trace)
		trace_expired(&ping, probe, event);
}

static void on_finish(struct client *c UNUSED)
{
	if (ping.trace)
		trace_finish(&ping);
}

static void hint_about_isis(struct client *c, const struct routers *routers)
{
	if (routers->served && ping.request.destination.len == SYSTEM_ID_LEN)
		client_hint(
			c,
			"IS-IS knows no such system ID here; give the whole NET");
	for (size_t i = 0; i < routers->warning_count; i++)
		client_hint(c, "xecho-isis warns: %s", routers->warnings[i]);
}

static void on_summary(struct client *c, struct json_object *detail)
{
	const struct stats *stats = &c->targets[0]->stats[0];

	if (ping.trace)
		trace_summary(&ping, detail);
	if (ping.overrun)
		client_hint(c, "answers were lost in this host; raise %s",
			    "net.core.rmem_max, or send more slowly");
	else if (ping.has_sent && stats_settled(stats) && !stats->received &&
		 !stats->errors)
		client_hint(
			c, "no answer: check the NSAP and the route back, %s",
			"and that an xecho peer has \"allow clnp\" for this host");
	if (c->targets[0]->result != RESULT_UP)
		hint_about_isis(c, &ping.routers);
}

static const struct client_def def = {
	.usage = {
		.name = "ping8473",
		.operands = "NSAP|NAME",
		.about = "Send ISO 8473 (CLNP) echo requests, as in RFC 1139 and RFC 1575.\n"
			 "An NSAP is hexadecimal, ends in its selector, and may have dots anywhere.\n"
			 "While xecho-isis runs, an IS-IS host name or system ID will do too.",
		.epilog = "By default: 5 ERQs with 56 bytes of data and a lifetime (-t) of 64.\n"
			  "Exit code: 0 answered, 1 no answer, 2 usage or local error, 4 error report\n"
			  "or wrong data.",
	},
	.options = options,
	.features = CLIENT_SIZE | CLIENT_TTL | CLIENT_FLOOD,
	.count = 5,
	.size = DEFAULT_SIZE,
	.size_max = XECHO_CLNP_DATA_MAX,
	.probe_size = sizeof(struct sent),
	.send = exchange_send,
	.poll = exchange_poll,
	.expired = on_expired,
	.finish = on_finish,
	.summary = on_summary,
};

static void read_hosts(struct error *err)
{
	ping.hosts_path = given.hosts ?: HOSTS_PATH;
	if (!given.hosts && access(HOSTS_PATH, F_OK))
		return;
	if (config_read(ping.hosts_path, hosts_add_line, &ping.hosts, err))
		die("%s", err->text);
}

static void read_route(struct route *route)
{
	char *list, *rest, *word;

	if (given.via && given.only_via)
		usage_error("choose --source-route or --complete-route");
	if (!given.via && !given.only_via)
		return;
	route->present = true;
	route->complete = given.only_via;
	list = strdupa(given.via ?: given.only_via);
	for (rest = list; (word = strsep(&rest, ","));) {
		if (route->count == ROUTE_MAX)
			usage_error("the source route is too long");
		route->routers[route->count++] = resolve(&ping, word);
	}
}

static void fill_data(struct request *r)
{
	uint8_t pattern[PATTERN_MAX];
	size_t len = 0;

	if (given.pattern &&
	    !parse_hex(given.pattern, pattern, sizeof(pattern), &len))
		usage_error(
			"--pattern: expected 1 to %d bytes in hex, found \"%s\"",
			PATTERN_MAX, given.pattern);
	if (len && pattern[0] == CLNP_NLPID && !r->by_selector)
		usage_error(
			"a pattern that begins with 81 would be read as the reply's header; choose another");
	r->data = xcalloc(r->size + 1, 1);
	/* The default data has a prime period, so a misplaced segment shows. */
	for (size_t i = 0; i < r->size; i++)
		r->data[i] = len ? pattern[i % len] : i % 251;
}

static void read_request(struct client *c, struct request *r)
{
	const char *destination;

	if (words_string(&c->args, "an NSAP or a name", &destination) ||
	    words_end(&c->args))
		usage_error("%s", c->err.text);
	read_hosts(&c->err);
	routers_read(&ping.routers, given.link);
	r->destination = resolve(&ping, destination);
	if (given.source)
		r->source = resolve(&ping, given.source);
	r->ifindex = given.link ? if_nametoindex(given.link) : 0;
	if (given.link && !r->ifindex)
		usage_error("there is no link \"%s\"; see \"ip link\"",
			    given.link);
	read_route(&r->source_route);
	r->size = c->opt.size;
	fill_data(r);
}

static void begin(struct client *c, const struct request *r)
{
	struct json_object *detail = client_detail(c);
	char *system = describe_system(&ping, &r->destination, detail);
	char name[ADDR_TEXT_SIZE];

	json_add_text(detail, "mechanism", r->by_selector ? "selector" : "erq");
	json_add_uint(detail, "size", r->size);
	client_note(c, "start", detail, "%s %s with %zu bytes of data%s",
		    ping.trace ? "tracing" : "pinging", system, r->size,
		    r->by_selector ? ", by selector" : "");
	client_add_target(c,
			  format_nsap(name, r->destination.bytes,
				      r->destination.len),
			  NULL);
	free(system);
}

int main(int argc, char **argv)
{
	struct client *c = client_new(&def, &ping, argc, argv);
	int code;

	ping.client = c;
	read_request(c, &ping.request);
	if (given.trace)
		ping.trace = trace_new(c);
	exchange_open(&ping);
	begin(c, &ping.request);
	code = client_run(c);

	exchange_close(&ping);
	client_free(c);
	hosts_free(&ping.hosts);
	routers_free(&ping.routers);
	free(ping.request.data);
	free(ping.shown_routes);
	free(ping.trace);
	return code;
}
