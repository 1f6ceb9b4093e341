/* SPDX-License-Identifier: GPL-2.0 */
/* A server's answer to one datagram. It touches no socket. */
#ifndef XECHO_MULTICAST_SERVE_H
#define XECHO_MULTICAST_SERVE_H

#include "multicast/engine/peers.h"

/* Holds any UDP payload. */
#define EXCHANGE_SIZE 65536

struct server {
	const struct policy *policy;
	struct table *peers;
	/* limits responses to clients beyond max-clients */
	struct bucket turned_away;
	uint8_t group_key[16];
};

enum answer {
	ANSWER_NONE,
	ANSWER_RESPONSE, /* to the client */
	ANSWER_ECHO, /* to the client and to the group */
};

struct exchange {
	union ip_addr client;
	uint32_t zone; /* the link, if the address alone is ambiguous */
	uint16_t port; /* ours */
	int64_t now;
	uint8_t *buf; /* EXCHANGE_SIZE bytes; the answer replaces the request */
	size_t len;

	/* Set along with ANSWER_ECHO. */
	union ip_addr group;
	bool v1;
	bool stamped; /* needs mp_restamp() as each copy leaves */
	/* Why the client did not get what it asked for, or NULL. */
	const char *refusal;
};

enum answer serve(struct server *s, struct exchange *x);

#endif
