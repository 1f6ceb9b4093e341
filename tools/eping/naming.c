// SPDX-License-Identifier: GPL-2.0
/* Keeping the address of a proxy that was given by name, while probes go on. */
#include <arpa/inet.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/resolver.h"

#define REFRESH_PERIOD (60 * SEC)
/* Up to this much is added at random, so that names do not fall due together. */
#define REFRESH_SPREAD (30 * SEC)
/* After each failure the pause doubles, from the first to the longest. */
#define RETRY_FIRST SEC
#define RETRY_LONGEST (30 * SEC)
#define UNKNOWN_HOST "unknown host"

struct naming {
	struct lookup *lookup; /* or NULL */
	struct event *timer;
	int64_t retry; /* 0 unless the last lookup failed */
	bool settled; /* the first lookup has ended */
	const char *file; /* or NULL for the command line */
	unsigned int line;
};

static void on_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *proxy)
{
	naming_refresh(proxy);
}

void naming_new(struct proxy *proxy, unsigned int line)
{
	struct naming *n = xcalloc(1, sizeof(*n));

	n->timer = evtimer_new(proxy->eping->client->base, on_timer, proxy);
	if (!n->timer)
		die("out of memory");
	n->file = proxy->eping->reading;
	n->line = line;
	proxy->naming = n;
	proxy->unresolved = true;
}

/*
 * Target names must be unique. If another question already has the new name,
 * this target is named by its key instead.
 */
void naming_rename(struct question *q)
{
	const struct proxy *proxy = q->proxy;
	int len = strcspn(proxy->text, "%");
	const struct question *twin;
	bool taken;
	char *name;

	if (!q->own || !proxy->naming || !len)
		return;
	name = xasprintf("%s address %.*s", proxy->host, len, proxy->text);
	twin = table_find(proxy->eping->questions, name, strlen(name));
	taken = twin && (twin->listed || twin->target);
	target_rename(q->target, taken ? q->key : name);
	q->shown = strrchr(q->target->name, ' ') + 1;
	free(name);
}

void naming_apply(struct question *q)
{
	const struct proxy *proxy = q->proxy;
	struct client *c = proxy->eping->client;

	if (!proxy->naming)
		return;
	if (!proxy->unresolved) {
		naming_rename(q);
		if (q->target->stopped)
			target_resume(c, q->target);
	} else if (proxy->naming->settled) {
		target_suspend(c, q->target, UNKNOWN_HOST);
	} else {
		/* This is no state yet, so a watch does not log it. */
		q->target->stopped = true;
		q->target->result = RESULT_LOCAL;
		q->target->status = "not yet resolved";
	}
}

static void apply_to_all(struct proxy *proxy)
{
	for (struct question *q = proxy->questions; q; q = q->next)
		naming_apply(q);
}

/*
 * Prefers an address that has a route. Among equals it keeps the present
 * address, and otherwise takes the first.
 */
static const union ip_addr *choose(const struct proxy *proxy,
				   const struct resolution *result)
{
	const struct client *c = proxy->eping->client;
	const union ip_addr *best = NULL;
	int best_score = -1;

	for (size_t i = 0; i < result->count; i++) {
		const union ip_addr *addr = &result->addr[i];
		union ip_addr source;
		int score;

		if (!ip_is_unicast(addr) || lacks_link(c, addr))
			continue;
		score = 2 * (result->count > 1 &&
			     find_source(c, addr, &source)) +
			(!proxy->unresolved && ip_equal(addr, &proxy->addr));
		if (score > best_score) {
			best = addr;
			best_score = score;
		}
	}
	return best;
}

static void take_address(struct proxy *proxy, const union ip_addr *addr)
{
	bool moved = !proxy->unresolved;

	proxy->naming->retry = 0;
	if (moved && ip_equal(addr, &proxy->addr))
		return;
	ping_forget(proxy);
	proxy->addr = *addr;
	format_ip(proxy->text, addr);
	proxy->unresolved = proxy->wants_unpadded = false;
	proxy->answered = proxy->explained = 0;
	if (moved)
		client_hint(proxy->eping->client, "%s is now %s", proxy->host,
			    proxy->text);
	apply_to_all(proxy);
}

static void report_failure(const struct proxy *proxy, const char *why,
			   bool keeping)
{
	const struct naming *n = proxy->naming;
	struct eping *e = proxy->eping;
	struct error message;

	error_set(&message, "cannot resolve \"%s\": %s; %s%s", proxy->host, why,
		  keeping ? "going on with " :
			    "check the name, or give an address",
		  keeping ? proxy->text : "");
	if (n->file)
		error_set(&message, "%s:%u: %s", n->file, n->line,
			  message.text);
	/*
	 * Without a list this is the only proxy, and without a watch it is not
	 * tried again. A summary would be empty, so just exit.
	 */
	if (proxy->unresolved && !e->file_count && !e->client->opt.watch)
		die("%s", message.text);
	client_hint(e->client, "%s", message.text);
}

static bool is_silent(const struct proxy *proxy)
{
	for (const struct question *q = proxy->questions; q; q = q->next)
		if (q->target->result != RESULT_SILENT)
			return false;
	return true;
}

/*
 * A DNS failure says nothing about the router, so probes go on to the last
 * known address. Even "no such name" may hide a failure in one of the search
 * domains, so it stops the probes only if they go unanswered too.
 */
static void take_failure(struct proxy *proxy, const struct resolution *result)
{
	bool keeping = !proxy->unresolved && !result->count &&
		       !(result->no_such_name && is_silent(proxy));
	struct naming *n = proxy->naming;

	if (!n->retry || (!keeping && !proxy->unresolved))
		report_failure(
			proxy,
			result->count ?
				"its address is not unicast, or is link-local and needs -I LINK" :
				result->why,
			keeping);
	n->retry = !n->retry			? RETRY_FIRST :
		   2 * n->retry < RETRY_LONGEST ? 2 * n->retry :
						  RETRY_LONGEST;
	if (keeping)
		return;
	proxy->unresolved = true;
	apply_to_all(proxy);
}

static int64_t refresh_pause(void)
{
	uint64_t chance;

	random_bytes(&chance, sizeof(chance));
	return REFRESH_PERIOD + chance % REFRESH_SPREAD;
}

static void on_resolution(const struct resolution *result, void *ctx)
{
	struct proxy *proxy = ctx;
	const union ip_addr *addr = choose(proxy, result);
	struct naming *n = proxy->naming;
	struct timeval pause;

	n->lookup = NULL;
	if (!n->settled)
		client_release(proxy->eping->client);
	n->settled = true;
	if (addr)
		take_address(proxy, addr);
	else
		take_failure(proxy, result);
	pause = to_timeval(n->retry ?: refresh_pause());
	evtimer_add(n->timer, &pause);
}

void naming_refresh(struct proxy *proxy)
{
	struct naming *n = proxy->naming;
	struct eping *e = proxy->eping;

	if (!n || n->lookup)
		return;
	e->resolver = e->resolver ?: resolver_new(e->client->base);
	if (!n->settled)
		client_hold(e->client);
	n->lookup = resolver_lookup(e->resolver, proxy->host,
				    e->client->opt.family, on_resolution,
				    proxy);
}

void naming_explain(struct eping *e)
{
	for (const struct proxy *proxy = table_oldest(e->proxies); proxy;
	     proxy = table_newer(proxy)) {
		if (proxy->naming && !proxy->naming->settled) {
			client_hint(
				e->client,
				"cannot resolve \"%s\": no name server answered before the run ended",
				proxy->host);
			return;
		}
	}
}

void naming_free(struct proxy *proxy)
{
	struct naming *n = proxy->naming;

	if (!n)
		return;
	if (n->lookup)
		lookup_cancel(n->lookup);
	if (n->lookup && !n->settled)
		client_release(proxy->eping->client);
	event_free(n->timer);
	free(n);
}
