/* SPDX-License-Identifier: GPL-2.0 */
/* The forwarder's private key on disk. Functions return 0 or -1. */
#ifndef XECHO_ICN_KEYFILE_H
#define XECHO_ICN_KEYFILE_H

#include <linux/limits.h>
#include "icn/key.h"

/* Where a forwarder called @name keeps its key unless told otherwise. */
int keyfile_default(char path[PATH_MAX], const struct name *name,
		    struct error *err);
/* Changes nothing; a file that is not there yet is no error. */
int keyfile_check(const char *path, struct error *err);
/* Reads or makes the key, and keeps PATH.pub in step. NULL on failure. */
struct key *keyfile_open(const char *path, struct error *err);

#endif
