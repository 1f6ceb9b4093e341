// SPDX-License-Identifier: GPL-2.0
/* The lines that set policy, and the checks of a configuration as a whole. */
#include <openssl/ssl.h>
#include <stdlib.h>
#include <string.h>

#include "lib/parse.h"
#include "interledger/daemon/config.h"

#define RATE_MAX 10000000
#define PENDING_MAX 1000000
#define CONNECTIONS_MAX 16384
/* Room for a ping with the longest destination and return address. */
#define MESSAGE_MIN 4096
#define HOUR (3600 * SEC)

struct config *config_new(void)
{
	struct config *config = xcalloc(1, sizeof(*config));

	config->max_amount = 1000000;
	config->per_peer = 1000;
	config->per_return = 100;
	config->expiry_margin = 500 * MSEC;
	config->expiry_max = 30 * SEC;
	config->pending_max = 10000;
	config->limits = (struct link_limits)LINK_DEFAULT_LIMITS;
	return config;
}

static void account_free(struct account_config *account)
{
	if (!account)
		return;
	SSL_CTX_free(account->link.tls);
	free(account->token.file);
	free(account->token.variable);
	free(account->reverse_token.file);
	free(account->reverse_token.variable);
	free(account->ca_file);
	explicit_bzero(account, sizeof(*account));
	free(account);
}

void config_free(void *arg)
{
	struct config *config = arg;

	account_free(config->parent);
	for (size_t i = 0; i < config->peer_count; i++)
		account_free(config->peers[i]);
	for (size_t i = 0; i < config->listener_count; i++) {
		SSL_CTX_free(config->listeners[i].tls);
		free(config->listeners[i].cert);
		free(config->listeners[i].key);
	}
	for (size_t i = 0; i < config->rule_count; i++)
		free(config->rules[i].prefix);
	free(config);
}

static int parse_address(struct words *w, void *ctx)
{
	struct ildcp_info *self = &((struct config *)ctx)->self;

	if (words_copy(w, "an ILP address", self->address,
		       sizeof(self->address)))
		return -1;
	if (!ilp_address_valid(span_of(self->address)))
		return words_reject(
			w,
			"an ILP address such as g.example.ping (the scheme in lower case)");
	return 0;
}

static int parse_asset(struct words *w, void *ctx)
{
	struct ilp_asset *asset = &((struct config *)ctx)->self.asset;
	uint32_t scale;

	if (words_copy(w, "an asset code", asset->code, sizeof(asset->code)) ||
	    words_u32(w, "a scale", 0, UINT8_MAX, &scale))
		return -1;
	asset->scale = scale;
	return 0;
}

static int parse_allow(struct words *w, void *ctx)
{
	struct config *config = ctx;
	struct return_rule *rule = config->rules;
	const char *prefix = "";

	if (words_expect(w, "return"))
		return -1;
	if (!words_accept(w, "any")) {
		if (words_string(w, "an address prefix or \"any\"", &prefix))
			return -1;
		if (!ilp_prefix_valid(span_of(prefix)))
			return words_reject(
				w,
				"\"any\" or an address prefix such as g.example (no last dot, the scheme in lower case)");
	}
	while (rule < config->rules + config->rule_count &&
	       strcmp(rule->prefix, prefix))
		rule++;
	if (rule == config->rules + RETURN_RULES_MAX)
		return error_set(w->err, "more than %d return prefixes",
				 RETURN_RULES_MAX);
	if (!rule->prefix) {
		rule->prefix = xasprintf("%s", prefix);
		config->rule_count++;
	}
	rule->per_second = 0;
	if (words_accept(w, "rate"))
		return words_u32(w, "pongs a second", 1, RATE_MAX,
				 &rule->per_second);
	return 0;
}

static int parse_rate(struct words *w, void *ctx)
{
	static const char *const names[] = { "per-peer", "per-return", "off",
					     NULL };
	struct config *config = ctx;
	uint32_t *rates[] = { &config->per_peer, &config->per_return };

	do {
		int i = words_choice(w, names);

		if (i == ARRAY_SIZE(rates))
			config->per_peer = config->per_return = 0;
		else if (i < 0 || words_u32(w, "packets a second", 1, RATE_MAX,
					    rates[i]))
			return -1;
	} while (words_peek(w));
	return 0;
}

static int parse_amount(struct words *w, void *ctx)
{
	static const char *const names[] = { "min", "max", NULL };
	struct config *config = ctx;
	uint64_t *amounts[] = { &config->min_amount, &config->max_amount };

	do {
		int i = words_choice(w, names);

		if (i < 0 || words_uint(w, "a whole number of units", 0,
					UINT64_MAX, amounts[i]))
			return -1;
	} while (words_peek(w));
	return 0;
}

/*
 * Parses one or more pairs of NAME TIME. The time for @names[i] goes to
 * @times[i].
 */
static int parse_times(struct words *w, const char *const *names,
		       int64_t **times)
{
	do {
		int i = words_choice(w, names);

		if (i < 0 || words_duration(w, "a time", MSEC, HOUR, times[i]))
			return -1;
	} while (words_peek(w));
	return 0;
}

static int parse_expiry(struct words *w, void *ctx)
{
	static const char *const names[] = { "margin", "max", NULL };
	struct config *config = ctx;
	int64_t *times[] = { &config->expiry_margin, &config->expiry_max };

	return parse_times(w, names, times);
}

static int parse_timeout(struct words *w, void *ctx)
{
	static const char *const names[] = { "setup", "idle", NULL };
	struct link_limits *limits = &((struct config *)ctx)->limits;
	int64_t *times[] = { &limits->setup_time, &limits->idle_time };

	return parse_times(w, names, times);
}

static int parse_limit(struct words *w, void *ctx)
{
	static const char *const names[] = { "pending", "connections",
					     "message-size", NULL };
	struct config *config = ctx;
	const struct {
		uint32_t *value, min, max;
	} limits[] = {
		{ &config->pending_max, 1, PENDING_MAX },
		{ &config->limits.connections, 1, CONNECTIONS_MAX },
		{ &config->limits.message_size, MESSAGE_MIN, MESSAGE_MAX },
	};

	do {
		int i = words_choice(w, names);

		if (i < 0 || words_u32(w, "a number", limits[i].min,
				       limits[i].max, limits[i].value))
			return -1;
	} while (words_peek(w));
	return 0;
}

int config_line(struct words *w, void *config)
{
	static const struct keyword keywords[] = {
		{ "address", parse_address },
		{ "allow", parse_allow },
		{ "amount", parse_amount },
		{ "asset", parse_asset },
		{ "expiry", parse_expiry },
		{ "limit", parse_limit },
		{ "listen", config_parse_listen },
		{ "parent", config_parse_parent },
		{ "peer", config_parse_peer },
		{ "rate", parse_rate },
		{ "timeout", parse_timeout },
		{},
	};

	if (config_check_urls(w))
		return -1;
	return words_dispatch(w, keywords, config);
}

static struct rate per_second(uint32_t count)
{
	return count ? rate_make(count, SEC, count) : (struct rate){};
}

static const struct url *http_listener(const struct config *config)
{
	for (size_t i = 0; i < config->listener_count; i++)
		if (!config->listeners[i].url.btp &&
		    !config->listeners[i].health_only)
			return &config->listeners[i].url;
	return NULL;
}

static const char *complete_account(const struct config *config,
				    struct account_config *account)
{
	const struct url *listener = http_listener(config);
	struct link_config *link = &account->link;

	if (!*link->url.host || link->url.btp)
		return NULL;
	if (!listener)
		return "over HTTP it sends its packets to us: add a line like \"listen http://:7771\"";
	if (!link->async || *link->callback)
		return NULL;
	if (!url_is_specific(listener) || !listener->port)
		return "the listener names no one address and port; add \"callback URL\" to this line";
	url_format(link->callback, listener);
	return NULL;
}

static const char *inconsistency(const struct config *config)
{
	bool has_address = *config->self.address, listens = false;

	for (size_t i = 0; i < config->listener_count; i++)
		listens |= !config->listeners[i].health_only;
	if (!config->parent && !listens)
		return "nothing to serve: add a \"parent\" or a \"listen\" line";
	if (!config->parent && !has_address)
		return "with no parent to ask, an \"address\" line is needed";
	if (!has_address && *config->self.asset.code)
		return "\"asset\" goes with \"address\"; otherwise the parent tells both";
	if (config->peer_count && !listens)
		return "peers need a \"listen\" line";
	if (!config->peer_count && listens &&
	    (!config->parent || config->parent->link.url.btp))
		return "nobody could log in: add a line like \"peer NAME token-file FILE\"";
	if (config->min_amount > config->max_amount)
		return "\"amount min\" is above \"amount max\"; raise the maximum";
	return NULL;
}

int config_complete(struct config *config, const char *name, struct error *err)
{
	const char *why = inconsistency(config);

	if (why)
		return error_set(err, "%s: %s", name, why);
	for (size_t i = 0; i <= config->peer_count; i++) {
		struct account_config *account = i ? config->peers[i - 1] :
						     config->parent;

		why = account ? complete_account(config, account) : NULL;
		if (why)
			return error_set(err, "%s:%u: %s", name, account->line,
					 why);
	}
	/* ISO 4217's code for "no currency". */
	if (!*config->self.asset.code)
		strcpy(config->self.asset.code, "XXX");
	config->peer_rate = per_second(config->per_peer);
	for (size_t i = 0; i < config->rule_count; i++)
		config->rules[i].rate = per_second(
			config->rules[i].per_second ?: config->per_return);
	return 0;
}
