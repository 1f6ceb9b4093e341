// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>
#include "icn/daemon/config.h"
#include "icn/daemon/dead_nonces.h"
#include "icn/daemon/pit.h"
#include "lib/table.h"

/* Roughly what the allocator and the table add, for "limit pit-memory". */
#define WAITER_OVERHEAD 16
#define ENTRY_OVERHEAD 112

/*
 * A table for each format's names, and one for Interests that give the digest of
 * the Data, which in CCNx need have no name. Each value heads a list of entries.
 */
#define BY_DIGEST FORMATS
static struct table *tables[FORMATS + 1];

/*
 * For each length of name, how many entries have CanBePrefix. Data is looked up
 * only under the prefixes that some entry could match.
 */
static size_t prefixes_at_depth[NAME_COMPONENTS_MAX + 1];
static size_t count, bytes;
static pending_fn on_expiry;

static struct table *table_of(const struct selector *s)
{
	return tables[s->by_digest ? BY_DIGEST : s->format];
}

static struct span key_of(const struct packet *interest)
{
	return interest->digest.data ? interest->digest :
				       name_bytes(&interest->name);
}

static struct pending *first_entry(const struct table *table, struct span key)
{
	struct pending **head = table_find(table, key.data, key.len);

	return head ? *head : NULL;
}

static int64_t lifetime_of(const struct packet *p)
{
	if (p->lifetime == NO_TIME)
		return p->codec->default_lifetime * MSEC;
	return MIN(p->lifetime, LIFETIME_MAX) * MSEC;
}

static size_t waiter_size(size_t frame_len)
{
	return sizeof(struct waiter) + frame_len + WAITER_OVERHEAD;
}

static void free_waiter(const struct pending *entry, struct waiter **link,
			bool may_return)
{
	struct waiter *waiter = *link;
	struct face *face = face_find(waiter->origin.face);
	size_t size = waiter_size(waiter->origin.frame.len);

	if (may_return && entry->name_hash)
		dead_nonce_add(entry->name_hash, waiter->nonce,
			       waiter->origin.face);
	if (face) {
		face->waiting--;
		face->waiting_bytes -= size;
	}
	count--;
	bytes -= size;
	*link = waiter->next;
	free(waiter);
}

static struct waiter **find_waiter(struct pending *entry, uint32_t face,
				   unsigned int *others)
{
	struct waiter **link = &entry->waiters;

	for (*others = 0; *link && (*link)->origin.face != face; ++*others)
		link = &(*link)->next;
	return link;
}

/*
 * An entry is on the "sent" list of just one of the faces that it awaits. The
 * failure of another does not matter while this one may still answer, and
 * pit_give_up() checks the others once it cannot.
 */
static void watch(struct pending *entry, struct face *face)
{
	if (entry->watched)
		LIST_REMOVE(entry, by_face);
	entry->watched = face;
	if (face)
		LIST_INSERT_HEAD(&face->sent, entry, by_face);
}

void pit_remove(struct pending *entry, bool may_return)
{
	struct pending **link = entry->head;

	while (entry->waiters)
		free_waiter(entry, &entry->waiters, may_return);
	watch(entry, NULL);
	event_del(&entry->timer);
	while (*link != entry)
		link = &(*link)->next;
	*link = entry->next;
	if (!*entry->head)
		table_remove(table_of(&entry->selector), entry->head);
	prefixes_at_depth[entry->selector.depth] -=
		entry->selector.can_be_prefix;
	bytes -= entry->size;
	if (entry->upstreams != entry->first_upstreams)
		free(entry->upstreams);
	free(entry);
}

void pit_leave(struct pending *entry, uint32_t face)
{
	unsigned int others;
	struct waiter **link = find_waiter(entry, face, &others);

	if (*link)
		free_waiter(entry, link, false);
	if (!entry->waiters)
		pit_remove(entry, false);
}

const struct waiter *pit_prune(struct pending *entry, int64_t now)
{
	struct waiter **link = &entry->waiters, *longest = NULL;

	while (*link) {
		if ((*link)->expires - now < MSEC ||
		    !face_find((*link)->origin.face)) {
			free_waiter(entry, link, true);
			continue;
		}
		if (!longest || (*link)->expires > longest->expires)
			longest = *link;
		link = &(*link)->next;
	}
	return longest;
}

static void timer_fired(evutil_socket_t fd UNUSED, short what UNUSED,
			void *entry)
{
	on_expiry(entry, NULL);
}

static struct pending *new_entry(struct pending **head, struct span key,
				 const struct selector *selector)
{
	struct pending *entry = calloc(1, sizeof(*entry));

	if (entry && !head)
		head = table_add(table_of(selector), key.data, key.len);
	if (!entry || !head) {
		free(entry);
		return NULL;
	}
	entry->selector = *selector;
	entry->upstreams = entry->first_upstreams;
	entry->upstream_room = ARRAY_SIZE(entry->first_upstreams);
	entry->head = head;
	entry->next = *head;
	*head = entry;
	entry->size = sizeof(*entry) + key.len + ENTRY_OVERHEAD;
	bytes += entry->size;
	prefixes_at_depth[selector->depth] += selector->can_be_prefix;
	evtimer_assign(&entry->timer, face_base, timer_fired, entry);
	return entry;
}

/*
 * In NDN, a nonce that is pending from another face means a loop. CCNx has a
 * nonce only in the name of an echo. A copy may come by a second address, so it
 * counts as a loop only if its hop limit is lower.
 */
static bool is_loop(const struct pending *entry, const struct request *r)
{
	const struct packet *p = r->packet;

	if (entry->selector.format != p->codec->format ||
	    (!p->codec->has_nonces && !p->echo_suffix))
		return false;
	for (const struct waiter *w = entry->waiters; w; w = w->next) {
		if (w->origin.face == r->face->id || w->nonce != p->nonce)
			continue;
		/* A neighbour whose connection broke tries its other way to us. */
		if (p->hop_limit < w->hop_limit ||
		    (p->codec->has_nonces && face_find(w->origin.face)))
			return true;
	}
	return false;
}

/*
 * A face gets more only while it holds less than is still free. Alone it can
 * take half, and a few greedy ones still leave room for the others.
 */
static bool has_room(const struct face *face, size_t size)
{
	/* The face's bytes count twice, so the sum can exceed a 32-bit size_t. */
	uint64_t needed = (uint64_t)bytes + face->waiting_bytes + size;

	return count + face->waiting < config->limits[LIMIT_PIT] &&
	       needed <= config->limits[LIMIT_PIT_MEMORY];
}

static struct waiter *new_waiter(const struct request *r, int64_t now)
{
	const struct origin *origin = &r->origin;
	size_t size = waiter_size(origin->frame.len);
	struct waiter *waiter;

	if (!has_room(r->face, size))
		return NULL;
	waiter = malloc(sizeof(*waiter) + origin->frame.len);
	if (!waiter)
		return NULL;
	*waiter = (struct waiter){
		.expires = now + lifetime_of(r->packet),
		.nonce = r->packet->nonce,
		.hop_limit = r->packet->hop_limit,
	};
	waiter->origin = origin_copy(origin, waiter->frame);
	r->face->waiting++;
	r->face->waiting_bytes += size;
	count++;
	bytes += size;
	return waiter;
}

static enum reason join(struct pending *entry, const struct request *r,
			int64_t now, bool *again)
{
	unsigned int others;
	struct waiter **link = find_waiter(entry, r->face->id, &others);
	struct waiter *waiter;

	/* Retransmissions put the timer off, so the list may be long unpruned. */
	if (others >= WAITERS_MAX) {
		pit_prune(entry, now);
		link = find_waiter(entry, r->face->id, &others);
	}
	*again = *link;
	if (*again)
		free_waiter(entry, link, true);
	waiter = others < WAITERS_MAX ? new_waiter(r, now) : NULL;
	if (!waiter) {
		pit_leave(entry, r->face->id);
		return REASON_NO_RESOURCES;
	}
	waiter->next = *link;
	*link = waiter;
	return REASON_NONE;
}

enum reason pit_add(const struct request *r, int64_t now,
		    struct pending **entry, bool *again)
{
	struct selector selector = selector_of(r->packet);
	struct span key = key_of(r->packet);
	struct pending **head = table_find(table_of(&selector), key.data,
					   key.len);
	uint64_t name_hash = r->packet->codec->has_nonces ? selector_hash(key) :
							    0;
	unsigned int variants = 0;

	*entry = NULL;
	if (name_hash &&
	    dead_nonce_loops(name_hash, r->packet->nonce, r->face->id, now))
		return REASON_LOOP;
	for (struct pending *e = head ? *head : NULL; e;
	     e = e->next, variants++) {
		if (is_loop(e, r))
			return REASON_LOOP;
		if (selector_equal(&e->selector, &selector))
			*entry = e;
	}
	if (!*entry && variants < VARIANTS_MAX)
		*entry = new_entry(head, key, &selector);
	if (!*entry)
		return REASON_NO_RESOURCES;
	(*entry)->name_hash = name_hash;
	return join(*entry, r, now, again);
}

struct upstream *pit_upstream(struct pending *entry, uint32_t face)
{
	for (unsigned int i = 0; i < entry->upstream_count; i++)
		if (entry->upstreams[i].face == face)
			return &entry->upstreams[i];
	return NULL;
}

static bool grow_upstreams(struct pending *entry)
{
	size_t room = MIN(2 * entry->upstream_room, UINT8_MAX);
	size_t extra = (room - entry->upstream_room) * sizeof(struct upstream);
	struct upstream *grown;

	if (!extra ||
	    (uint64_t)bytes + extra > config->limits[LIMIT_PIT_MEMORY])
		return false;
	grown = calloc(room, sizeof(*grown));
	if (!grown)
		return false;
	memcpy(grown, entry->upstreams, entry->upstream_count * sizeof(*grown));
	if (entry->upstreams != entry->first_upstreams)
		free(entry->upstreams);
	entry->upstreams = grown;
	entry->upstream_room = room;
	entry->size += extra;
	bytes += extra;
	return true;
}

/* An entry can outlast many applications, so a closed face's place is reused. */
static struct upstream *spare_upstream(struct pending *entry)
{
	for (unsigned int i = 0; i < entry->upstream_count; i++)
		if (!face_find(entry->upstreams[i].face))
			return &entry->upstreams[i];
	if (entry->upstream_count == entry->upstream_room &&
	    !grow_upstreams(entry))
		return NULL;
	return &entry->upstreams[entry->upstream_count++];
}

bool pit_tried(struct pending *entry, const struct face *face,
	       const struct packet *interest)
{
	struct upstream *upstream = pit_upstream(entry, face->id);

	if (!upstream) {
		upstream = spare_upstream(entry);
		if (!upstream)
			return false;
		*upstream = (struct upstream){ .face = face->id };
	}
	upstream->nonce = interest->nonce;
	upstream->failures = face->failures;
	return true;
}

void pit_sent(struct pending *entry, struct face *face,
	      const struct packet *interest, int64_t now)
{
	struct timeval lifetime = to_timeval(lifetime_of(interest));

	pit_upstream(entry, face->id)->open = true;
	entry->sent_at = now;
	entry->sent_until = now + lifetime_of(interest);
	entry->hop_limit = MAX(entry->hop_limit, interest->hop_limit);
	watch(entry, face);
	evtimer_add(&entry->timer, &lifetime);
}

bool pit_outlasts_sent(const struct pending *entry,
		       const struct packet *interest)
{
	return lifetime_of(interest) > entry->sent_until - entry->sent_at;
}

/* The face of @upstream, if that may still answer. */
static struct face *awaited(const struct upstream *upstream)
{
	struct face *face = upstream->open ? face_find(upstream->face) : NULL;

	return face && face->failures == upstream->failures ? face : NULL;
}

static struct face *first_awaited(const struct pending *entry,
				  const struct face *except)
{
	for (unsigned int i = 0; i < entry->upstream_count; i++) {
		struct face *face = awaited(&entry->upstreams[i]);

		if (face && face != except)
			return face;
	}
	return NULL;
}

bool pit_is_hopeful(const struct pending *entry, const struct face *except)
{
	return first_awaited(entry, except);
}

bool pit_give_up(struct pending *entry, const struct face *face)
{
	pit_upstream(entry, face->id)->open = false;
	watch(entry, first_awaited(entry, NULL));
	return entry->watched;
}

void pit_note_silence(const struct pending *entry)
{
	for (unsigned int i = 0; i < entry->upstream_count; i++) {
		struct face *face = awaited(&entry->upstreams[i]);

		if (face && face->heard_at <= entry->sent_at)
			face->responsive = false;
	}
}

static void match_list(struct pending *entry, const struct packet *data,
		       const struct face *face, pending_fn fn, void *ctx)
{
	for (struct pending *next; entry; entry = next) {
		next = entry->next;
		if (pit_upstream(entry, face->id) &&
		    selector_takes(&entry->selector, data))
			fn(entry, ctx);
	}
}

void pit_match_data(const struct packet *data, const struct face *face,
		    pending_fn fn, void *ctx)
{
	const struct table *names = tables[data->codec->format];
	uint8_t digest[DIGEST_SIZE];

	for (unsigned int depth = data->name.count; depth; depth--)
		if (depth == data->name.count || prefixes_at_depth[depth])
			match_list(first_entry(names,
					       name_prefix(&data->name, depth)),
				   data, face, fn, ctx);
	if (!table_count(tables[BY_DIGEST]))
		return;
	sha256(data->message, digest);
	match_list(first_entry(tables[BY_DIGEST], SPAN(digest, sizeof(digest))),
		   data, face, fn, ctx);
}

struct pending *pit_match_nack(const struct packet *nack,
			       const struct face *face)
{
	struct selector s = selector_of(nack);
	struct pending *entry = first_entry(table_of(&s), key_of(nack));
	struct pending *found = NULL;
	int best = 0;

	for (; entry; entry = entry->next) {
		const struct upstream *upstream = pit_upstream(entry, face->id);
		int fit = selector_fit(&entry->selector, &s);

		if (fit > best && upstream && upstream->open &&
		    upstream->nonce == nack->nonce) {
			found = entry;
			best = fit;
		}
	}
	return found;
}

size_t pit_count(void)
{
	return count;
}

size_t pit_bytes(void)
{
	return bytes;
}

void pit_start(pending_fn expired)
{
	on_expiry = expired;
	selectors_start();
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		/* The bound is on waiters, of which each entry has one at least. */
		tables[i] = table_new(SIZE_MAX, sizeof(struct pending *));
		if (!tables[i])
			die("out of memory");
	}
}

void pit_stop(void)
{
	struct pending **head;

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		while ((head = table_oldest(tables[i])))
			pit_remove(*head, false);
		table_free(tables[i]);
	}
}
