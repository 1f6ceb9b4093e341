/* SPDX-License-Identifier: GPL-2.0 */
/* Names for NSAPs, from a hosts file of RFC 1574: "NSAP NAME..." on each line. */
#ifndef PING8473_HOSTS_H
#define PING8473_HOSTS_H

#include "lib/words.h"

#define HOSTS_PATH "/etc/xecho/hosts"
#define HOSTS_MAX 1000000

struct hosts {
	struct host *entries;
	size_t count;
};

/* For config_read(); @ctx is the struct hosts. */
int hosts_add_line(struct words *w, void *ctx);
void hosts_free(struct hosts *hosts);

/* The first match, or NULL. Names match in any case, NSAPs with any selector. */
const struct nsap *hosts_find_nsap(const struct hosts *hosts, const char *name);
const char *hosts_find_name(const struct hosts *hosts, const struct nsap *nsap);

#endif
