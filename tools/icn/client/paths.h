/* SPDX-License-Identifier: GPL-2.0 */
/* Which path each probe is to take. */
#ifndef XECHO_ICN_PATHS_H
#define XECHO_ICN_PATHS_H

#include "icn/client/icnping.h"

/* The label that forwarders built on an answer, or NULL if it has none. */
const struct path *paths_label_of(const struct packet *answer);
/* The same for a Nack, but NULL too if the label may be merely our own. */
const struct path *paths_label_of_nack(const struct ping *ping,
				       const struct packet *nack);
/* Writes @path to @label, and adds it to @detail. */
void paths_describe(struct json_object *detail, char label[PATH_TEXT_SIZE],
		    const struct path *path);

void paths_start(struct ping *ping);
void paths_stop(struct ping *ping);
void paths_steer(const struct ping *ping, struct probe *probe,
		 struct packet *p);
/* Why a reply does not show that the path of --path works; or NULL. */
const char *paths_strayed(const struct ping *ping, const struct probe *probe,
			  const struct packet *data);
void paths_answered(struct ping *ping, const struct probe *probe,
		    const struct packet *data);
void paths_returned(struct ping *ping, const struct probe *probe,
		    enum reason reason);
void paths_expired(struct client *c, struct probe *probe, struct reply *event);
void paths_finish(struct client *c);
void paths_statistics(struct client *c, struct target *target,
		      unsigned int channel, struct json_object *detail);
void paths_summary(struct client *c, struct json_object *detail);
void paths_metrics(struct client *c, FILE *out);

#endif
