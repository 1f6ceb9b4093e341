/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The link to a parent: connects, asks for an address by ILDCP, and after a
 * failure starts again, pausing twice as long each time. If one of the parent's
 * addresses accepts and then fails, the others are tried first, with no pause.
 */
#ifndef XECHO_ILP_UPLINK_H
#define XECHO_ILP_UPLINK_H

#include "interledger/wire/ildcp.h"
#include "interledger/link/dialer.h"
#include "interledger/link/link.h"

enum uplink_ildcp {
	ILDCP_SKIPPED,
	ILDCP_OPTIONAL, /* a Reject is taken as "no address" */
	ILDCP_REQUIRED,
};

/* The caller fills in the first part, and keeps what it points to alive. */
struct uplink {
	struct dialer dialer;
	enum uplink_ildcp ildcp;
	int64_t pause_max;
	void *owner; /* becomes the owner of each link */
	void (*prepare)(struct request *request,
			const struct ilp_packet *prepare);
	/* @info is NULL if ILDCP gave none. */
	void (*up)(const struct ildcp_info *info);
	/*
	 * The link was lost or an attempt failed. The next attempt comes after
	 * @pause, which is 0 if it goes to another address.
	 */
	void (*down)(const struct failure *failure, int64_t pause);

	struct link *link; /* may be NULL, and may not be up yet */
	bool is_up;
	int64_t up_since;

	/* Private. */
	struct link_handler handler;
	struct event *timer;
	struct call query;
	bool querying;
	struct failure failure;
	int64_t pause;
	size_t attempts; /* since the last pause */
};

void uplink_start(struct uplink *uplink);
/* Does nothing if @uplink is not started. */
void uplink_stop(struct uplink *uplink);

#endif
