/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The link to a parent: connects, asks for an address by ILDCP, and after a
 * failure starts again, pausing twice as long each time.
 */
#ifndef XECHO_ILP_UPLINK_H
#define XECHO_ILP_UPLINK_H

#include "interledger/wire/ildcp.h"
#include "interledger/link/link.h"

enum uplink_ildcp {
	ILDCP_SKIPPED,
	ILDCP_OPTIONAL, /* a Reject is taken as "no address" */
	ILDCP_REQUIRED,
};

/* The caller fills in the first part, and keeps what it points to alive. */
struct uplink {
	struct event_base *base;
	const struct link_config *config;
	const struct link_limits *limits;
	enum uplink_ildcp ildcp;
	int64_t pause_max;
	void *owner; /* as the link's */
	void (*prepare)(struct request *request,
			const struct ilp_packet *prepare);
	/* @info is NULL if ILDCP gave none. */
	void (*up)(const struct ildcp_info *info);
	/* The link was lost or an attempt failed; the next is after @pause. */
	void (*down)(const struct failure *failure, int64_t pause);

	struct link *link; /* may be NULL, and may not be up yet */
	bool is_up;

	/* Private. */
	struct link_handler handler;
	struct event *timer;
	struct call query;
	bool querying;
	struct failure failure;
	int64_t pause, up_since;
};

void uplink_start(struct uplink *uplink);
/* Harmless on one that is not started. */
void uplink_stop(struct uplink *uplink);

#endif
