/* SPDX-License-Identifier: GPL-2.0 */
/* What multicast adds to the summary and the metrics; see struct client_def. */
#ifndef XECHO_MULTICAST_REPORT_H
#define XECHO_MULTICAST_REPORT_H

#include "multicast/client/mping.h"

void report_changed(struct client *c, struct target *target);
void report_finish(struct client *c);
void report_statistics(struct client *c, struct target *target,
		       unsigned int leg, struct json_object *detail);
void report_summary(struct client *c, struct json_object *detail);
void report_metrics(struct client *c, FILE *out);

#endif
