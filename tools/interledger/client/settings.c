// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "interledger/link/tls.h"
#include "lib/parse.h"
#include "interledger/client/settings.h"

#define TOKEN_VARIABLE "ILPING_TOKEN"
#define REVERSE_TOKEN_VARIABLE "ILPING_REVERSE_TOKEN"
#define NOT_GIVEN UINT64_MAX

struct settings settings = { .max_spend = NOT_GIVEN };

static struct {
	const char *via, *token_file, *ca_file, *proxy, *asset;
	const char *listen, *reverse_token_file, *cert, *key, *callback;
} given;

/* Each URL in argv that had user information, and a copy that still has. */
static struct hidden {
	const char *word;
	char *copy;
} * hidden;

/* clang-format off */
const struct opt settings_options[] = {
	OPT_STRING(0, "via", "URL", &given.via,
		"the connector or peer to send through (required)"),
	OPT_FLAG('u', "unidirectional", &settings.unidirectional,
		"ask for a Fulfill only, with no pong"),
	OPT_UINT(0, "amount", "UNITS", &settings.amount, 0, INT64_MAX,
		"money in each ping, in the smallest unit (default 0)"),
	OPT_UINT(0, "max-spend", "UNITS", &settings.max_spend, 0, INT64_MAX,
		"stop before the run could pay more than this"),
	OPT_STRING(0, "address", "ADDRESS", &settings.address,
		"our ILP address, instead of asking by ILDCP"),
	OPT_STRING(0, "asset", "CODE:SCALE", &given.asset,
		"with --address: how to show amounts, like XRP:9"),
	OPT_STRING(0, "token-file", "FILE", &given.token_file,
		"read the token from FILE"),
	OPT_STRING(0, "ca-file", "FILE", &given.ca_file,
		"trust these certificates, not the system's"),
	OPT_STRING(0, "proxy", "URL", &given.proxy,
		"connect through this http:// or socks5h:// proxy"),
	OPT_STRING(0, "listen", "URL", &given.listen,
		"HTTP: where the peer sends pongs, like http://:7771"),
	OPT_STRING(0, "reverse-token-file", "FILE", &given.reverse_token_file,
		"HTTP: the token that the peer shows, if not ours"),
	OPT_STRING(0, "cert", "FILE", &given.cert,
		"HTTP: the certificate for --listen https://"),
	OPT_STRING(0, "key", "FILE", &given.key,
		"HTTP: its private key, if in a file of its own"),
	OPT_FLAG(0, "async", &settings.link.async,
		"HTTP: use the asynchronous form"),
	OPT_STRING(0, "callback", "URL", &given.callback,
		"with --async: our URL as the peer sees it"),
	{},
};
/* clang-format on */

void settings_hide_tokens(int argc, char **argv)
{
	struct hidden *next = hidden = xcalloc(argc + 1, sizeof(*hidden));

	for (int i = 1; i < argc; i++) {
		char *start = strstr(argv[i], "://");
		char *end = start ? strrchr(start, '@') : NULL;

		if (!end)
			continue;
		*next++ = (struct hidden){ argv[i], xasprintf("%s", argv[i]) };
		start += strlen("://");
		memset(start, '*', end - start);
	}
}

/* @value is a word of argv, or the part of one that follows "=". */
static const char *unhide(const char *value)
{
	const char *end = strchr(value, '\0');

	for (const struct hidden *h = hidden; h->word; h++)
		if (strchr(h->word, '\0') == end)
			return h->copy + (value - h->word);
	return value;
}

static void forget_hidden(void)
{
	for (struct hidden *h = hidden; h->word; h++) {
		explicit_bzero(h->copy, strlen(h->copy));
		free(h->copy);
	}
	free(hidden);
}

static void check_address(const char *what, const char *address)
{
	if (!ilp_address_valid(span_of(address)))
		usage_error(
			"%s \"%.80s\" is not an ILP address: a scheme such as g or test, then segments of letters, digits, _ ~ and -, joined by dots, up to %d characters",
			what, address, ILP_ADDRESS_MAX);
}

static void read_asset(void)
{
	const char *colon = strrchr(given.asset, ':');
	uint64_t scale;

	if (!settings.address)
		usage_error(
			"--asset goes with --address; otherwise ILDCP tells the asset");
	if (!colon || colon == given.asset ||
	    colon - given.asset > ILDCP_CODE_MAX ||
	    !parse_uint(colon + 1, 0, UINT8_MAX, &scale))
		usage_error(
			"--asset: expected a code and a scale from 0 to 255, like XRP:9");
	memcpy(settings.asset.code, given.asset, colon - given.asset);
	settings.asset.scale = scale;
}

static void check_money(const struct client *c)
{
	if (settings.max_spend == NOT_GIVEN) {
		if (settings.amount && !c->opt.count)
			usage_error(
				"with --amount, a run without -c needs --max-spend");
		settings.max_spend = INT64_MAX;
	}
	if (settings.amount > settings.max_spend)
		usage_error(
			"--amount is more than --max-spend, so no ping could be sent");
}

static void read_token(struct token *token, const char *file,
		       const char *variable)
{
	struct error err;

	if (file ? token_from_file(token, file, &err) :
		   getenv(variable) && token_from_env(token, variable, &err))
		die("%s", err.text);
}

static void read_link(const struct client *c)
{
	struct link_config *link = &settings.link;
	struct error err;

	if (!given.via)
		usage_error(
			"--via is required: the URL of a connector, like btp+ws://USER:TOKEN@HOST:PORT");
	if (url_parse(&link->url, unhide(given.via), &link->token, &err))
		usage_error("--via: %s", err.text);
	if (!token_is_set(&link->token))
		read_token(&link->token, given.token_file, TOKEN_VARIABLE);
	else if (given.token_file)
		usage_error(
			"there is a token in --via and in --token-file; give one");

	if (given.proxy && proxy_parse(&link->proxy, unhide(given.proxy), &err))
		usage_error("--proxy: %s", err.text);
	link->reverse_token = &settings.reverse_token;
	link->family = c->opt.family;
	if (given.ca_file && !link->url.tls)
		usage_error(
			"--ca-file needs TLS: use btp+wss:// or https:// in --via");
	if (link->url.tls) {
		link->tls = tls_client_new(given.ca_file, &err);
		if (!link->tls)
			die("%s", err.text);
	}
}

static void read_callback(void)
{
	struct error err;
	struct url url;

	if (!settings.link.async)
		usage_error("--callback goes with --async");
	if (url_parse(&url, given.callback, NULL, &err))
		usage_error("--callback: %s", err.text);
	if (url.btp)
		usage_error("--callback must begin with http:// or https://");
	url_format(settings.link.callback, &url);
}

static void read_listener(void)
{
	struct url *url = &settings.listen;
	struct error err;

	if (url_parse_listener(url, given.listen, &err))
		usage_error("--listen: %s", err.text);
	if (url->btp)
		usage_error("--listen must begin with http:// or https://");
	if (url->tls ? !given.cert : given.cert || given.key)
		usage_error("--listen https:// and --cert go together");
	if (given.callback)
		read_callback();
	else if (settings.link.async && !url_is_specific(url))
		usage_error(
			"--listen names no one address; give the peer our URL with --callback");

	settings.reverse_token = settings.link.token;
	read_token(&settings.reverse_token, given.reverse_token_file,
		   REVERSE_TOKEN_VARIABLE);
	if (!token_is_set(&settings.reverse_token))
		usage_error(
			"--listen needs a token for the peer to show: use --token-file or --reverse-token-file");
	if (url->tls) {
		settings.listen_tls = tls_server_new(given.cert,
						     given.key ?: given.cert,
						     &err);
		if (!settings.listen_tls)
			die("%s", err.text);
	}
}

static void check_transport(void)
{
	bool needs_listener = settings.link.async || given.callback ||
			      given.cert || given.key ||
			      given.reverse_token_file;

	if (settings.link.url.btp) {
		if (given.listen || needs_listener)
			usage_error(
				"--listen, --async and their options are for HTTP; BTP carries both directions on one connection");
	} else if (given.listen) {
		read_listener();
	} else if (needs_listener) {
		usage_error(
			"--async, --callback, --cert, --key and --reverse-token-file need --listen");
	} else if (!settings.unidirectional) {
		usage_error(
			"over HTTP the pong is a request to us: add --listen with the URL that the peer has for us, or use --unidirectional");
	}
}

void settings_complete(struct client *c)
{
	if (words_string(&c->args, "a destination ILP address",
			 &settings.destination) ||
	    words_end(&c->args))
		usage_error("%s", c->err.text);
	check_address("the destination", settings.destination);
	if (settings.address)
		check_address("--address", settings.address);
	if (given.asset)
		read_asset();
	check_money(c);
	read_link(c);
	check_transport();
	forget_hidden();
}

void settings_free(void)
{
	SSL_CTX_free(settings.link.tls);
	SSL_CTX_free(settings.listen_tls);
}
