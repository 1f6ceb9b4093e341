/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files through which xecho-isis tells ping8473 the names of IS-IS routers.
 *
 * They are in a folder that only root may write to. A file's name begins with
 * the number of its network namespace. Its daemon holds a write lock on it,
 * which only a writer can take and which ends with the daemon, so a file
 * without that lock is a leftover. The lines, for config_read(), are:
 *
 *	vrf NAME		the following lines are about this VRF
 *	router NAME NET...	its host name or "", and a NET for each area
 *	warning TEXT		what the daemon finds wrong with the policy
 */
#ifndef XECHO_LIB_ISIS_NAMES_H
#define XECHO_LIB_ISIS_NAMES_H

#include "lib/util.h"

#define ISIS_NAMES_FOLDER "/run/xecho-isis"
#define ISIS_DEFAULT_VRF "default"

/* "FOLDER/NUMBER." and @suffix, to be freed; NULL if /proc is missing. */
char *isis_names_path(const char *suffix);

/* Returns 0, or -1 with errno. */
int isis_names_lock(int fd);
bool isis_names_are_locked(int fd);

#endif
