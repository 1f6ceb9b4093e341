/* SPDX-License-Identifier: GPL-2.0 */
/* "show isis database": the list of LSPs, and with "detail" what one holds. */
#ifndef ISIS_SHOW_LSP_H
#define ISIS_SHOW_LSP_H

#include "isis/array.h"
#include "isis/id.h"
#include "isis/show/text.h"

/* How much of a host name a row shows. */
#define LABEL_LEN 14
/* An LSP of the usual 1,492 octets has room for only 133 edges. */
#define LSP_EDGES_MAX 1024

/* Tells one version of an LSP from another. */
struct lsp_stamp {
	uint32_t sequence;
	uint16_t checksum, length;
	bool purged;
};

struct lsp_row {
	/* The start of the router's host name, or else its system ID. */
	char label[LABEL_LEN + 1];
	/* The last two octets of the LSP's ID. */
	uint16_t suffix;
	struct lsp_stamp stamp;
	bool attached, overloaded;
};

/* Narrow metrics are the six-bit ones of ISO 10589; wide ones have 24 bits. */
enum edge_kind {
	EDGE_NARROW = 1,
	EDGE_WIDE = 2,
	/* The edge is in the separate topology for IPv6 (RFC 5120). */
	EDGE_IPV6 = 4,
};

/* A link to a router or a pseudonode. */
struct edge {
	isis_id to;
	uint32_t metric;
	enum edge_kind kind;
};

struct lsp_flags {
	bool attached, overloaded;
	bool speaks_ipv4, speaks_ipv6;
	bool in_ipv6_topology, ipv6_overloaded;
};

/* The parts of an LSP that bear on CLNP. A purged one has none of them. */
struct lsp {
	isis_id id;
	struct lsp_stamp stamp;
	struct lsp_flags flags;
	struct areas areas;
	char *hostname; /* or NULL */
	ARRAY_OF(struct edge) edges;
};

/* Takes lines up to the next row. Returns false at the end. */
bool lsp_next_row(struct text *text, struct lsp_row *row);
/* Reads the lines that follow @row in "detail". */
void lsp_parse(struct text text, isis_id id, const struct lsp_row *row,
	       struct lsp *lsp);
void lsp_free(struct lsp *lsp);

bool lsp_same_stamp(const struct lsp_stamp *a, const struct lsp_stamp *b);
bool lsp_same_contents(const struct lsp *a, const struct lsp *b);

#endif
