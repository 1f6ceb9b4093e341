/* SPDX-License-Identifier: GPL-2.0 */
/* Where a face leads: udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH. */
#ifndef XECHO_ICN_URI_H
#define XECHO_ICN_URI_H

#include <sys/un.h>
#include "lib/words.h"

#define URI_TEXT_SIZE (HOST_SIZE + 16)

enum transport {
	TRANSPORT_UDP,
	TRANSPORT_TCP,
	TRANSPORT_UNIX,
};

struct uri {
	enum transport transport;
	char host[HOST_SIZE]; /* or the path */
	uint16_t port;
	/* From uri_resolve(). */
	union {
		struct sockaddr sa;
		union ip_addr ip;
		struct sockaddr_un un;
	};
	socklen_t len;
};

/* Takes one word. Without a port in it, @uri gets @default_port. */
int words_uri(struct words *w, uint16_t default_port, struct uri *uri);
/* Blocks if the host is a name. 0 or -1. */
int uri_resolve(struct uri *uri, int family, struct error *err);
/* As they were written, not as they resolve. */
bool uri_equal(const struct uri *a, const struct uri *b);
char *uri_format(char out[URI_TEXT_SIZE], const struct uri *uri);
/* A socket of its kind that does not block; -1 with errno. */
int uri_socket(const struct uri *uri);

#endif
