/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ilpingd's configuration, in two steps: the lines are parsed, which touches
 * nothing outside, and then the tokens and certificates that they name are read.
 */
#ifndef ILPINGD_CONFIG_H
#define ILPINGD_CONFIG_H

#include "interledger/link/link_config.h"
#include "interledger/wire/ildcp.h"
#include "lib/bucket.h"
#include "lib/words.h"

#define LISTENERS_MAX 16
#define PEERS_MAX 1024
#define RETURN_RULES_MAX 1024
#define PEER_NAME_SIZE 64

/* At most one of them is set. */
struct token_source {
	char *file, *variable;
};

/* A peer, or the parent. */
struct account_config {
	char name[PEER_NAME_SIZE]; /* empty for the parent */
	struct link_config link;
	struct token incoming; /* the token that the account shows us */
	unsigned int line;
	struct token_source token, reverse_token;
	char *ca_file;
};

struct listen_config {
	struct url url;
	SSL_CTX *tls;
	unsigned int line;
	char *cert, *key;
	bool health_only;
};

struct return_rule {
	char *prefix; /* empty for any */
	uint32_t per_second; /* 0: as "rate per-return" says */
	struct rate rate;
	struct bucket bucket;
};

struct config {
	struct ildcp_info self; /* with no address, the parent tells us */
	struct account_config *parent, *peers[PEERS_MAX];
	size_t peer_count;
	struct listen_config listeners[LISTENERS_MAX];
	size_t listener_count;
	struct return_rule rules[RETURN_RULES_MAX];
	size_t rule_count;
	uint64_t min_amount, max_amount;
	uint32_t per_peer, per_return; /* packets a second; 0 is no limit */
	struct rate peer_rate;
	int64_t expiry_margin, expiry_max;
	uint32_t pending_max;
	struct link_limits limits;
};

struct config *config_new(void);
void config_free(void *arg);

/* For config_read(), with a struct config. */
int config_line(struct words *w, void *config);
/* After the last line. @name is for messages. */
int config_complete(struct config *config, const char *name, struct error *err);

/*
 * Parses and completes @path, and reads the files that it names. Returns NULL
 * with @err on failure.
 */
void *config_load(const char *path, struct error *err);

/* Refuses a line in which an error could come to quote a token or a password. */
int config_check_urls(struct words *w);

/* The lines that describe links; for config_line(). */
int config_parse_parent(struct words *w, void *ctx);
int config_parse_peer(struct words *w, void *ctx);
int config_parse_listen(struct words *w, void *ctx);

#endif
