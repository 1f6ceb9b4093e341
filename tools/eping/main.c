// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include "eping/eping.h"
#include "lib/config.h"
#include "lib/parse.h"
#include "lib/resolver.h"

/* Safely below the 1000 a second that xecho gives one source by default. */
#define DEFAULT_RATE 800
#define SCAN_INTERVAL (250 * MSEC)

static struct eping eping;

static int add_file(struct words *w, void *ctx UNUSED)
{
	if (eping.file_count == FILES_MAX)
		return error_set(w->err, "more than %d files", FILES_MAX);
	return words_string(w, "a file", &eping.files[eping.file_count++]);
}

static int set_pattern(struct words *w, void *ctx UNUSED)
{
	if (parse_hex(words_peek(w), eping.pattern, PATTERN_MAX,
		      &eping.pattern_len))
		return 0;
	return words_expected(w, "1 to %d bytes in hex, such as ff00",
			      PATTERN_MAX);
}

static void on_expired(struct client *c, struct probe *probe,
		       struct reply *event)
{
	const struct question *q = probe->target->data;

	event->detail = client_detail(c);
	describe_question(probe->target, event->detail);
	if (!c->opt.watch && !q->proxy->answered)
		ping_start(q->proxy);
}

/*
 * When a watched target falls silent, ping its proxy and look its name up
 * again. That is needless if the proxy has just answered about another target.
 */
static void on_changed(struct client *c, struct target *target)
{
	const struct question *q = target->data;

	if (target->result != RESULT_SILENT ||
	    (q->proxy->last_answer &&
	     clock_now() - q->proxy->last_answer < c->opt.timeout))
		return;
	ping_start(q->proxy);
	naming_refresh(q->proxy);
}

static void on_finish(struct client *c)
{
	/*
	 * Linux may report no ICMP error about a PROBE where it does about the
	 * ordinary ping, so a target without a status shows the ping's error.
	 */
	for (size_t i = 0; i < c->target_count; i++) {
		struct target *t = c->targets[i];
		const struct question *q = t->data;

		if (!t->status && q->proxy->ping == PING_FAILED)
			t->status = q->proxy->ping_error;
	}
	if (eping.scan)
		scan_finish(&eping);
}

static void on_statistics(struct client *c UNUSED, struct target *target,
			  unsigned int channel UNUSED,
			  struct json_object *detail)
{
	describe_statistics(target, detail);
}

static void on_summary(struct client *c, struct json_object *detail UNUSED)
{
	naming_explain(&eping);
	if (eping.scan)
		scan_explain(&eping);
	else
		explain_silence(c);
	explain_mistakes(c);
}

static const struct opt options[] = {
	OPT_CALL('F', "file", "FILE", add_file, NULL,
		 "read lines of PROXY [TARGET...], or CSV; - is stdin"),
	OPT_FLAG(0, "check", &eping.check,
		 "check the targets and files, and send nothing"),
	OPT_FLAG(0, "scan", &eping.scan, "list the interfaces that PROXY has"),
	OPT_CALL('p', "pattern", "HEX", set_pattern, NULL,
		 "fill the data with these bytes"),
	{},
};

static const struct client_def def = {
	.usage = {
		.name = "eping",
		.operands = "PROXY [TARGET...]",
		.about = "Ask PROXY whether an interface is up (ICMP Extended Echo, RFC 8335).\n"
			 "PROXY is an address, a host name, or a prefix such as 192.0.2.0/28.\n"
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
	.probe_size = sizeof(struct flight),
	.send = exchange_send,
	.poll = exchange_poll,
	.expired = on_expired,
	.changed = on_changed,
	.finish = on_finish,
	.statistics = on_statistics,
	.summary = on_summary,
	.labels = describe_labels,
	.gauges = {
		{ "xecho_eping_ipv4", "1 if IPv4 runs on the interface.", describe_ipv4 },
		{ "xecho_eping_ipv6", "1 if IPv6 runs on the interface.", describe_ipv6 },
	},
};

static int read_arguments(struct eping *e)
{
	struct words *args = &e->client->args;

	args->next = 0;
	e->reading = NULL;
	return words_peek(args) ?
		       targets_parse(args, (struct label_set){ 0 }, e) :
		       0;
}

static int read_files(struct eping *e, struct error *err)
{
	for (size_t i = 0; i < e->file_count; i++) {
		struct config_file file;
		int ret = config_read_file(e->files[i], &file, err);

		e->reading = file.name;
		ret = ret   ?:
			      list_parse(file.name, file.data, file.len,
					 targets_parse, e, err);
		free(file.data);
		if (ret)
			return -1;
	}
	if (e->listed)
		return 0;
	return error_set(
		err, "%s has no targets; expected lines of PROXY [TARGET...]",
		e->files[0]);
}

/* A pipe would read as empty, or block the probes. */
static int check_rereadable(const char *path, struct error *err)
{
	struct stat st;

	if (!strcmp(path, "-"))
		return error_set(err, "standard input cannot be read again");
	if (!stat(path, &st) && !S_ISREG(st.st_mode))
		return error_set(
			err,
			"%s is no regular file, so it cannot be read again",
			path);
	return 0;
}

static int reload(struct client *c)
{
	struct eping *e = c->data;

	for (size_t i = 0; i < e->file_count; i++)
		if (check_rereadable(e->files[i], &c->err))
			return -1;
	if (read_arguments(e) || read_files(e, &c->err)) {
		roster_abandon(e);
		return -1;
	}
	roster_commit(e);
	follow_start(e);
	return 0;
}

static void settle_options(struct eping *e)
{
	struct client *c = e->client;
	struct client_options *o = &c->opt;

	if (!words_peek(&c->args) && !e->file_count)
		usage_error("expected a proxy to ask, or --file");
	if (e->scan) {
		client_refuse_watch(c, "--scan");
		o->survey = true;
		o->count = o->count ?: def.count;
		if (!o->interval_given && !o->flood)
			o->interval = SCAN_INTERVAL;
		return;
	}
	if (e->file_count || o->metrics.sa.sa_family)
		c->reload = reload;
}

static int probe_targets(struct eping *e)
{
	roster_commit(e);
	exchange_init(e);
	follow_start(e);
	return client_run(e->client);
}

static int report_check(const struct eping *e)
{
	complain("the list is valid: %zu target%s", e->listed,
		 e->listed == 1 ? "" : "s");
	return 0;
}

int main(int argc, char **argv)
{
	struct client *c = client_new(&def, &eping, argc, argv);
	int code;

	eping.client = c;
	settle_options(&eping);
	roster_init(&eping);
	if (read_arguments(&eping))
		usage_error("%s", c->err.text);
	if (read_files(&eping, &c->err))
		die("%s", c->err.text);
	code = eping.check ? report_check(&eping) : probe_targets(&eping);
	follow_stop(&eping);
	lanes_close(&eping);
	roster_free(&eping);
	ping_free(&eping);
	resolver_free(eping.resolver);
	client_free(c);
	return code;
}
