// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/export.h"
#include "isis/follow.h"
#include "isis/names.h"
#include "isis/wait.h"
#include "lib/log.h"
#include "lib/notify.h"
#include "lib/options.h"

#define DEFAULT_VTY "/run/frr/isisd.vty"

static struct {
	const char *vty;
	int64_t interval, timeout;
	bool print, watch;
} given = { .vty = DEFAULT_VTY, .interval = SEC, .timeout = 30 * SEC };

static const struct opt options[] = {
	OPT_STRING(0, "vty", "PATH", &given.vty,
		   "isisd's socket (default " DEFAULT_VTY ")"),
	OPT_DURATION('i', "interval", "TIME", &given.interval, 10 * MSEC,
		     60 * SEC, "the pause between polls (default 1 s)"),
	OPT_DURATION('W', "timeout", "TIME", &given.timeout, 100 * MSEC,
		     3600 * SEC,
		     "give up on an isisd that hangs (default 30 s)"),
	OPT_FLAG(0, "print", &given.print,
		 "only print the routes and names, and exit"),
	OPT_FLAG(0, "watch", &given.watch,
		 "only print the routes and names, whenever they change"),
	OPT_FLAG('v', "verbose", &log_verbose, "log more"),
	{},
};

static const struct usage usage = {
	.name = "xecho-isis",
	.about =
		"Give the kernel's CLNP a route to every router and area that FRR's isisd knows,\n"
		"and ping8473 their host names. It only reads from isisd.",
	.epilog = "The routes and names go when this daemon does.",
};

/* Prints a table that ends in an empty line, unless it is the same as *@last. */
static void print_table(const struct follower *f, char **last)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	array_for_each(route, &f->routes)
		route_print(out, route);
	names_print(out, &f->isisd);
	if (fclose(out))
		die("out of memory");
	if ((!*last || strcmp(text, *last)) &&
	    (puts(text) < 0 || fflush(stdout)))
		die("cannot write the output: %m");
	free(*last);
	*last = text;
}

static int print_once(struct follower *f, struct error *err)
{
	char *text = NULL;

	if (follower_read(f, err) < 0)
		return wait_interrupted() ? error_set(err, "interrupted") : -1;
	print_table(f, &text);
	free(text);
	return 0;
}

static void watch(struct follower *f)
{
	char *last = NULL;

	for (; !wait_interrupted(); wait_a_while(given.interval))
		if (follower_poll(f))
			print_table(f, &last);
	free(last);
}

static int serve(struct follower *f, struct error *err)
{
	struct export export;

	if (export_open(&export, err)) {
		export_close(&export);
		return -1;
	}
	notify_announce_ready();
	for (; !wait_interrupted(); wait_a_while(given.interval)) {
		bool news = follower_poll(f);

		export_update(&export, &f->isisd, &f->routes, news);
	}
	export_close(&export);
	log_info("stopped");
	return 0;
}

int main(int argc, char **argv)
{
	const struct opt *tables[] = { options, NULL };
	int first = options_parse(&usage, tables, argc, argv), ret = 0;
	struct follower follower = {};
	struct error err;

	if (first < argc)
		usage_error(
			"unexpected argument \"%s\"; a socket follows --vty",
			argv[first]);
	if (given.print && given.watch)
		usage_error("choose --print or --watch");
	if (vty_init(&follower.vty, given.vty, given.timeout, &err))
		usage_error("--vty: %s", err.text);
	wait_start();
	if (given.watch)
		watch(&follower);
	else
		ret = given.print ? print_once(&follower, &err) :
				    serve(&follower, &err);
	follower_close(&follower);
	wait_stop();
	if (ret)
		log_error("%s", err.text);
	return ret ? EXIT_LOCAL : 0;
}
