// SPDX-License-Identifier: GPL-2.0
/* A daemon that signals itself, and notes each call that it gets. */
#include <signal.h>
#include <stdlib.h>
#include "lib/daemon.h"
#include "unit/capture.h"

/*
 * A letter for each configuration: (g)ood, (b)ad, (u)nusable when applied, or
 * good with one more (h)ang-up.
 */
static const char *script;
static char calls[256];
static int loads;

static void called(const char *what, const int *config)
{
	sprintf(calls + strlen(calls), "%s%d ", what, *config);
}

static void *load(const char *path, struct error *err)
{
	int *config;

	if (script[loads++] == 'b') {
		error_set(err, "%s:1: bad", path);
		if (loads > 1)
			raise(script[loads] ? SIGHUP : SIGTERM);
		return NULL;
	}
	config = xcalloc(1, sizeof(*config));
	*config = loads;
	return config;
}

static int apply(struct event_base *base UNUSED, void *config, void *old,
		 struct error *err)
{
	called("apply", config);
	if (old)
		called("over", old);
	if (script[loads - 1] == 'h')
		raise(SIGHUP);
	raise(script[loads] ? SIGHUP : SIGTERM);
	return script[loads - 1] == 'u' ? error_set(err, "port in use") : 0;
}

static void free_config(void *config)
{
	called("free", config);
	free(config);
}

static void stop(void)
{
	strcat(calls, "stop ");
}

static const char *live(const char *configs, char *option, int want)
{
	static const struct daemon_def def = {
		.usage.name = "daemon",
		.load = load,
		.apply = apply,
		.free_config = free_config,
		.stop = stop,
	};
	char *argv[] = { "daemon", "-f", "file", option, NULL };
	const char *log;
	int code;

	script = configs;
	calls[0] = loads = 0;
	capture_begin(stderr);
	code = daemon_main(&def, option ? 4 : 3, argv);
	log = capture_end(stderr);
	CHECK_EQ(code, want);
	return log;
}

TEST(a_failed_reload_keeps_the_old_configuration)
{
	CHECK_STR(live("gbug", NULL, 0),
		  "daemon: ready\n"
		  "daemon: file:1: bad; keeping the old configuration\n"
		  "daemon: port in use; keeping the old configuration\n"
		  "daemon: configuration reloaded\n"
		  "daemon: stopped\n");
	CHECK_STR(calls,
		  "apply1 apply3 over1 free3 apply4 over1 free1 stop free4 ");
}

TEST(standard_input_is_not_read_again)
{
	const char *log = live("h", "--config=-", 0);

	CHECK_HAS(log, "cannot be read again; keeping the old");
	CHECK_STR(calls, "apply1 stop free1 ");
}

TEST(check_starts_nothing)
{
	live("g", "--check", 0);
	CHECK_STR(calls, "free1 ");
	CHECK_STR(live("b", "--check", 2), "daemon: file:1: bad\n");
}

TEST(a_failed_start_exits_with_2)
{
	CHECK_STR(live("u", NULL, 2), "daemon: port in use\n");
	CHECK_STR(calls, "apply1 free1 ");
}
