/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The life of a daemon (link with -levent_core): -f/--config, --check, -v, -h
 * and -V; SIGHUP reloads; SIGTERM and SIGINT stop it with exit code 0. It stays
 * in the foreground and logs "ready", "configuration reloaded" or the reason
 * and "keeping the old configuration". A failed start or check exits with 2.
 * A service manager is told of "ready" too; see lib/notify.h.
 */
#ifndef XECHO_LIB_DAEMON_H
#define XECHO_LIB_DAEMON_H

#include "lib/log.h"
#include "lib/options.h"

struct daemon_def {
	struct usage usage;
	const struct opt *options; /* the daemon's own options, or NULL */

	/*
	 * Builds a configuration from the options and @path (NULL without -f),
	 * changing nothing else: --check ends here. NULL with @err on failure.
	 */
	void *(*load)(const char *path, struct error *err);
	/*
	 * Starts serving @config. @old is NULL at the start, and on a reload is
	 * the configuration to switch over from. Returns 0, or -1 with @err and
	 * with @old still in force; the caller frees whichever is not in force.
	 * The first success is announced as "ready", so apply() must open every
	 * listener and must not wait for another host.
	 */
	int (*apply)(struct event_base *base, void *config, void *old,
		     struct error *err);
	void (*free_config)(void *config);
	/* Frees what apply() made. The configuration and base still exist. */
	void (*stop)(void);
};

int daemon_main(const struct daemon_def *def, int argc, char **argv);

/*
 * Raises the soft limit on open files, usually 1,024, to the hard one, so that
 * a daemon can reach its own limit on connections.
 */
void daemon_allow_descriptors(void);

#endif
