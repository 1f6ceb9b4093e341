// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "lib/config.h"
#include "lib/isis_names.h"
#include "lib/links.h"
#include "ping8473/routers.h"

#define OPEN_TRIES 10

static int add_string(struct words *w, const char *what, char ***array,
		      size_t *count)
{
	const char *word;

	if (words_string(w, what, &word))
		return -1;
	*array = xgrow(*array, *count, sizeof(**array));
	(*array)[(*count)++] = xasprintf("%s", word);
	return 0;
}

static const char *last_vrf(const struct routers *r)
{
	return r->vrf_count ? r->vrfs[r->vrf_count - 1] : ISIS_DEFAULT_VRF;
}

static int read_router(struct words *w, struct routers *r)
{
	const char *name;
	struct nsap net;

	if (words_string(w, "a name", &name))
		return -1;
	do {
		if (words_nsap(w, &net))
			return -1;
		if (net.len < SHORTEST_NET)
			return words_reject(w, "a NET with a system ID");
		if (r->count == ROUTERS_MAX)
			return error_set(w->err, "more than %d NETs",
					 ROUTERS_MAX);
		r->entries = xgrow(r->entries, r->count, sizeof(*r->entries));
		r->entries[r->count++] = (struct router){ net,
							  xasprintf("%s", name),
							  last_vrf(r) };
	} while (words_peek(w));
	return 0;
}

static int read_line(struct words *w, void *ctx)
{
	struct routers *r = ctx;

	if (words_accept(w, "vrf"))
		return add_string(w, "a VRF", &r->vrfs, &r->vrf_count);
	if (words_accept(w, "router"))
		return read_router(w, r);
	if (words_accept(w, "warning"))
		return add_string(w, "a text", &r->warnings, &r->warning_count);
	/* Skip an unknown line, since the daemon may be of a later release. */
	w->next = w->count;
	return 0;
}

/*
 * Opens a names file, or returns -1 if no daemon holds its lock. A file that
 * the daemon has just replaced is unlocked too, so then it tries again.
 */
static int open_live(const char *path)
{
	for (int i = 0; i < OPEN_TRIES; i++) {
		int fd = open(path,
			      O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
		struct stat file;
		bool replaced;

		if (fd < 0 || isis_names_are_locked(fd))
			return fd;
		replaced = !fstat(fd, &file) && !file.st_nlink;
		close(fd);
		if (!replaced)
			break;
	}
	return -1;
}

static void read_file(struct routers *r, const char *path)
{
	int fd = open_live(path);
	struct error err;
	char *opened;

	if (fd < 0)
		return;
	r->served = true;
	/*
	 * The file may be replaced meanwhile, so read the one that was checked.
	 */
	opened = xasprintf("/proc/self/fd/%d", fd);
	if (config_read(opened, read_line, r, &err))
		complain("some IS-IS names in %s are left out: %s", path,
			 err.text);
	free(opened);
	close(fd);
}

void routers_read(struct routers *routers, const char *link)
{
	char *pattern = isis_names_path("*");
	glob_t files = {};

	*routers = (struct routers){ .vrf = ISIS_DEFAULT_VRF };
	if (link)
		links_vrf(link, routers->vrf);
	if (pattern)
		glob(pattern, 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++)
		read_file(routers, files.gl_pathv[i]);
	globfree(&files);
	free(pattern);
}

static void free_strings(char **array, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(array[i]);
	free(array);
}

void routers_free(struct routers *routers)
{
	for (size_t i = 0; i < routers->count; i++)
		free(routers->entries[i].name);
	free(routers->entries);
	free_strings(routers->warnings, routers->warning_count);
	free_strings(routers->vrfs, routers->vrf_count);
}

const char *routers_find_name(const struct routers *routers,
			      const struct nsap *nsap)
{
	for (size_t i = 0; i < routers->count; i++) {
		const struct router *r = &routers->entries[i];

		if (*r->name && nsap_same_system(&r->net, nsap) &&
		    !strcmp(r->vrf, routers->vrf))
			return r->name;
	}
	return NULL;
}
