/* SPDX-License-Identifier: GPL-2.0 */
/* The names and altnames of the namespace's links. */
#ifndef XECHOCTL_NAMES_H
#define XECHOCTL_NAMES_H

#include "lib/table.h"

/* NULL if they cannot be read. Free it with table_free(). */
struct table *names_read(void);
/* The primary name of the link that answers to @name, or NULL. */
const char *names_primary(const struct table *names, const char *name);

#endif
