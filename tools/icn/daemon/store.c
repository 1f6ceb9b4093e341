// SPDX-License-Identifier: GPL-2.0
/*
 * Objects are in a tree, ordered by the bytes of their names. All that are under
 * one prefix are then neighbours, and one descent finds one of them.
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
	enum format format;
	int64_t fresh_until, expires;
	struct span frame;
	struct span name;
	uint8_t bytes[];
};

static void *trees[FORMATS];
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
	tdelete(object, &trees[object->format], compare_name);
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

/* On our own clock, which cannot be set back. */
static int64_t expiry_of(const struct packet *data, int64_t now)
{
	uint64_t wall;

	if (data->expiry == NO_TIME)
		return INT64_MAX;
	wall = clock_wall() / MSEC;
	return data->expiry > wall ? later(now, data->expiry - wall) : now;
}

void store_add(const struct packet *data, int64_t now)
{
	struct span name = name_bytes(&data->name);
	int64_t expires = expiry_of(data, now);
	struct object *object, **node;

	if (data->echo_suffix || data->no_cache || data->nameless ||
	    expires <= now || !config->limits[LIMIT_STORE])
		return;
	object = malloc(sizeof(*object) + name.len + data->frame.len);
	if (!object)
		return;
	*object = (struct object){
		.format = data->codec->format,
		.fresh_until = later(now, data->freshness),
		.expires = expires,
		.name = SPAN(object->bytes, name.len),
		.frame = SPAN(object->bytes + name.len, data->frame.len),
	};
	memcpy(mempcpy(object->bytes, name.data, name.len), data->frame.data,
	       data->frame.len);
	node = tsearch(object, &trees[object->format], compare_name);
	if (!node) {
		free(object);
		return;
	}
	if (*node != object)
		release(*node);
	*node = object;
	TAILQ_INSERT_TAIL(&objects, object, age);
	count++;
	bytes += size_of(object);
	store_trim(config->limits[LIMIT_STORE],
		   config->limits[LIMIT_STORE_MEMORY]);
}

static struct object *find(enum format format, struct span name, bool prefix,
			   int64_t now)
{
	struct object key = { .name = name }, **node;

	node = tfind(&key, &trees[format],
		     prefix ? compare_prefix : compare_name);
	if (!node)
		return NULL;
	if ((*node)->expires > now)
		return *node;
	evict(*node);
	return NULL;
}

bool store_holds(enum format format, struct span name, int64_t now)
{
	return find(format, name, false, now);
}

bool store_find(const struct packet *interest, int64_t now, struct packet *data)
{
	struct object *object;

	/* RFC 8569 allows a match on the key only after checking the signature. */
	if (interest->key_id.data)
		return false;
	object = find(interest->codec->format, name_bytes(&interest->name),
		      interest->can_be_prefix && !interest->digest.data, now);
	if (!object || (interest->must_be_fresh && object->fresh_until <= now))
		return false;
	packet_decode(object->frame, data);
	if (!data_satisfies(data, interest))
		return false;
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
