/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel holds for a namespace. Reading it dies of any error. */
#ifndef XECHOCTL_STATE_H
#define XECHOCTL_STATE_H

#include "xechoctl/xechoctl.h"

/* This leaves room for verdicts that a later module may add. */
#define VERDICTS_MAX 64

struct status {
	uint64_t generation;
	uint32_t line_count;
	struct protocol_status {
		bool loaded, wanted;
		unsigned int verdicts;
		uint64_t requests[VERDICTS_MAX];
		/* How many of those were judged at XDP. */
		uint64_t xdp[VERDICTS_MAX];
	} protocol[PROTOCOLS];
};

struct counted_line {
	struct line line;
	uint64_t hits;
};

struct link {
	uint32_t ifindex, vrf;
	char name[IFNAMSIZ];
	struct settings settings;
	uint64_t answered, silent;
};

struct state {
	struct status status;
	struct counted_line *lines;
	size_t line_count;
	/* Sorted by ifindex. */
	struct link *links;
	size_t link_count;
	/* The policy changed between reading the status and the rest. */
	bool mixed;
};

/* The result may be overwritten by the next call. */
const char *verdict_name(unsigned int verdict);

void status_read(struct netlink *nl, struct status *status);
/* Fills in the lines alone. */
void state_read_lines(struct netlink *nl, struct state *state);
void state_read(struct netlink *nl, struct state *state);
void state_free(struct state *state);

/* The name of the link's VRF, or NULL. */
const char *state_vrf(const struct state *state, const struct link *link);

#endif
