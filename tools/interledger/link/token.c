// SPDX-License-Identifier: GPL-2.0
#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>

#include "lib/config.h"
#include "lib/sha256.h"
#include "interledger/link/token.h"

int token_set(struct token *token, struct span text, struct error *err)
{
	if (!text.len)
		return error_set(err, "the token is empty");
	if (text.len > TOKEN_MAX)
		return error_set(err, "the token is longer than %d bytes",
				 TOKEN_MAX);
	/* It has to fit in an HTTP header. */
	for (size_t i = 0; i < text.len; i++)
		if (text.data[i] < ' ' || text.data[i] == 0x7f)
			return error_set(
				err,
				"the token holds a control character, such as a line end");
	memcpy(token->text, text.data, text.len);
	token->text[text.len] = '\0';
	token->hash = token_hash(text);
	return 0;
}

int token_from_file(struct token *token, const char *path, struct error *err)
{
	char text[TOKEN_MAX + 1];
	int ret = config_read_secret(path, text, sizeof(text), err);

	if (!ret && token_set(token, span_of(text), err))
		ret = error_set(err, "%s: %s", path, err->text);
	explicit_bzero(text, sizeof(text));
	return ret;
}

int token_from_env(struct token *token, const char *name, struct error *err)
{
	const char *text = getenv(name);

	/* @name is not shown: it may be the token, put there by mistake. */
	if (!text)
		return error_set(err,
				 "the token's environment variable is not set");
	if (token_set(token, span_of(text), err))
		return error_set(err, "%s: %s", name, err->text);
	return 0;
}

struct token_hash token_hash(struct span text)
{
	struct token_hash hash;

	sha256(text, hash.bytes);
	return hash;
}

bool token_matches(const struct token *token, const struct token_hash *hash)
{
	return token_is_set(token) &&
	       !CRYPTO_memcmp(&token->hash, hash, sizeof(*hash));
}

void token_redact(const struct token *token, char *text, size_t len)
{
	size_t width = strlen(token->text);
	char *end = text + len;

	while (width && (text = memmem(text, end - text, token->text, width))) {
		memset(text, '*', width);
		text += width;
	}
}
