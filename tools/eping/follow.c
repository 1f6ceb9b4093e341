// SPDX-License-Identifier: GPL-2.0
/*
 * Follows changes to this host's links and addresses, and reopens the sockets
 * when those that -I names change.
 *
 * Sockets and link-local addresses refer to a link by its index, which changes
 * when the link is deleted and created again. Also, Linux lets an IPv6 socket
 * go on sending from an address that is gone, which would look like the proxy's
 * silence.
 */
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/links.h"

/*
 * The indexes of the link that -I names and of the link that holds the address
 * that -I names. Each is 0 if there is no such link.
 */
struct anchors {
	unsigned int device, source;
};

struct follower {
	struct links_watch *watch;
	struct anchors anchors;
};

static struct anchors find_anchors(struct client_options *o)
{
	struct anchors a = { .device = o->device ? if_nametoindex(o->device) :
						   0 };

	if (o->source_text && parse_ip(o->source_text, &o->source))
		a.source = links_holder(&o->source);
	return a;
}

static bool has_scope(const struct proxy *proxy)
{
	return strchr(proxy->host, '%');
}

static void on_change(void *ctx)
{
	struct eping *e = ctx;
	struct anchors now = find_anchors(&e->client->opt);

	if (memcmp(&now, &e->follower->anchors, sizeof(now))) {
		exchange_poll(e->client);
		lanes_close(e);
	}
	e->follower->anchors = now;
	for (struct proxy *proxy = table_oldest(e->proxies); proxy;
	     proxy = table_newer(proxy))
		if (has_scope(proxy))
			proxy->link_gone = !parse_ip(proxy->host, &proxy->addr);
}

static bool depends_on_links(const struct eping *e)
{
	const struct proxy *proxy = table_oldest(e->proxies);

	while (proxy && !has_scope(proxy))
		proxy = table_newer(proxy);
	return proxy || e->client->opt.device || e->client->opt.source_text;
}

void follow_start(struct eping *e)
{
	struct client *c = e->client;

	if (e->follower || !depends_on_links(e))
		return;
	e->follower = xcalloc(1, sizeof(*e->follower));
	e->follower->watch = links_watch_new(c->base, on_change, e, &c->err);
	if (!e->follower->watch)
		client_hint(c, "%s", c->err.text);
	e->follower->anchors = find_anchors(&c->opt);
	e->began_anchored = !c->opt.source_text || e->follower->anchors.source;
}

void follow_stop(struct eping *e)
{
	if (e->follower)
		links_watch_free(e->follower->watch);
	free(e->follower);
}
