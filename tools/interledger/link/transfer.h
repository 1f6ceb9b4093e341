/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Runs libcurl on the event loop, confined to one socket that is already
 * connected. libcurl is given that socket once and never another, so it cannot
 * repeat a request on a new connection, as it otherwise would.
 */
#ifndef XECHO_ILP_TRANSFER_H
#define XECHO_ILP_TRANSFER_H

#include <curl/curl.h>

#include "interledger/link/link_config.h"

/* Stands where libcurl wants an address to connect to. Nothing is sent there. */
#define TRANSFER_NO_ADDRESS "0.0.0.0"

/*
 * The caller sets the two callbacks, and zeroes the rest. Either callback may
 * destroy the transfer.
 */
struct transfer {
	void (*done)(struct transfer *transfer, CURLcode result);
	/* Optional. The peer closed, or sent something, between two requests. */
	void (*disturbed)(struct transfer *transfer);

	CURL *easy;
	bool spent; /* libcurl has finished with the socket */
	bool wanted_another; /* libcurl asked for a second socket */
	char error[CURL_ERROR_SIZE];

	/* Private. */
	const struct link_config *config;
	CURLM *multi;
	int fd;
	struct event *io, *timer;
	short wanted, watched;
	bool offered, running;
};

/* Call this once, before any thread starts. */
void transfer_library_init(void);

/*
 * Borrows @fd, which must be fresh from lib/dial.h: libcurl 7.88 calls connect()
 * on it again, and Linux allows that only once. Whether or not this succeeds,
 * transfer_destroy() must follow.
 */
bool transfer_init(struct transfer *transfer, struct event_base *base, int fd,
		   const struct link_config *config);
/* Does nothing to a zeroed transfer. The callbacks are not called. */
void transfer_destroy(struct transfer *transfer);

/* Performs what @easy is set to do. It may call done() before it returns. */
void transfer_start(struct transfer *transfer);

/* libcurl's words for a failure. They may quote the peer, but hold no token. */
const char *transfer_error(const struct transfer *transfer, CURLcode result);

#endif
