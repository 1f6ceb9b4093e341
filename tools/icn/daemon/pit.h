/* SPDX-License-Identifier: GPL-2.0 */
/* The Pending Interest Table: who waits for what, and whom we asked. */
#ifndef XECHO_ICN_PIT_H
#define XECHO_ICN_PIT_H

#include <event2/event_struct.h>
#include "icn/daemon/request.h"
#include "icn/daemon/selector.h"

/* One face's Interest, kept until it is answered or expires. */
struct waiter {
	struct waiter *next;
	struct origin origin;
	int64_t expires;
	uint32_t nonce;
	uint8_t hop_limit;
	uint8_t frame[];
};

/* A face that an entry's Interest was sent to, with the last nonce sent. */
struct upstream {
	uint32_t face, nonce;
	/* The face's count of failures when the Interest was sent. */
	uint16_t failures;
	bool open; /* it may still answer */
};

/* An entry: the Interests that have the same name and selector. */
struct pending {
	struct selector selector;
	struct waiter *waiters;
	/* When the last Interest was sent, and when it expires. */
	int64_t sent_at, sent_until;
	uint8_t hop_limit; /* the highest that was sent */
	bool multicast; /* it has been sent to all next hops */
	bool met_congestion;
	/* Private. */
	uint8_t upstream_count, upstream_room;
	struct upstream *upstreams, first_upstreams[4];
	struct face *watched; /* the upstream whose list holds it, or NULL */
	uint64_t name_hash; /* 0 in a format without nonces */
	struct pending *next, **head;
	size_t size;
	LIST_ENTRY(pending) by_face;
	struct event timer;
};

typedef void (*pending_fn)(struct pending *entry, void *ctx);

/* @expired is called when the Interest that was sent last has run out. */
void pit_start(pending_fn expired);
void pit_stop(void);
size_t pit_count(void);
size_t pit_bytes(void);

/*
 * Records @r in its entry, which is made if need be. @again says whether its
 * face was waiting already. Refuses a loop, and what passes a limit.
 */
enum reason pit_add(const struct request *r, int64_t now,
		    struct pending **entry, bool *again);
/* Forgets @face's Interest, and removes the entry if no other waits. */
void pit_leave(struct pending *entry, uint32_t face);
/*
 * @may_return says that its Interests may still come round a loop, so their
 * nonces go to the Dead Nonce List.
 */
void pit_remove(struct pending *entry, bool may_return);
/*
 * Forgets the waiters that have expired or whose faces have closed. Returns the
 * one that expires last, or NULL.
 */
const struct waiter *pit_prune(struct pending *entry, int64_t now);

/* Notes that @interest is about to be sent to @face. False if out of room. */
bool pit_tried(struct pending *entry, const struct face *face,
	       const struct packet *interest);
/* Notes that sending it succeeded, and restarts the entry's timer. */
void pit_sent(struct pending *entry, struct face *face,
	      const struct packet *interest, int64_t now);
/* Whether @interest has a longer lifetime than the one that was sent last. */
bool pit_outlasts_sent(const struct pending *entry,
		       const struct packet *interest);
/* Notes that @face will not answer; says whether another still may. */
bool pit_give_up(struct pending *entry, const struct face *face);
/* Whether a face other than @except may still answer. */
bool pit_is_hopeful(const struct pending *entry, const struct face *except);
/* Marks the faces that were asked, and have been silent since, as unresponsive. */
void pit_note_silence(const struct pending *entry);
/* NULL if nothing was sent to that face. */
struct upstream *pit_upstream(struct pending *entry, uint32_t face);

/*
 * Calls @fn, which may remove it, for each entry that Data from @face satisfies.
 * Only a face that was asked can satisfy one.
 */
void pit_match_data(const struct packet *data, const struct face *face,
		    pending_fn fn, void *ctx);
/* The entry whose Interest @face has returned, or NULL. */
struct pending *pit_match_nack(const struct packet *nack,
			       const struct face *face);

#endif
