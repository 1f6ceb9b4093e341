/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where a face leads: udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH. As in
 * NFD, udp4, udp6, tcp4 and tcp6 choose the IP version too.
 */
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
	int family; /* for looking up a host name, or AF_UNSPEC */
	/* @len is 0 until the address is known. */
	union {
		struct sockaddr sa;
		union ip_addr ip;
		struct sockaddr_un un;
	};
	socklen_t len;
};

/* Takes one word. Without a port in it, @uri gets @default_port. */
int words_uri(struct words *w, uint16_t default_port, struct uri *uri);
/* Fills in the address, unless the host is a name. Never blocks. 0 or -1. */
int uri_take_address(struct uri *uri, struct error *err);
/* Sets the address of @uri to @addr, but keeps the port of @uri. */
void uri_set_address(struct uri *uri, const union ip_addr *addr);
struct uri uri_of_address(enum transport transport, const union ip_addr *addr);
/* The address that a socket is bound to; for -1, one of zeros. */
struct uri uri_of_socket(enum transport transport, int fd);
/* Compares the URIs as written, not the addresses that they resolve to. */
bool uri_equal(const struct uri *a, const struct uri *b);
char *uri_format(char out[URI_TEXT_SIZE], const struct uri *uri);
/* As NFD writes it, with the IP version in the scheme. */
char *uri_format_canonical(char out[URI_TEXT_SIZE], const struct uri *uri);
/* Returns a non-blocking socket of the type @uri needs, or -1 with errno. */
int uri_socket(const struct uri *uri);

#endif
