// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include "lib/daemon.h"
#include "lib/notify.h"

struct daemon {
	const struct daemon_def *def;
	struct event_base *base;
	const char *path;
	void *config;
};

static int switch_config(struct daemon *d, void *config, struct error *err)
{
	if (d->def->apply(d->base, config, d->config, err)) {
		d->def->free_config(config);
		return -1;
	}
	if (d->config)
		d->def->free_config(d->config);
	d->config = config;
	return 0;
}

static void reload(struct daemon *d)
{
	struct error err;
	void *config = NULL;

	/*
	 * Standard input is at its end by now, so it would read as an empty
	 * file and undo every setting.
	 */
	if (d->path && !strcmp(d->path, "-"))
		error_set(&err, "standard input cannot be read again");
	else
		config = d->def->load(d->path, &err);
	if (!config || switch_config(d, config, &err))
		log_error("%s; keeping the old configuration", err.text);
	else
		log_info("configuration reloaded");
}

static void on_signal(evutil_socket_t number, short what UNUSED, void *ctx)
{
	struct daemon *d = ctx;

	if (number == SIGHUP)
		reload(d);
	else
		event_base_loopbreak(d->base);
}

static int serve(struct daemon *d, void *config, struct error *err)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGTERM };
	struct event *signals[ARRAY_SIZE(numbers)];
	int ret;

	d->base = loop_new();
	/*
	 * Catch signals before any port opens, because whoever sees an open
	 * port may send a signal at once.
	 */
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		signals[i] = evsignal_new(d->base, numbers[i], on_signal, d);
		if (!signals[i] || event_add(signals[i], NULL))
			die("cannot catch signals: %m");
	}
	ret = switch_config(d, config, err);
	if (!ret) {
		notify_announce_ready();
		if (event_base_dispatch(d->base) < 0)
			ret = error_set(err, "the event loop failed: %m");
		if (d->def->stop)
			d->def->stop();
		d->def->free_config(d->config);
		log_info("stopped");
	}
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		event_free(signals[i]);
	event_base_free(d->base);
	return ret;
}

void daemon_allow_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

int daemon_main(const struct daemon_def *def, int argc, char **argv)
{
	struct daemon d = { .def = def };
	bool check = false;
	const struct opt common[] = {
		OPT_STRING('f', "config", "FILE", &d.path,
			   "read the configuration from FILE"),
		OPT_FLAG(0, "check", &check,
			 "check the configuration and exit"),
		OPT_FLAG('v', "verbose", &log_verbose, "log more"),
		{},
	};
	const struct opt *tables[] = { common, def->options, NULL };
	int first = options_parse(&def->usage, tables, argc, argv);
	struct error err;
	void *config;

	if (first < argc)
		usage_error(
			"unexpected argument \"%s\"; a configuration file follows -f",
			argv[first]);
	config = def->load(d.path, &err);
	if (config && check) {
		def->free_config(config);
		log_info("the configuration is valid");
	} else if (!config || serve(&d, config, &err)) {
		log_error("%s", err.text);
		return EXIT_LOCAL;
	}
	return 0;
}
