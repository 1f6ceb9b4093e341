/* SPDX-License-Identifier: GPL-2.0 */
/* The URL of a proxy. Since it may hold a password, no error repeats it. */
#ifndef XECHO_ILP_PROXY_H
#define XECHO_ILP_PROXY_H

#include "lib/addr.h"

/* SOCKS allows no longer user name or password. */
#define PROXY_WORD_SIZE 256

/* A zeroed struct means that there is no proxy. */
struct proxy {
	char host[HOST_SIZE];
	char user[PROXY_WORD_SIZE], password[PROXY_WORD_SIZE];
	uint16_t port;
	bool socks;
};

/* http:// or socks5h://, and then [USER:PASSWORD@]HOST[:PORT]. */
int proxy_parse(struct proxy *proxy, const char *text, struct error *err);
bool proxy_equal(const struct proxy *a, const struct proxy *b);

static inline bool proxy_is_set(const struct proxy *proxy)
{
	return proxy->host[0];
}

#endif
