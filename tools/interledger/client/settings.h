/* SPDX-License-Identifier: GPL-2.0 */
/* ilping's command line, checked and with its files read. */
#ifndef ILPING_SETTINGS_H
#define ILPING_SETTINGS_H

#include "interledger/link/link_config.h"
#include "interledger/wire/ildcp.h"
#include "lib/client/client.h"

/*
 * The length of the random segment, with its dot, that ends the return address.
 */
#define RUN_SUFFIX_LEN 17

struct settings {
	const char *destination;
	bool unidirectional;
	uint64_t amount, max_spend;
	const char *address; /* NULL: ask by ILDCP */
	struct ilp_asset asset; /* with an empty code, unknown */
	struct link_config link;
	struct url listen; /* zeroed without --listen */
	SSL_CTX *listen_tls;
	struct token reverse_token;
};

extern struct settings settings;
extern const struct opt settings_options[];

/*
 * Call this first. It blots tokens out of @argv, so that neither ps nor an
 * error message shows them.
 */
void settings_hide_tokens(int argc, char **argv);
/* After client_new(). Exits if something is wrong. */
void settings_complete(struct client *c);
void settings_free(void);

#endif
