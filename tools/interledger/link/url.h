/* SPDX-License-Identifier: GPL-2.0 */
/*
 * btp+ws://, btp+wss://, http:// and https:// URLs. Since one may hold a token,
 * no error repeats any part of the text.
 */
#ifndef XECHO_ILP_URL_H
#define XECHO_ILP_URL_H

#include "lib/addr.h"
#include "interledger/link/token.h"

#define URL_USER_SIZE 256
#define URL_PATH_SIZE 1024
#define URL_AUTHORITY_SIZE (HOST_SIZE + 8)
#define URL_TEXT_SIZE (16 + URL_AUTHORITY_SIZE + URL_PATH_SIZE)

struct url {
	bool btp; /* else ILP over HTTP */
	bool tls;
	uint16_t port;
	char host[HOST_SIZE]; /* without brackets; empty in a zeroed URL */
	char user[URL_USER_SIZE];
	char path[URL_PATH_SIZE]; /* with the query */
};

/*
 * Sets @token if the URL holds one. If @token is NULL, a URL with USER:TOKEN@
 * is an error.
 */
int url_parse(struct url *url, const char *text, struct token *token,
	      struct error *err);

/* The host is an IP address, 127.0.0.1 if left out; port 0 is any port. */
int url_parse_listener(struct url *url, const char *text, struct error *err);

/* HOST:PORT, as in a Host header. These return @out. */
char *url_authority(char out[URL_AUTHORITY_SIZE], const struct url *url);
/* SCHEME://HOST:PORT, which is what a message may show. */
char *url_origin(char out[URL_TEXT_SIZE], const struct url *url);
/* The origin and the path. */
char *url_format(char out[URL_TEXT_SIZE], const struct url *url);

bool url_same_origin(const struct url *a, const struct url *b);
bool url_equal(const struct url *a, const struct url *b);

/* Whether a listener's host is one address that a peer could be told. */
bool url_is_specific(const struct url *url);

#endif
