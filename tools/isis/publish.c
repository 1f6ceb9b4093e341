// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "isis/publish.h"
#include "lib/isis_names.h"

/*
 * A draft is renamed into place once complete, so no reader sees half a file.
 */
#define DRAFT ISIS_NAMES_FOLDER "/.draft.XXXXXX"

static bool is_leftover(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	struct stat file;
	bool leftover;

	if (fd < 0)
		return false;
	/*
	 * A live daemon unlocks its old file after replacing it. Such a file
	 * has no links left, and its path must not be removed.
	 */
	leftover = !isis_names_are_locked(fd) && !fstat(fd, &file) &&
		   file.st_nlink;
	close(fd);
	return leftover;
}

static void remove_leftovers(void)
{
	glob_t files = {};

	glob(ISIS_NAMES_FOLDER "/[0-9]*.*", 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++)
		if (is_leftover(files.gl_pathv[i]))
			unlink(files.gl_pathv[i]);
	globfree(&files);
}

int publication_open(struct publication *p, struct error *err)
{
	char suffix[17];
	uint64_t serial;

	/* A namespace may have several daemons, each for an isisd of its own. */
	random_bytes(&serial, sizeof(serial));
	sprintf(suffix, "%016" PRIx64, serial);
	*p = (struct publication){ .fd = -1, .path = isis_names_path(suffix) };
	if (!p->path)
		return error_set(err,
				 "cannot identify the network namespace: %m");
	/* Every user must be able to read the names. */
	umask(022);
	remove_leftovers();
	return publication_update(p, "", err);
}

int publication_update(struct publication *p, const char *contents,
		       struct error *err)
{
	char draft[] = DRAFT;
	int fd = -1;

	if (p->contents && !strcmp(contents, p->contents))
		return 0;
	if (!mkdir(ISIS_NAMES_FOLDER, 0755) || errno == EEXIST)
		fd = mkostemp(draft, O_CLOEXEC);
	/* It is locked before others can open it, or they could lock it first. */
	if (fd < 0 || isis_names_lock(fd) || dprintf(fd, "%s", contents) < 0 ||
	    fchmod(fd, 0644) || rename(draft, p->path)) {
		error_set(err, "cannot write names to %s: %m%s",
			  ISIS_NAMES_FOLDER,
			  errno == EACCES ? "; run this as root" : "");
		if (fd >= 0) {
			unlink(draft);
			close(fd);
		}
		return -1;
	}
	if (p->fd >= 0)
		close(p->fd);
	p->fd = fd;
	free(p->contents);
	p->contents = xasprintf("%s", contents);
	return 0;
}

void publication_close(struct publication *p)
{
	if (p->fd >= 0) {
		unlink(p->path);
		close(p->fd);
	}
	free(p->path);
	free(p->contents);
}
