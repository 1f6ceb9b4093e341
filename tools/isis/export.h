/* SPDX-License-Identifier: GPL-2.0 */
/* Passing on what isisd knows: routes to the kernel, and names to ping8473. */
#ifndef ISIS_EXPORT_H
#define ISIS_EXPORT_H

#include "isis/install.h"
#include "isis/isisd.h"
#include "isis/modules.h"
#include "isis/publish.h"
#include "isis/warnings.h"

struct export
{
	struct modules modules;
	vrf_table_array tables;
	struct publication publication;
	/* The generation of the policy that @policy_faults are about. */
	uint64_t reviewed;
	warning_array policy_faults, kernel_faults, file_faults;
};

int export_open(struct export *e, struct error *err);
/*
 * Call this after every poll, with @news if @isisd has changed. It also reacts
 * to changes in the kernel, such as a reloaded module or a recreated link, and
 * retries whatever failed before.
 */
void export_update(struct export *e, const struct isisd *isisd,
		   const route_array *routes, bool news);
void export_close(struct export *e);

#endif
