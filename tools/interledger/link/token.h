/* SPDX-License-Identifier: GPL-2.0 */
/* Shared secrets. No message made here holds one, or any part of one. */
#ifndef XECHO_ILP_TOKEN_H
#define XECHO_ILP_TOKEN_H

#include "interledger/wire/packet.h"
#include "lib/util.h"

#define TOKEN_MAX 4096

/* Comparing hashes takes the same time whatever the lengths of the tokens. */
struct token_hash {
	uint8_t bytes[ILP_HASH_LEN];
};

/* A zeroed struct means that there is no token, and matches nothing. */
struct token {
	char text[TOKEN_MAX + 1];
	struct token_hash hash;
};

int token_set(struct token *token, struct span text, struct error *err);
int token_from_file(struct token *token, const char *path, struct error *err);
int token_from_env(struct token *token, const char *name, struct error *err);

static inline bool token_is_set(const struct token *token)
{
	return token->text[0];
}

struct token_hash token_hash(struct span text);
bool token_matches(const struct token *token, const struct token_hash *hash);

/* Blots the token out of @text, which came from a peer that may quote it. */
void token_redact(const struct token *token, char *text, size_t len);

#endif
