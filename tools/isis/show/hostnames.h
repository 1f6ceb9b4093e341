/* SPDX-License-Identifier: GPL-2.0 */
/*
 * "show isis vrf all hostname": the names that isisd prints in place of system
 * IDs. It may print a name that it has learned in any VRF.
 */
#ifndef ISIS_SHOW_HOSTNAMES_H
#define ISIS_SHOW_HOSTNAMES_H

#include "isis/array.h"
#include "isis/id.h"
#include "isis/show/text.h"

#define HOSTNAMES_MAX 65536

struct hostname {
	isis_id system;
	char *name;
};

/* Sorted by system ID. */
typedef ARRAY_OF(struct hostname) hostname_array;

/* Replaces the contents of @out. */
int hostnames_parse(struct text text, hostname_array *out, struct error *err);
void hostnames_free(hostname_array *names);

/* The index of the first entry whose system ID is at least @system. */
size_t hostnames_from(const hostname_array *names, isis_id system);

#endif
