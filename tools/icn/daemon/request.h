/* SPDX-License-Identifier: GPL-2.0 */
/* An Interest on its way through this forwarder, and the way back. */
#ifndef XECHO_ICN_REQUEST_H
#define XECHO_ICN_REQUEST_H

#include "icn/daemon/face.h"

/* All that it takes to answer an Interest later. */
struct origin {
	uint32_t face;
	uint8_t stripped; /* the components that the border took off the name */
	bool wants_path;
	struct span frame; /* as it arrived */
	struct span token; /* within @frame */
};

/* A copy of @origin that outlives the packet, with its frame kept in @room. */
struct origin origin_copy(const struct origin *origin, uint8_t *room);

struct request {
	struct origin origin;
	struct face *face;
	/* If not REASON_NONE, why it may go to applications only. */
	enum reason confined;
	struct packet *packet; /* as it is to leave */
};

/*
 * Starts @r from the Interest @p, to which it applies the hop limit, scope, a
 * border and regions. Returns why it must be refused, if it must.
 */
enum reason request_admit(struct request *r, struct face *face,
			  struct packet *p);

/* Why an Interest goes back, and what the Nack brings along. */
struct refusal {
	enum reason reason;
	const struct path *path;
	uint64_t congestion_mark;
};

/* Sends a Nack that starts at this forwarder. */
void request_refuse(const struct request *r, enum reason reason);
/* Answers from here, with an empty path. */
void request_answer(const struct request *r, struct packet *data);
/* Builds the Data and answers with it; false if it cannot be built. */
bool request_answer_with(const struct request *r, const struct content *content,
			 const struct signer *signer);

/* Both add the path label, if the Interest asked for one and it is not NULL. */
void origin_send_data(const struct origin *origin, struct packet *data,
		      const struct path *path);
void origin_send_nack(const struct origin *origin, struct refusal refusal);
/* The path of a Nack that starts here. */
extern const struct path path_here;

#endif
