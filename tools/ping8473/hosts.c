// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "ping8473/hosts.h"

#define NAME_SIZE 256

struct host {
	struct nsap nsap;
	char *name;
};

int hosts_add_line(struct words *w, void *ctx)
{
	struct hosts *hosts = ctx;
	char name[NAME_SIZE];
	struct nsap nsap;

	if (words_nsap(w, &nsap))
		return -1;
	if (nsap.len < 2)
		return words_reject(w, "an NSAP of 2 to %d octets", NSAP_MAX);
	do {
		if (words_copy(w, "a name", name, sizeof(name)))
			return -1;
		if (hosts->count == HOSTS_MAX)
			return error_set(w->err, "more than %d names",
					 HOSTS_MAX);
		hosts->entries = xgrow(hosts->entries, hosts->count,
				       sizeof(struct host));
		hosts->entries[hosts->count++] =
			(struct host){ nsap, xasprintf("%s", name) };
	} while (words_peek(w));
	return 0;
}

void hosts_free(struct hosts *hosts)
{
	for (size_t i = 0; i < hosts->count; i++)
		free(hosts->entries[i].name);
	free(hosts->entries);
}

const struct nsap *hosts_find_nsap(const struct hosts *hosts, const char *name)
{
	for (size_t i = 0; i < hosts->count; i++)
		if (!strcasecmp(hosts->entries[i].name, name))
			return &hosts->entries[i].nsap;
	return NULL;
}

const char *hosts_find_name(const struct hosts *hosts, const struct nsap *nsap)
{
	for (size_t i = 0; i < hosts->count; i++)
		if (nsap_same_system(&hosts->entries[i].nsap, nsap))
			return hosts->entries[i].name;
	return NULL;
}
