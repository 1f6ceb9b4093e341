// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/selector.h"
#include "lib/table.h"

static uint8_t secret[16];

void selectors_start(void)
{
	random_bytes(secret, sizeof(secret));
}

uint64_t selector_hash(struct span s)
{
	return s.data ? siphash(secret, s.data, s.len) | 1 : 0;
}

/*
 * Interests that are sent different ways stay apart. Otherwise a hint could send
 * everyone's Interest to a producer of the hinter's choice.
 */
struct selector selector_of(const struct packet *p)
{
	const struct path *path = &p->path;
	struct selector s = {
		.key_id = selector_hash(p->key_id),
		.hints = selector_hash(p->hints),
		.name = p->digest.data ? selector_hash(name_bytes(&p->name)) :
					 0,
		.format = p->codec->format,
		.mode = path->mode,
		.depth = p->name.count,
		.echo = p->echo_suffix,
		.can_be_prefix = p->can_be_prefix,
		.must_be_fresh = p->must_be_fresh,
		.has_path = p->has_path,
		.by_digest = p->digest.data,
	};

	if (path->mode != PATH_DISCOVERY)
		s.label = selector_hash(SPAN(path->bitmap, path->size)) +
			  path->hops;
	return s;
}

bool selector_equal(const struct selector *a, const struct selector *b)
{
	_Static_assert(sizeof(*a) == 40, "padding would be compared");
	return !memcmp(a, b, sizeof(*a));
}

bool selector_takes(const struct selector *s, const struct packet *data)
{
	if (s->format != data->codec->format ||
	    s->echo != !!data->echo_suffix ||
	    (s->key_id && s->key_id != selector_hash(data->key_id)))
		return false;
	if (s->by_digest)
		return data->nameless ||
		       s->name == selector_hash(name_bytes(&data->name));
	return s->can_be_prefix || s->depth == data->name.count;
}

int selector_fit(const struct selector *s, const struct selector *returned)
{
	if (s->format != returned->format || s->key_id != returned->key_id ||
	    s->name != returned->name)
		return 0;
	/* These may have been lost on the way, so they only break a tie. */
	return 1 + (s->hints == returned->hints) + (s->mode == returned->mode) +
	       (s->has_path == returned->has_path);
}
