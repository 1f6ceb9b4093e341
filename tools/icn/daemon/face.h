/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A face leads to one neighbour or application, and carries both formats. The
 * Pending Interest Table (PIT) remembers faces by number, so that closing one
 * leaves no dangling pointer there.
 */
#ifndef XECHO_ICN_FACE_H
#define XECHO_ICN_FACE_H

#include <event2/event.h>
#include "icn/link/uri.h"
#include "icn/wire/packet.h"
#include "lib/bucket.h"
#include "lib/queue.h"

struct face;

/* A face's addresses and MTU, as the status datasets show them. */
struct face_ends {
	struct uri remote, local;
	uint32_t mtu; /* or 0 */
};

/* Packets by their kind, and their bytes. */
struct traffic {
	uint64_t packets[PACKET_NACK + 1], bytes;
};

struct face_ops {
	/* Queues a frame; never calls back into the forwarder. */
	enum reason (*send)(struct face *face, struct span frame);
	/* Calls face_unregister(), and frees it. */
	void (*close)(struct face *face);
	void (*describe)(const struct face *face, struct face_ends *ends);
	/*
	 * Optional. Makes the face an application's with face_make_local(), or
	 * else sets its @refusal.
	 */
	void (*adopt)(struct face *face);
};

struct face {
	uint32_t id;
	const struct face_ops *ops;
	bool local; /* an application on this host */
	bool failing; /* it failed, and the "failed" hook has yet to run */
	bool reader; /* icnfwd --status, which may only read datasets */
	bool responsive; /* heard from since it last failed or kept silent */
	uint16_t failures; /* how often it has failed; wraps round */
	unsigned int pins; /* the next hops that lead through it */
	/* Other next hops are preferred until @suspect_until; 0 once it is heard. */
	int64_t suspect_until, heard_at;
	const char *refusal; /* why it may not be an application, or NULL */

	/* These are set by the route lines that lead through this face. */
	bool no_echo;
	uint32_t mtu; /* or 0 */

	/* Only a face that can be a next hop has labels. */
	uint16_t label, old_label;
	LIST_ENTRY(face) labelled;

	/* What the forwarder keeps for each face. */
	struct bucket signing;
	size_t waiting, waiting_bytes; /* its share of the PIT */
	/* The PIT entries that await its answer and watch for its failure. */
	LIST_HEAD(, pending) sent;
	LIST_HEAD(, registration) registrations;
	unsigned int prefixes; /* their number */
	struct traffic in, out;
};

struct face_hooks {
	void (*received)(struct face *face, struct span frame, int64_t now);
	/* The face has failed, so what was sent through it is lost. */
	void (*failed)(struct face *face);
	/* The face is closing, and face_find() no longer finds it. */
	void (*closed)(struct face *face);
};

extern struct event_base *face_base;

void faces_start(struct event_base *base, const struct face_hooks *with);
/* Closes every face. */
void faces_stop(void);
/* This runs the event loop once, so call it after all else has stopped. */
void faces_free_resolver(void);
/* Renews every label each @lifetime, or with 0 never. */
void faces_set_label_lifetime(int64_t lifetime);
size_t faces_count(void);

struct face *face_find(uint32_t id);
/* Walks over the faces, which may come and go meanwhile. @place starts at 0. */
struct face *faces_next(size_t *place);
enum reason face_send(struct face *face, const struct packet *p);

/* A label stays good for one lifetime after it was replaced. */
static inline bool face_has_label(const struct face *face, uint16_t label)
{
	return label && (label == face->label || label == face->old_label);
}

/* Keeps a face for routes; the last face_unpin() closes it. */
void face_pin(struct face *face);
void face_unpin(struct face *face);

/* For the transports. */
/* The resolver for next hops' host names, made when it is first needed. */
struct resolver *faces_resolver(void);
void face_register(struct face *face, const struct face_ops *ops, bool local);
void face_make_local(struct face *face);
void face_unregister(struct face *face);
void face_received(struct face *face, struct span frame);
/*
 * Notes that a next hop cannot be reached. The "failed" hook runs later, from
 * the event loop, so this is safe to call while sending.
 */
void face_fail(struct face *face, const struct uri *uri, const char *why);

#endif
