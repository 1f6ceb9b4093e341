/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's own file in the folder that lib/isis_names.h describes. */
#ifndef ISIS_PUBLISH_H
#define ISIS_PUBLISH_H

#include "lib/util.h"

struct publication {
	/*
	 * The published file. It stays open, since closing it drops the lock.
	 */
	int fd;
	char *path, *contents;
};

/* Makes the folder and an empty file, and removes what dead daemons have left. */
int publication_open(struct publication *p, struct error *err);
/* Replaces the file as a whole, unless it has these contents already. */
int publication_update(struct publication *p, const char *contents,
		       struct error *err);
void publication_close(struct publication *p);

#endif
