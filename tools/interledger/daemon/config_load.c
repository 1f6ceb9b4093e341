// SPDX-License-Identifier: GPL-2.0
/* Reads the configuration file, and the tokens and certificates it names. */
#include <stdlib.h>
#include <string.h>

#include "interledger/link/tls.h"
#include "lib/config.h"
#include "interledger/daemon/config.h"

#define DEFAULT_PATH "/etc/xecho/ilpingd.conf"

/* A relative name means the same whichever folder the daemon starts in. */
static void anchor(char **file, const char *config_path)
{
	const char *slash = strrchr(config_path, '/');
	char *relative = *file;

	if (!relative || *relative == '/' || !slash)
		return;
	*file = xasprintf("%.*s/%s", (int)(slash - config_path), config_path,
			  relative);
	free(relative);
}

/* Leaves @token alone if @source names none. */
static int load_token(struct token *token, struct token_source *source,
		      const char *path, struct error *err)
{
	anchor(&source->file, path);
	if (source->file)
		return token_from_file(token, source->file, err);
	return source->variable ? token_from_env(token, source->variable, err) :
				  0;
}

static int load_account(struct account_config *account, const char *path,
			struct error *err)
{
	struct link_config *link = &account->link;
	/*
	 * token-file and token-env give the token that a child shows its
	 * parent. For a peer we are the parent.
	 */
	struct token *upward = *account->name ? &account->incoming :
						&link->token;
	struct token *downward = *account->name ? &link->token :
						  &account->incoming;

	if (load_token(upward, &account->token, path, err))
		return -1;
	/*
	 * Over HTTP the same token serves both directions by default. A BTP
	 * parent never calls us, so its token must not be accepted here.
	 */
	if (!link->url.btp)
		*downward = *upward;
	if (load_token(downward, &account->reverse_token, path, err))
		return -1;
	if (!link->url.tls)
		return 0;
	anchor(&account->ca_file, path);
	link->tls = tls_client_new(account->ca_file, err);
	return link->tls ? 0 : -1;
}

static int load_listener(struct listen_config *listener, const char *path,
			 struct error *err)
{
	if (!listener->url.tls)
		return 0;
	anchor(&listener->cert, path);
	anchor(&listener->key, path);
	listener->tls = tls_server_new(listener->cert,
				       listener->key ?: listener->cert, err);
	return listener->tls ? 0 : -1;
}

/* Over HTTP the token is all that tells one caller from another. */
static int check_unique(const struct config *config, size_t index,
			struct error *err)
{
	const struct token_hash *hash = &config->peers[index]->incoming.hash;

	for (size_t i = 0; i <= index; i++) {
		const struct account_config *other = i ? config->peers[i - 1] :
							 config->parent;

		if (other && token_matches(&other->incoming, hash))
			return error_set(
				err,
				"line %u has the same token; each peer needs its own",
				other->line);
	}
	return 0;
}

static int at_line(const char *path, unsigned int line, struct error *err)
{
	return error_set(err, "%s:%u: %s", path, line, err->text);
}

static int load_files(struct config *config, const char *path,
		      struct error *err)
{
	if (config->parent && load_account(config->parent, path, err))
		return at_line(path, config->parent->line, err);
	for (size_t i = 0; i < config->peer_count; i++)
		if (load_account(config->peers[i], path, err) ||
		    check_unique(config, i, err))
			return at_line(path, config->peers[i]->line, err);
	for (size_t i = 0; i < config->listener_count; i++)
		if (load_listener(&config->listeners[i], path, err))
			return at_line(path, config->listeners[i].line, err);
	return 0;
}

void *config_load(const char *path, struct error *err)
{
	struct config *config = config_new();

	path = path ?: DEFAULT_PATH;
	if (!config_read(path, config_line, config, err) &&
	    !config_complete(config, path, err) &&
	    !load_files(config, path, err))
		return config;
	config_free(config);
	return NULL;
}
