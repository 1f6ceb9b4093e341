/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The path label of RFC 9531: a stack of 12-bit next-hop labels. A forwarder
 * pushes one on the way back, and pops it when an Interest is steered.
 */
#ifndef XECHO_ICN_PATH_H
#define XECHO_ICN_PATH_H

#include "icn/wire/unassigned.h"
#include "lib/util.h"

#define PATH_LABEL_BITS 12
#define PATH_LABELS (1 << PATH_LABEL_BITS) /* 0 is never a label */
#define PATH_BITMAP_MAX 64
#define PATH_HOPS_MAX (PATH_BITMAP_MAX * 8 / PATH_LABEL_BITS)
#define PATH_TEXT_SIZE (4 * PATH_HOPS_MAX)

enum path_mode {
	PATH_DISCOVERY,
	PATH_FALLBACK,
	PATH_STRICT,
};

struct path {
	uint8_t mode; /* as received, so perhaps none of the three */
	/* The labels on the stack; in a discovering Interest, the hops so far. */
	uint8_t hops;
	uint16_t nexthop; /* the label that was popped last */
	uint8_t size; /* the bitmap's length on the wire */
	uint8_t bitmap[PATH_BITMAP_MAX];
};

/* The label in slot @i, which is below PATH_HOPS_MAX. */
uint16_t path_slot(const struct path *path, unsigned int i);
/* Whether the bitmap holds as many labels as the hop count says. */
bool path_is_whole(const struct path *path);

/* Whether a forwarder could have built it: it is whole, and no label is 0. */
bool path_is_built(const struct path *path);

/* Whether the way goes on past the last label, through forwarders unknown. */
static inline bool path_is_partial(const struct path *path)
{
	return path->mode & PATH_FLAG_PARTIAL;
}

/* Makes the empty label for the answer to a request that carried @asked. */
void path_start(struct path *path, const struct path *asked);
/* False if there is no room. */
bool path_push(struct path *path, uint16_t label);
/* 0 if there is none. */
uint16_t path_pop(struct path *path);

/* These two need path_is_whole() to hold. They ignore the mode. */
bool path_equal(const struct path *a, const struct path *b);
/* "3a1.07c", the first hop first, or "direct" for no hops. Returns @out. */
char *path_format(char out[PATH_TEXT_SIZE], const struct path *path);
bool path_parse(struct path *path, const char *text);

#endif
