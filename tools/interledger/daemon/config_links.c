// SPDX-License-Identifier: GPL-2.0
/* The parent, peer and listen lines. */
#include <stdlib.h>
#include <string.h>

#include "lib/parse.h"
#include "interledger/daemon/config.h"

static bool holds_secret(const char *word)
{
	const char *url = strstr(word, "://");

	return url && strchr(url, '@');
}

static int refuse_secret(struct words *w)
{
	return error_set(
		w->err,
		"a URL with USER:TOKEN@ may stand only right after \"parent\" or \"proxy\"");
}

int config_check_urls(struct words *w)
{
	bool parent = w->count && keyword_is(w->word[0], "parent");
	bool account = parent || (w->count && keyword_is(w->word[0], "peer"));

	for (int i = 0; i < w->count; i++)
		if (holds_secret(w->word[i]) && !(parent && i == 1) &&
		    !(account && i > 2 && keyword_is(w->word[i - 1], "proxy")))
			return refuse_secret(w);
	return 0;
}

static int take_word(struct words *w, const char *what, char **value)
{
	const char *word;

	if (words_string(w, what, &word))
		return -1;
	if (*value)
		return error_set(w->err, "\"%s\" is given twice",
				 w->word[w->next - 2]);
	*value = xasprintf("%s", word);
	return 0;
}

static int take_file(struct words *w, char **value)
{
	return take_word(w, "a file name", value);
}

static int take_variable(struct words *w, char **value)
{
	return take_word(w, "the name of an environment variable", value);
}

static int take_http_url(struct words *w, struct url *url)
{
	const char *text;

	if (words_string(w, "a URL", &text) ||
	    url_parse(url, text, NULL, w->err))
		return -1;
	return url->btp ? words_reject(w, "an http:// or https:// URL") : 0;
}

static int take_callback(struct words *w, struct link_config *link)
{
	struct url url;

	if (take_http_url(w, &url))
		return -1;
	url_format(link->callback, &url);
	return 0;
}

static int refuse_cut_url(struct words *w)
{
	return error_set(w->err,
			 "a # in the URL begins a comment; write it as %%23");
}

static int take_proxy(struct words *w, struct proxy *proxy)
{
	const char *text;

	if (proxy_is_set(proxy))
		return error_set(w->err, "\"proxy\" is given twice");
	if (w->cut && w->next == w->count - 1)
		return refuse_cut_url(w);
	if (words_string(w, "a proxy's URL", &text))
		return -1;
	return proxy_parse(proxy, text, w->err);
}

static int parse_option(struct words *w, struct account_config *account)
{
	enum {
		TOKEN_FILE,
		TOKEN_ENV,
		REVERSE_FILE,
		REVERSE_ENV,
		CA_FILE,
		ASYNC,
		CALLBACK,
		PROXY,
		URL
	};
	const char *const names[] = {
		[TOKEN_FILE] = "token-file",
		[TOKEN_ENV] = "token-env",
		[REVERSE_FILE] = "reverse-token-file",
		[REVERSE_ENV] = "reverse-token-env",
		[CA_FILE] = "ca-file",
		[ASYNC] = "async",
		[CALLBACK] = "callback",
		[PROXY] = "proxy",
		[URL] = *account->name ? "url" : NULL,
		NULL,
	};

	/*
	 * config_check_urls() lets a secret pass after the word "proxy". If one
	 * stands here, that word was the value of another option, and
	 * words_choice() would quote the secret.
	 */
	if (holds_secret(w->word[w->next]))
		return refuse_secret(w);
	switch (words_choice(w, names)) {
	case TOKEN_FILE:
		return take_file(w, &account->token.file);
	case TOKEN_ENV:
		return take_variable(w, &account->token.variable);
	case REVERSE_FILE:
		return take_file(w, &account->reverse_token.file);
	case REVERSE_ENV:
		return take_variable(w, &account->reverse_token.variable);
	case CA_FILE:
		return take_file(w, &account->ca_file);
	case ASYNC:
		account->link.async = true;
		return 0;
	case CALLBACK:
		return take_callback(w, &account->link);
	case PROXY:
		return take_proxy(w, &account->link.proxy);
	case URL:
		return take_http_url(w, &account->link.url);
	default:
		return -1;
	}
}

static int source_count(const struct token_source *source)
{
	return !!source->file + !!source->variable;
}

static int parse_options(struct words *w, struct account_config *account)
{
	const struct link_config *link = &account->link;
	int tokens, reverse_tokens;

	account->line = w->line;
	while (words_peek(w))
		if (parse_option(w, account))
			return -1;
	tokens = source_count(&account->token) + token_is_set(&link->token);
	reverse_tokens = source_count(&account->reverse_token);

	if (tokens > 1 || reverse_tokens > 1)
		return error_set(w->err,
				 "a token is given in two ways; keep one");
	/* A BTP parent may ask for no token, but whoever calls us needs one. */
	if (!tokens && (*account->name || (!link->url.btp && !reverse_tokens)))
		return words_expected(w, "token-file or token-env");
	if ((link->url.btp || !*link->url.host) &&
	    (reverse_tokens || link->async))
		return error_set(
			w->err,
			"async and a reverse token need an http:// or https:// URL");
	if (*link->callback && !link->async)
		return error_set(w->err, "callback goes with async");
	if (proxy_is_set(&link->proxy) && !*link->url.host)
		return error_set(w->err, "proxy goes with url");
	if (account->ca_file && !link->url.tls)
		return error_set(
			w->err,
			"ca-file needs a URL with TLS: btp+wss:// or https://");
	return 0;
}

int config_parse_parent(struct words *w, void *ctx)
{
	struct config *config = ctx;
	struct link_config *link;
	const char *text;

	if (config->parent)
		return error_set(w->err,
				 "there is a parent already, on line %u",
				 config->parent->line);
	config->parent = xcalloc(1, sizeof(*config->parent));
	link = &config->parent->link;
	if (w->cut && w->count == 2)
		return refuse_cut_url(w);
	if (words_string(w, "a URL", &text) ||
	    url_parse(&link->url, text, &link->token, w->err))
		return -1;
	return parse_options(w, config->parent);
}

int config_parse_peer(struct words *w, void *ctx)
{
	struct config *config = ctx;
	struct account_config *peer;

	if (config->peer_count == PEERS_MAX)
		return error_set(w->err, "more than %d peers", PEERS_MAX);
	peer = config->peers[config->peer_count++] = xcalloc(1, sizeof(*peer));
	if (words_copy(w, "a peer name", peer->name, sizeof(peer->name)))
		return -1;
	if (!ilp_segment_valid(span_of(peer->name)))
		return words_reject(
			w, "a peer name of letters, digits, _ ~ and -");
	for (struct account_config **other = config->peers; *other != peer;
	     other++)
		if (!strcmp((*other)->name, peer->name))
			return error_set(w->err,
					 "peer %s is on line %u already",
					 peer->name, (*other)->line);
	return parse_options(w, peer);
}

int config_parse_listen(struct words *w, void *ctx)
{
	static const char *const names[] = { "cert", "key", "health-only",
					     NULL };
	struct config *config = ctx;
	struct listen_config *listener;
	const char *text;

	if (config->listener_count == LISTENERS_MAX)
		return error_set(w->err, "more than %d listeners",
				 LISTENERS_MAX);
	listener = &config->listeners[config->listener_count++];
	listener->line = w->line;
	if (words_string(w, "a URL such as btp+ws://:7768", &text) ||
	    url_parse_listener(&listener->url, text, w->err))
		return -1;
	while (words_peek(w)) {
		int i = words_choice(w, names);

		if (i == 2)
			listener->health_only = true;
		else if (i < 0 ||
			 take_file(w, i ? &listener->key : &listener->cert))
			return -1;
	}
	if (listener->health_only && listener->url.btp)
		return error_set(
			w->err, "health-only needs an http:// or https:// URL");
	if (listener->url.tls && !listener->cert)
		return words_expected(w, "\"cert FILE\" for TLS");
	if (!listener->url.tls && (listener->cert || listener->key))
		return error_set(
			w->err,
			"cert and key need a URL with TLS: btp+wss:// or https://");
	for (const struct listen_config *other = config->listeners;
	     other < listener; other++)
		if (other->url.port && other->url.port == listener->url.port &&
		    !strcmp(other->url.host, listener->url.host))
			return error_set(
				w->err,
				"this address and port are on line %u already",
				other->line);
	return 0;
}
