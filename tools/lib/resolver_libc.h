/* SPDX-License-Identifier: GPL-2.0 */
/* Lookups through the C library, for sources of names that libevent lacks. */
#ifndef XECHO_LIB_RESOLVER_LIBC_H
#define XECHO_LIB_RESOLVER_LIBC_H

#include "lib/resolver.h"

/* Copies addresses to @result from a list made by libevent or the C library. */
void resolution_fill(struct resolution *result, const struct addrinfo *list);

/* Whether nsswitch.conf has a source of hosts besides files and DNS. */
bool libc_knows_more_names(void);

/*
 * Calls getaddrinfo() in a thread. Returns a socket that delivers one struct
 * resolution, or -1. Closing the socket abandons the lookup.
 */
int libc_lookup(const char *host, int family);

#endif
