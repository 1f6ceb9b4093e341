// SPDX-License-Identifier: GPL-2.0
/*
 * Objects are in a tree, ordered by the bytes of their names. All that are under
 * one prefix are then neighbours, and one descent finds one of them. Objects
 * that are known to be stale have a tree of their own, so that they cannot hide a
 * fresh one from that descent.
 */
#include <search.h>
#include <stdlib.h>
#include <sys/param.h>
#include "icn/daemon/config.h"
#include "icn/daemon/store.h"
#include "lib/queue.h"

#define NODE_OVERHEAD 64 /* the tree's node, and the allocator's headers */

struct object {
	TAILQ_ENTRY(object) age;
	void **tree;
	int64_t fresh_until, expires;
	struct span frame;
	struct span name;
	uint8_t bytes[];
};

/* An object without a name has its hash in place of one. */
static void *fresh_trees[FORMATS], *stale_trees[FORMATS], *nameless_tree;
static TAILQ_HEAD(, object) objects = TAILQ_HEAD_INITIALIZER(objects);
static size_t count, bytes;

/* 0 if @key is a prefix of the object's name. */
static int compare_prefix(const void *key, const void *object)
{
	struct span a = ((const struct object *)key)->name;
	struct span b = ((const struct object *)object)->name;

	return memcmp(a.data, b.data, MIN(a.len, b.len)) ?: a.len > b.len;
}

static int compare_name(const void *key, const void *object)
{
	const struct object *a = key, *b = object;

	return compare_prefix(a, b) ?: -(a->name.len < b->name.len);
}

static size_t size_of(const struct object *object)
{
	return sizeof(*object) + object->name.len + object->frame.len +
	       NODE_OVERHEAD;
}

static void release(struct object *object)
{
	TAILQ_REMOVE(&objects, object, age);
	count--;
	bytes -= size_of(object);
	free(object);
}

static void evict(struct object *object)
{
	tdelete(object, object->tree, compare_name);
	release(object);
}

void store_trim(size_t max_objects, size_t max_bytes)
{
	struct object *object = TAILQ_FIRST(&objects), *next;

	for (; count > max_objects || bytes > max_bytes; object = next) {
		next = TAILQ_NEXT(object, age);
		evict(object);
	}
}

static int64_t later(int64_t now, uint64_t ms)
{
	return ms < (uint64_t)(INT64_MAX - now) / MSEC ?
		       now + (int64_t)ms * MSEC :
		       INT64_MAX;
}

/* The expiry time on the monotonic clock, which cannot be set back. */
static int64_t expiry_of(const struct packet *data, int64_t now)
{
	uint64_t wall;

	if (data->expiry == NO_TIME)
		return INT64_MAX;
	wall = clock_wall() / MSEC;
	return data->expiry > wall ? later(now, data->expiry - wall) : now;
}

/* Puts @object in @tree, in place of one with its name. False if out of memory. */
static bool plant(struct object *object, void **tree)
{
	struct object **node = tsearch(object, tree, compare_name);

	if (!node)
		return false;
	if (*node != object)
		release(*node);
	*node = object;
	object->tree = tree;
	return true;
}

static struct object *find(void **tree, struct span name, bool prefix,
			   int64_t now)
{
	struct object key = { .name = name }, **node;

	while ((node = tfind(&key, tree,
			     prefix ? compare_prefix : compare_name))) {
		if ((*node)->expires > now)
			return *node;
		evict(*node);
	}
	return NULL;
}

static struct object *find_any(enum format format, struct span name,
			       bool prefix, int64_t now)
{
	return find(&fresh_trees[format], name, prefix, now) ?:
		       find(&stale_trees[format], name, prefix, now);
}

static struct object *find_fresh(enum format format, struct span name,
				 bool prefix, int64_t now)
{
	struct object *object;

	while ((object = find(&fresh_trees[format], name, prefix, now)) &&
	       object->fresh_until <= now) {
		tdelete(object, object->tree, compare_name);
		if (!plant(object, &stale_trees[format]))
			release(object);
	}
	return object;
}

bool store_admits(const struct packet *data)
{
	return !data->echo_suffix && !data->no_cache &&
	       config->limits[LIMIT_STORE];
}

void store_add(const struct packet *data, int64_t now)
{
	enum format format = data->codec->format;
	struct span name = name_bytes(&data->name);
	int64_t expires = expiry_of(data, now);
	uint8_t digest[DIGEST_SIZE];
	struct object *object;

	if (!store_admits(data) || expires <= now)
		return;
	if (data->nameless) {
		sha256(data->message, digest);
		name = SPAN(digest, sizeof(digest));
	}
	object = find(&stale_trees[format], name, false, now);
	if (object)
		evict(object);
	object = malloc(sizeof(*object) + name.len + data->frame.len);
	if (!object)
		return;
	*object = (struct object){
		.fresh_until = later(now, data->freshness),
		.expires = expires,
		.name = SPAN(object->bytes, name.len),
		.frame = SPAN(object->bytes + name.len, data->frame.len),
	};
	memcpy(mempcpy(object->bytes, name.data, name.len), data->frame.data,
	       data->frame.len);
	if (!plant(object,
		   data->nameless ? &nameless_tree : &fresh_trees[format])) {
		free(object);
		return;
	}
	TAILQ_INSERT_TAIL(&objects, object, age);
	count++;
	bytes += size_of(object);
	store_trim(config->limits[LIMIT_STORE],
		   config->limits[LIMIT_STORE_MEMORY]);
}

bool store_holds(enum format format, struct span name, int64_t now)
{
	return find_any(format, name, false, now);
}

static struct object *candidate(const struct packet *interest, int64_t now)
{
	bool prefix = interest->can_be_prefix && !interest->digest.data;
	enum format format = interest->codec->format;
	struct span name = name_bytes(&interest->name);
	struct object *object = NULL;

	if (interest->must_be_fresh)
		return find_fresh(format, name, prefix, now);
	if (format == FORMAT_CCNX && interest->digest.data)
		object = find(&nameless_tree, interest->digest, false, now);
	return object ?: find_any(format, name, prefix, now);
}

bool store_find(const struct packet *interest, int64_t now, struct packet *data)
{
	/* RFC 8569 allows a match on the key only after checking the signature. */
	struct object *object = interest->key_id.data ?
					NULL :
					candidate(interest, now);

	if (!object)
		return false;
	packet_decode(object->frame, data);
	if (!data->nameless && !data_satisfies(data, interest))
		return false;
	/* The mark told of congestion when the Data arrived, which is past. */
	data->congestion_mark = 0;
	TAILQ_REMOVE(&objects, object, age);
	TAILQ_INSERT_TAIL(&objects, object, age);
	return true;
}

bool data_satisfies(const struct packet *data, const struct packet *interest)
{
	uint8_t digest[DIGEST_SIZE];

	if (data->codec != interest->codec ||
	    !name_is_under(&data->name, &interest->name) ||
	    (data->name.count != interest->name.count &&
	     !interest->can_be_prefix) ||
	    (interest->key_id.data &&
	     !span_equal(interest->key_id, data->key_id)))
		return false;
	if (!interest->digest.data)
		return true;
	sha256(data->message, digest);
	return span_equal(interest->digest, SPAN(digest, sizeof(digest)));
}

size_t store_count(void)
{
	return count;
}

size_t store_bytes(void)
{
	return bytes;
}
