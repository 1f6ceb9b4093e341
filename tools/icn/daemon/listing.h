/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing a status dataset without holding up forwarding. A table may have a
 * million records, so it is written in slices, between which the event loop
 * runs. One dataset is written at a time, and Interests wait in a queue.
 */
#ifndef XECHO_ICN_LISTING_H
#define XECHO_ICN_LISTING_H

#include "icn/daemon/request.h"

/* The dataset that is being written. */
struct listing {
	const struct name *name;
	struct writer w; /* the current record */
	size_t place; /* for the list_fn to resume from; 0 at the start */
};

/* Writes records until all are written, or listing_may_go_on() says no. */
typedef void (*list_fn)(struct listing *l);

/* Answers @r, now or later, with the first segment of what @list writes. */
void listing_request(const struct request *r, list_fn list);
/* Starts the current dataset again, since a reload has replaced its tables. */
void listings_reconfigure(void);
void listings_stop(void);

/* Ask before each record. After a no, the list_fn returns and is called again. */
bool listing_may_go_on(void);
/* Moves the current record to the dataset. */
void listing_add_record(void);

#endif
