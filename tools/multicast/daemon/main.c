// SPDX-License-Identifier: GPL-2.0
/* The Multicast Ping server: start, reload and stop. */
#include <stdlib.h>
#include "lib/config.h"
#include "lib/daemon.h"
#include "multicast/daemon/batch.h"
#include "multicast/daemon/failures.h"
#include "multicast/engine/egress.h"

#define SWEEP_INTERVAL (100 * MSEC)

static uint64_t port = MP_PORT;
static bool v1;

/* An option that stands for a line at the end of the file. */
static struct setting {
	char *keyword, *value;
} * settings;
static size_t setting_count;

static struct server server;
static struct event *sweeper;

/* The timer runs only while there are clients, so an idle server sleeps. */
static void plan_sweep(void)
{
	struct timeval interval = to_timeval(SWEEP_INTERVAL);

	if (table_count(server.peers) && !evtimer_pending(sweeper, NULL))
		evtimer_add(sweeper, &interval);
}

static void on_sweep(int fd UNUSED, short what UNUSED, void *ctx UNUSED)
{
	peers_sweep(server.peers, clock_now());
	plan_sweep();
}

static void on_readable(int fd UNUSED, short what UNUSED, void *listener)
{
	batch_serve(&server, listener);
	plan_sweep();
}

static int add_setting(struct words *w, void *keyword)
{
	settings = xgrow(settings, setting_count, sizeof(*settings));
	settings[setting_count++] = (struct setting){ keyword, w->word[0] };
	return 0;
}

static int read_settings(struct policy *p, struct error *err)
{
	for (size_t i = 0; i < setting_count; i++) {
		char *line[] = { settings[i].keyword, settings[i].value };
		struct words w;

		words_init(&w, ARRAY_SIZE(line), line, err);
		if (policy_line(&w, p))
			return error_set(err, "--%s: %s", line[0], err->text);
	}
	return 0;
}

static void *load(const char *path, struct error *err)
{
	struct policy *p = malloc(sizeof(*p));

	if (!p) {
		error_set(err, "out of memory");
		return NULL;
	}
	policy_init(p, port);
	if ((path && config_read(path, policy_line, p, err)) ||
	    read_settings(p, err))
		goto fail;
	p->v1 |= v1;
	if (!policy_finish(p, err))
		return p;
	if (path)
		error_set(err, "%s: %s", path, err->text);
fail:
	free(p);
	return NULL;
}

static void stop(void)
{
	listen_stop();
	egress_forget();
	if (sweeper)
		event_free(sweeper);
	if (server.peers)
		table_free(server.peers);
	sweeper = NULL;
	server.peers = NULL;
}

static int start(struct event_base *base, struct error *err)
{
	random_bytes(server.group_key, sizeof(server.group_key));
	outbox_on_failure(failures_log, NULL);
	server.peers = peers_new();
	sweeper = evtimer_new(base, on_sweep, NULL);
	return server.peers && sweeper ? 0 : error_set(err, "out of memory");
}

static int apply(struct event_base *base, void *config, void *old,
		 struct error *err)
{
	if ((!old && start(base, err)) ||
	    listen_apply(base, config, on_readable, err)) {
		if (!old)
			stop();
		return -1;
	}
	server.policy = config;
	server.turned_away = (struct bucket){ 0 };
	peers_configure(server.peers, config);
	return 0;
}

static const struct opt options[] = {
	OPT_UINT('p', "port", "PORT", &port, 1, 65535,
		 "the UDP port, where no listen line names one (9903)"),
	OPT_CALL('r', "rate", "N", add_setting, "rate",
		 "answer N requests a second from each address (1)"),
	OPT_CALL('g', "group", "GROUP|PREFIX", add_setting, "group",
		 "serve these groups, not the default ones; may be repeated"),
	OPT_FLAG(0, "v1", &v1, "also serve ssmping and asmping on port 4321"),
	{ 0 },
};

static const struct daemon_def mpingd = {
	.usage = {
		.name = "mpingd",
		.about = "Answers Multicast Ping (RFC 6450) by unicast and by multicast.",
		.epilog = "Without a file it serves anyone, once a second, over IPv4 and IPv6.\n"
			  "See mpingd(8) and mpingd.conf(5).",
	},
	.options = options,
	.load = load,
	.apply = apply,
	.free_config = free,
	.stop = stop,
};

int main(int argc, char **argv)
{
	return daemon_main(&mpingd, argc, argv);
}
