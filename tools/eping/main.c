// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "eping/eping.h"
#include "lib/config.h"

#define FILES_MAX 64
/* Safely below the 1000 a second that xecho gives one source by default. */
#define DEFAULT_RATE 800

static struct {
	const char *path[FILES_MAX];
	size_t count;
} files;

static int add_file(struct words *w, void *ctx UNUSED)
{
	if (files.count == FILES_MAX)
		return error_set(w->err, "more than %d files", FILES_MAX);
	return words_string(w, "a file", &files.path[files.count++]);
}

static void on_expired(struct client *c, struct probe *probe,
		       struct reply *event)
{
	event->detail = client_detail(c);
	describe_question(probe->target, event->detail);
}

static void on_statistics(struct client *c UNUSED, struct target *target,
			  unsigned int channel UNUSED,
			  struct json_object *detail)
{
	describe_question(target, detail);
}

static void on_summary(struct client *c, struct json_object *detail UNUSED)
{
	explain_silence(c);
}

static const struct opt options[] = {
	OPT_CALL('F', "file", "FILE", add_file, NULL,
		 "read lines of PROXY [TARGET...]; - is stdin"),
	{},
};

static const struct client_def def = {
	.usage = {
		.name = "eping",
		.operands = "PROXY [TARGET...]",
		.about = "Ask PROXY whether an interface is up (ICMP Extended Echo, RFC 8335).\n"
			 "\n"
			 "TARGET is one of these; without one, PROXY's own address is probed:\n"
			 "  name NAME                 an interface of PROXY, by name\n"
			 "  index N[-M][,...]         by index\n"
			 "  address ADDRESS           by IPv4, IPv6, MAC or NSAP address\n"
			 "  nsap NSAP                 by an NSAP that could be taken for another address\n"
			 "  neighbor ADDRESS          a neighbor of PROXY\n"
			 "The words name, index and address may be left out where they are evident.",
		.epilog = "By default: 3 probes with 8 bytes of data, 2 seconds to answer, --rate 800.\n"
			  "Exit code: 0 up, 1 no answer, 2 usage or local error, 3 down, 4 error reply.",
	},
	.options = options,
	.features = CLIENT_FAMILY | CLIENT_INTERFACE | CLIENT_SIZE | CLIENT_TTL |
		    CLIENT_TOS | CLIENT_MARK | CLIENT_FLOOD | CLIENT_SWEEP,
	.count = 3,
	.size = 8,
	.size_max = WIRE_DATA_MAX,
	.rate = DEFAULT_RATE,
	.probe_size = sizeof(struct wire_request),
	.send = exchange_send,
	.poll = exchange_poll,
	.expired = on_expired,
	.statistics = on_statistics,
	.summary = on_summary,
};

static void read_targets(struct eping *e)
{
	struct client *c = e->client;

	e->proxies = table_new(CLIENT_TARGETS_MAX, sizeof(struct proxy));
	e->names = table_new(CLIENT_TARGETS_MAX, 0);
	if (!e->proxies || !e->names)
		die("out of memory");
	if (!words_peek(&c->args) && !files.count)
		usage_error("expected a proxy to ask, or --file");
	if (words_peek(&c->args) && targets_parse(&c->args, e))
		usage_error("%s", c->err.text);
	for (size_t i = 0; i < files.count; i++)
		if (config_read(files.path[i], targets_parse, e, &c->err))
			die("%s", c->err.text);
	if (!c->target_count)
		die("%s has no targets; expected lines of PROXY [TARGET...]",
		    files.path[0]);
	table_free(e->names);
	e->names = NULL;
}

static void prepare_lanes(struct eping *e)
{
	struct client *c = e->client;
	bool crowded = c->target_count > 1 ||
		       (c->opt.interval &&
			c->opt.timeout / c->opt.interval >= UINT8_MAX);
	uint16_t identifier;

	c->id_bits = SEQUENCE_BITS + (crowded ? LANE_BITS : 0);
	random_bytes(&e->run, sizeof(e->run));
	random_bytes(&identifier, sizeof(identifier));
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++)
		for (size_t i = 0; i < LANES; i++)
			e->lanes[family][i] =
				(struct lane){ .eping = e,
					       .ipv6 = family,
					       .identifier = identifier + i };
}

static void clean_up(struct eping *e)
{
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++)
		for (size_t i = 0; i < LANES; i++)
			lane_close(&e->lanes[family][i]);
	for (size_t i = 0; i < e->client->target_count; i++)
		free(e->client->targets[i]->data);
	table_free(e->proxies);
	client_free(e->client);
}

int main(int argc, char **argv)
{
	static struct eping e;
	int code;

	e.client = client_new(&def, &e, argc, argv);
	read_targets(&e);
	prepare_lanes(&e);
	code = client_run(e.client);
	clean_up(&e);
	return code;
}
