/* SPDX-License-Identifier: GPL-2.0 */
/* Putting answers and failures into words. */
#ifndef XECHO_ICN_REPORT_H
#define XECHO_ICN_REPORT_H

#include "icn/client/icnping.h"

/* Who signed a reply, or why that is not known. */
struct verdict {
	const char *problem; /* a stable word, or NULL if it is verified */
	const char *why; /* the same for people */
	const struct key *key;
	bool pinned;
	/* The components that a border put in front of the name signed. */
	unsigned int border;
	/* The sender's name is valid only behind that border. */
	bool sender_behind_border;
};

void report_start(struct ping *ping);
/* @echo is NULL if the Data holds none. */
void report_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, const struct echo *echo,
		  const struct verdict *verdict, int64_t when);
void report_nack(struct ping *ping, struct probe *probe,
		 const struct packet *nack, int64_t when);
void report_lost(struct ping *ping, struct probe *probe, const char *why);
void report_summary(struct client *c, struct json_object *detail);

#endif
