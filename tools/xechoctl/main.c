// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/options.h"
#include "lib/parse.h"
#include "xechoctl/xechoctl.h"

#define NETNS_DIR "/var/run/netns"

/* settings_help() appends a row for each link setting to this text. */
static const char about[] =
	"Set and show the policy under which the kernel answers PROBE and CLNP echo.\n"
	"\n"
	"Commands:\n"
	"  show                      the policy, and each link's settings (the default)\n"
	"  save                      the policy, as lines that apply reads back\n"
	"  apply FILE                replace the policy atomically; - is standard input\n"
	"  diff FILE                 what that would change, in the lines and for each link\n"
	"  flush                     take every line back\n"
	"  stats                     the counters\n"
	"  monitor                   each change as it happens\n"
	"  check KIND from SOURCE dev LINK [target TARGET]\n"
	"                            whether that request would be answered, and why\n"
	"  clnp show                 NETs, routes and neighbors\n"
	"  xdp attach|detach LINK... answer in the link's driver, past the firewall; or stop\n"
	"  xdp show                  the links where that is so\n"
	"\n"
	"Lines:\n"
	"  probe on|off\n"
	"  allow KIND[,KIND...] from PREFIX|any [dev LINK]\n"
	"  rate TOTAL [per-source N] | rate off\n"
	"  link LINK SETTING...\n"
	"  clnp net NET [dev LINK]\n"
	"  clnp forwarding on|off\n"
	"  clnp selectors REQUEST REPLY\n"
	"  clnp route PREFIX|default via NET|MAC dev LINK\n"
	"  clnp route PREFIX|default discard [dev LINK]\n"
	"  clnp neighbor NET lladdr MAC dev LINK\n"
	"  delete LINE\n"
	"KIND is name, index, address, neighbor, clnp or all. See xecho-policy(5).\n"
	"\n"
	"Settings of a link:";

static const char epilog[] =
	"Exit status: 0 done, 2 usage or local error. check gives 1 if there would be\n"
	"no answer, and 4 if there would be one but the target is not found. diff gives 1\n"
	"if the file differs from the policy.";

static const struct command {
	const char *name;
	int (*run)(struct ctl *ctl, struct words *w);
	/* A second word of the name, or NULL. */
	const char *second;
} commands[] = {
	{ .name = "show", .run = cmd_show },
	{ .name = "save", .run = cmd_save },
	{ .name = "apply", .run = cmd_apply },
	{ .name = "diff", .run = cmd_diff },
	{ .name = "flush", .run = cmd_flush },
	{ .name = "stats", .run = cmd_stats },
	{ .name = "monitor", .run = cmd_monitor },
	{ .name = "check", .run = cmd_check },
	{ .name = "clnp", .second = "show", .run = cmd_clnp_show },
	{ .name = "xdp", .run = cmd_xdp },
};

/* Consumes the command's name. For a policy line it consumes nothing. */
static const struct command *find_command(struct words *w)
{
	static const struct command line = { .run = cmd_line };

	if (!words_peek(w))
		return &commands[0];
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		const struct command *c = &commands[i];

		if (words_accept(w, c->name) &&
		    (!c->second || words_accept(w, c->second)))
			return c;
		w->next = 0;
	}
	if (!keyword_is(words_peek(w), "probe|allow|rate|link|clnp|delete")) {
		words_expected(
			w,
			"a command (show, save, apply, diff, flush, stats, monitor, check, xdp) or a line (probe, allow, rate, link, clnp, delete)");
		usage_error("%s", w->err->text);
	}
	return &line;
}

static void enter_netns(const char *name)
{
	char *path;
	int fd;

	if (!*name || strchr(name, '/'))
		usage_error("\"%s\" is not the name of a network namespace",
			    name);
	path = xasprintf(NETNS_DIR "/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	free(path);
	if (fd < 0 && errno == ENOENT)
		die("there is no network namespace \"%s\"; see \"ip netns list\"",
		    name);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		die("cannot enter the network namespace \"%s\": %m", name);
	close(fd);
}

/* Returns the index of the first operand. */
static int parse_options(struct ctl *ctl, int argc, char **argv)
{
	const struct opt options[] = {
		OPT_FLAG('j', "json", &ctl->json, "write JSON"),
		OPT_STRING('n', "netns", "NETNS", &ctl->netns,
			   "work in this network namespace"),
		OPT_FLAG(0, "check", &ctl->check,
			 "apply: only check the file; needs no module"),
		OPT_FLAG(
			0, "strict", &ctl->strict,
			"apply, diff, a line: take a warning about a line as an error"),
		OPT_FLAG(0, "prometheus", &ctl->prometheus,
			 "stats: write the Prometheus text format"),
		{},
	};
	const struct opt *const tables[] = { options, NULL };
	char *help = settings_help(about);
	const struct usage usage = { "xechoctl", "[COMMAND | LINE]", help,
				     epilog };
	int first = options_parse(&usage, tables, argc, argv);

	free(help);
	return first;
}

int main(int argc, char **argv)
{
	struct ctl ctl = {};
	int first = parse_options(&ctl, argc, argv), code;
	const struct command *command;
	struct error err;
	struct words w;

	words_init(&w, argc - first, argv + first, &err);
	command = find_command(&w);
	/*
	 * If --check were ignored, a supposed dry run would change the policy.
	 */
	if (ctl.check && command->run != cmd_apply)
		usage_error("--check goes only with apply");
	if (ctl.strict && command->run != cmd_apply &&
	    command->run != cmd_diff && command->run != cmd_line)
		usage_error("--strict goes only with apply, diff or a line");
	if (ctl.prometheus && (command->run != cmd_stats || ctl.json))
		usage_error(
			"--prometheus goes only with stats, and not with -j");
	if (ctl.netns)
		enter_netns(ctl.netns);

	code = command->run(&ctl, &w);
	netlink_close(&ctl.nl);
	output_flush();
	return code;
}
