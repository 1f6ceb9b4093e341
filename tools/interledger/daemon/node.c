// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "interledger/link/btp_link.h"
#include "interledger/link/http_link.h"
#include "lib/log.h"
#include "interledger/daemon/node.h"

#define RECONNECT_PAUSE_MAX (30 * SEC)

static struct {
	struct ildcp_info self;
	struct link_limits limits;
	struct resolver *resolver;
	struct gate gate;
	struct link_handler peer_handler;
	struct server *servers[LISTENERS_MAX];
	struct account *parent, *peers[PEERS_MAX];
	size_t peer_count;
	struct uplink uplink;
} node;

const struct ildcp_info *node_self(void)
{
	return &node.self;
}

const struct uplink *node_uplink(void)
{
	return node.parent ? &node.uplink : NULL;
}

const char *account_name(const struct account *account)
{
	return *account->name ? account->name : "the parent";
}

struct account *node_route(struct span destination)
{
	struct span self = span_of(node.self.address);
	struct span child = ilp_address_child(destination, self);

	if (!ilp_address_routable(destination))
		return NULL;
	/*
	 * An address under our own never goes to the parent, which would only
	 * send it back.
	 */
	if (!ilp_address_under(destination, self))
		return node.parent;
	for (size_t i = 0; i < node.peer_count; i++)
		if (span_is(child, node.peers[i]->name))
			return node.peers[i];
	return NULL;
}

struct link *account_link(struct account *account, struct link *arrival)
{
	struct link *http = *account->link_config.url.host ? account->http :
							     NULL;

	if (account == node.parent)
		return node.uplink.link;
	/* Several runs of ilping may share an account; each wants its own pong. */
	if (arrival->owner == account && (http || arrival != account->http))
		return arrival;
	return LIST_FIRST(&account->btp) ?: http;
}

/* Looks at every peer, so that the time taken does not tell which it was. */
static struct account *peer_with(const struct token_hash *token)
{
	struct account *found = NULL;

	for (size_t i = 0; i < node.peer_count; i++)
		if (token_matches(&node.peers[i]->incoming, token))
			found = node.peers[i];
	return found;
}

static struct link *http_link_for(const struct token_hash *token)
{
	struct account *peer = peer_with(token);

	if (node.parent && token_matches(&node.parent->incoming, token))
		return node.uplink.link;
	return peer ? peer->http : NULL;
}

static const struct token *btp_login(struct link *link, struct span user,
				     const struct token_hash *token)
{
	struct account *peer = peer_with(token);

	if (!peer || (user.len && !span_is(user, peer->name)))
		return NULL;
	link->owner = peer;
	link->handler = &node.peer_handler;
	return &peer->incoming;
}

static void refused(const char *remote, const char *why)
{
	log_limited("refused %s: %s", remote, why);
}

static void peer_up(struct link *link)
{
	struct account *peer = link->owner;

	LIST_INSERT_HEAD(&peer->btp, link, siblings);
	log_limited("peer %s connected", peer->name);
}

static void peer_down(struct link *link, const struct failure *failure)
{
	struct account *peer = link->owner;

	log_limited("peer %s disconnected: %s", peer->name, failure->why.text);
	LIST_REMOVE(link, siblings);
	link_free(link, failure);
}

static void parent_up(const struct ildcp_info *info)
{
	char url[URL_TEXT_SIZE];

	if (info)
		node.self = *info;
	log_info("parent %s: our address is %s",
		 url_origin(url, &node.parent->link_config.url),
		 node.self.address);
}

static void parent_down(const struct failure *failure, int64_t pause)
{
	char url[URL_TEXT_SIZE];

	log_warning("parent %s: %s; next attempt in %.1f s",
		    url_origin(url, &node.parent->link_config.url),
		    failure->why.text, (double)pause / SEC);
}

static bool account_is(const struct account *account,
		       const struct account_config *config)
{
	const struct link_config *have = &account->link_config,
				 *want = &config->link;

	return !strcmp(account->name, config->name) &&
	       url_equal(&have->url, &want->url) &&
	       proxy_equal(&have->proxy, &want->proxy) &&
	       have->async == want->async &&
	       !strcmp(have->callback, want->callback) &&
	       !strcmp(have->token.text, want->token.text) &&
	       !strcmp(account->incoming.text, config->incoming.text);
}

static struct account *account_new(const struct account_config *config)
{
	struct account *account = xcalloc(1, sizeof(*account));

	strcpy(account->name, config->name);
	account->link_config = config->link;
	account->incoming = config->incoming;
	account->link_config.reverse_token = &account->incoming;
	return account;
}

static struct dialer dialer_for(const struct account *account)
{
	return (struct dialer){
		.base = node.gate.base,
		.resolver = node.resolver,
		.config = &account->link_config,
		.limits = &node.limits,
	};
}

static void account_free(struct account *account)
{
	struct link *link;

	if (!account)
		return;
	while ((link = LIST_FIRST(&account->btp))) {
		LIST_REMOVE(link, siblings);
		link_free(link, NULL);
	}
	link_free(account->http, NULL);
	dialer_stop(&account->dialer);
	explicit_bzero(account, sizeof(*account));
	free(account);
}

static struct account *peer_new(const struct account_config *config)
{
	struct account *peer = account_new(config);

	peer->dialer = dialer_for(peer);
	peer->http = http_link_new(&peer->dialer);
	if (!peer->http)
		die("out of memory");
	peer->http->owner = peer;
	peer->http->handler = &node.peer_handler;
	return peer;
}

/* A peer whose line and tokens are unchanged keeps its connections. */
static void apply_peers(const struct config *config)
{
	struct account *peers[PEERS_MAX] = {};

	for (size_t old = 0; old < node.peer_count; old++) {
		size_t i = 0;

		while (i < config->peer_count &&
		       !account_is(node.peers[old], config->peers[i]))
			i++;
		if (i < config->peer_count)
			peers[i] = node.peers[old];
		else
			account_free(node.peers[old]);
	}
	for (size_t i = 0; i < config->peer_count; i++) {
		node.peers[i] = peers[i] ?: peer_new(config->peers[i]);
		node.peers[i]->link_config.tls = config->peers[i]->link.tls;
	}
	node.peer_count = config->peer_count;
}

static void drop_parent(void)
{
	uplink_stop(&node.uplink);
	account_free(node.parent);
	node.parent = NULL;
}

static void apply_parent(const struct config *config)
{
	enum uplink_ildcp ildcp = *config->self.address ? ILDCP_SKIPPED :
							  ILDCP_REQUIRED;

	if (node.parent && (!config->parent || node.uplink.ildcp != ildcp ||
			    !account_is(node.parent, config->parent)))
		drop_parent();
	if (!node.parent || ildcp == ILDCP_SKIPPED)
		node.self = config->self;
	if (node.parent) {
		node.parent->link_config.tls = config->parent->link.tls;
	} else if (config->parent) {
		node.parent = account_new(config->parent);
		node.uplink = (struct uplink){
			.dialer = dialer_for(node.parent),
			.ildcp = ildcp,
			.pause_max = RECONNECT_PAUSE_MAX,
			.owner = node.parent,
			.prepare = node.peer_handler.prepare,
			.up = parent_up,
			.down = parent_down,
		};
		uplink_start(&node.uplink);
	}
}

static void close_listeners(void)
{
	for (size_t i = 0; i < LISTENERS_MAX; i++) {
		server_free(node.servers[i]);
		node.servers[i] = NULL;
	}
}

static void serve_nothing(struct server_conn *conn,
			  struct evhttp_request *request)
{
	server_refuse(conn, request, HTTP_NOTFOUND,
		      "this port answers only /readyz and /livez");
}

static server_fn *protocol_of(const struct listen_config *listener)
{
	if (listener->health_only)
		return serve_nothing;
	return listener->url.btp ? btp_serve : http_serve;
}

static int open_listeners(const struct config *config, struct error *err)
{
	char url[URL_TEXT_SIZE];

	for (size_t i = 0; i < config->listener_count; i++) {
		const struct listen_config *listener = &config->listeners[i];

		node.servers[i] = server_new(&node.gate, &listener->url,
					     listener->tls,
					     protocol_of(listener), err);
		if (!node.servers[i]) {
			close_listeners();
			return -1;
		}
		log_info("listening on %s",
			 url_origin(url, server_url(node.servers[i])));
	}
	return 0;
}

static bool same_listeners(const struct config *a, const struct config *b)
{
	if (a->listener_count != b->listener_count)
		return false;
	for (size_t i = 0; i < a->listener_count; i++)
		if (!url_equal(&a->listeners[i].url, &b->listeners[i].url) ||
		    a->listeners[i].health_only != b->listeners[i].health_only)
			return false;
	return true;
}

int node_apply(struct event_base *base, const struct config *config,
	       const struct config *old, const struct node_handlers *handlers,
	       struct error *err)
{
	if (old && !same_listeners(config, old))
		return error_set(
			err,
			"the listen URLs have changed, which takes a restart");
	node.limits = config->limits;
	if (!old) {
		node.peer_handler = (struct link_handler){ handlers->prepare,
							   peer_up, peer_down };
		node.gate = (struct gate){
			.base = base,
			.limits = &node.limits,
			.http_link = http_link_for,
			.btp_login = btp_login,
			.refused = refused,
			.intercept = handlers->health,
		};
		if (open_listeners(config, err))
			return -1;
		node.resolver = resolver_new(base);
	}
	resolver_reread(node.resolver);
	for (size_t i = 0; i < config->listener_count; i++)
		server_update(node.servers[i], config->listeners[i].tls);
	apply_peers(config);
	apply_parent(config);
	return 0;
}

bool node_owes_fulfill(void)
{
	for (size_t i = 0; i < node.peer_count; i++)
		if (http_link_owes_fulfill(node.peers[i]->http))
			return true;
	return node.uplink.link && !node.parent->link_config.url.btp &&
	       http_link_owes_fulfill(node.uplink.link);
}

void node_stop(void)
{
	struct link *link;

	link_goodbye(node.uplink.link);
	for (size_t i = 0; i < node.peer_count; i++)
		LIST_FOREACH(link, &node.peers[i]->btp, siblings)
			link_goodbye(link);
	link_flush(node.gate.base);

	drop_parent();
	while (node.peer_count)
		account_free(node.peers[--node.peer_count]);
	close_listeners();
	link_flush(node.gate.base);
	resolver_free(node.resolver);
}
