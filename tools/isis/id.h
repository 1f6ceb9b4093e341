/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The identifiers of IS-IS. A router has a system ID of six octets. The ID of
 * a link-state PDU (LSP) adds one octet for a pseudonode, which stands for a
 * LAN, and one for the fragment. All are held as the number that those eight
 * octets make, so a system ID is also the ID of its router's first LSP.
 */
#ifndef ISIS_ID_H
#define ISIS_ID_H

#include "lib/addr.h"

typedef uint64_t isis_id;

#define ID_TEXT_SIZE sizeof("0000.0000.0000.00-00")
#define AREAS_MAX 3

/* A router's area addresses. */
struct areas {
	uint8_t count;
	struct nsap at[AREAS_MAX];
};

static inline isis_id id_system(isis_id id)
{
	return id & ~(isis_id)0xffff;
}

/* The router or pseudonode that an LSP describes. */
static inline isis_id id_node(isis_id id)
{
	return id & ~(isis_id)0xff;
}

static inline bool id_is_pseudonode(isis_id id)
{
	return id & 0xff00;
}

/* These read 0000.0000.0001 and 0000.0000.0001.02, respectively. */
bool parse_system_id(const char *text, isis_id *id);
bool parse_node_id(const char *text, isis_id *id);
/* These write 0000.0000.0001 and 0000.0000.0001.02-03, respectively. */
char *format_system_id(char out[ID_TEXT_SIZE], isis_id id);
char *format_lsp_id(char out[ID_TEXT_SIZE], isis_id id);

/* Ignores an area that is too long, already there, or beyond AREAS_MAX. */
void areas_add(struct areas *areas, const struct nsap *area);
bool areas_contain(const struct areas *areas, const struct nsap *area);

/*
 * A router's address in @area. system_prefix() leaves the selector out, and
 * system_net() appends the selector 0, which makes it the router's NET.
 */
struct nsap system_prefix(const struct nsap *area, isis_id system);
struct nsap system_net(const struct nsap *area, isis_id system);
bool nsap_equal(const struct nsap *a, const struct nsap *b);

#endif
