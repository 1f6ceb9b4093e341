// SPDX-License-Identifier: GPL-2.0
#include <event2/dns.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/queue.h"
#include "lib/resolver_libc.h"

/* Lookups beyond these wait for their turn. */
#define QUERIES_MAX 256
#define THREADS_MAX 8
/*
 * libevent walks all of /etc/hosts for each lookup, so one turn of the event
 * loop starts only this many.
 */
#define STARTS_MAX 16
/* A lookup reads the system's files again if they were read this long ago. */
#define SETUP_LIFETIME SEC

/* What the system's files said at one time. It lives while it has users. */
struct setup {
	struct evdns_base *dns; /* NULL once the resolver is shutting down */
	int64_t read_at;
	unsigned int users;
	bool can_reach_server, libc_knows_more;
	LIST_ENTRY(setup) all;
};

struct lookup {
	struct resolver *resolver;
	struct setup *setup; /* NULL until a name is looked up */
	lookup_fn done; /* NULL once it is cancelled */
	void *ctx;
	struct event *event; /* signals DNS's answer, then the thread's */
	int family, thread_fd;
	struct resolution result;
	LIST_ENTRY(lookup) all;
	TAILQ_ENTRY(lookup) queue;
	char host[];
};

struct resolver {
	struct event_base *base;
	LIST_HEAD(, setup) setups;
	struct setup *current; /* or NULL; the resolver is one of its users */
	struct event *starter;
	LIST_HEAD(, lookup) lookups;
	TAILQ_HEAD(, lookup) awaiting_start, awaiting_thread;
	unsigned int threads;
	bool stopping;
};

/* Whether this table of /proc has a socket on @port, or cannot be read. */
static bool may_be_bound(const char *path, uint16_t port)
{
	FILE *table = fopen(path, "re");
	char line[256], wanted[8];
	bool found = !table;

	sprintf(wanted, ":%04X ", port);
	while (!found && fgets(line, sizeof(line), table)) {
		/* The first colon follows the row's number. */
		const char *local = strchr(line, ':');

		local = local ? strchr(local + 1, ':') : NULL;
		found = local && !strncmp(local, wanted, strlen(wanted));
	}
	if (table)
		fclose(table);
	return found;
}

/*
 * Connecting a UDP socket sends nothing, but fails if there is no route. A
 * server on a loopback address also needs a socket bound to its port.
 */
static bool is_reachable(const union ip_addr *server)
{
	int fd = socket(server->sa.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool routed = fd >= 0 && !connect(fd, &server->sa, ip_socklen(server));

	if (fd >= 0)
		close(fd);
	return routed && (!ip_is_loopback(server) ||
			  may_be_bound("/proc/self/net/udp", ip_port(server)) ||
			  may_be_bound("/proc/self/net/udp6", ip_port(server)));
}

/*
 * libevent waits out its timeouts for a server that has no route or is not
 * running. The C library notices at once, so it is given such lookups.
 */
static bool can_reach_server(struct evdns_base *dns)
{
	union ip_addr addr;
	int i = 0;

	while (evdns_base_get_nameserver_addr(dns, i++, &addr.sa,
					      sizeof(addr)) > 0)
		if (is_reachable(&addr))
			return true;
	return false;
}

static struct setup *setup_new(struct resolver *r)
{
	struct setup *s = xcalloc(1, sizeof(*s));
	char queries[16];

	s->dns = evdns_base_new(r->base, 0);
	if (!s->dns)
		die("out of memory");
	sprintf(queries, "%d", QUERIES_MAX);
	evdns_base_set_option(s->dns, "max-inflight", queries);
	/* As in the C library, unless resolv.conf says otherwise. */
	evdns_base_set_option(s->dns, "attempts", "2");
	evdns_base_set_option(s->dns, "randomize-case", "0");
	/* This fails if it can use no server there, such as one with a %LINK. */
	s->can_reach_server =
		!evdns_base_resolv_conf_parse(s->dns, DNS_OPTIONS_ALL,
					      "/etc/resolv.conf") &&
		can_reach_server(s->dns);
	s->libc_knows_more = !s->can_reach_server || libc_knows_more_names();
	s->read_at = clock_now();
	LIST_INSERT_HEAD(&r->setups, s, all);
	return s;
}

static void setup_put(struct setup *s)
{
	if (!s || --s->users)
		return;
	LIST_REMOVE(s, all);
	if (s->dns)
		evdns_base_free(s->dns, 0);
	free(s);
}

void resolver_reread(struct resolver *r)
{
	setup_put(r->current);
	r->current = NULL;
}

static struct setup *setup_get(struct resolver *r)
{
	if (!r->current || clock_now() - r->current->read_at > SETUP_LIFETIME) {
		resolver_reread(r);
		r->current = setup_new(r);
		r->current->users++;
	}
	r->current->users++;
	return r->current;
}

static void lookup_free(struct lookup *l)
{
	LIST_REMOVE(l, all);
	event_free(l->event);
	if (l->thread_fd >= 0)
		close(l->thread_fd);
	setup_put(l->setup);
	free(l);
}

static void finish(struct lookup *l)
{
	if (l->done)
		l->done(&l->result, l->ctx);
	lookup_free(l);
}

static void start_threads(struct resolver *r);

static void on_thread_answer(evutil_socket_t fd, short what UNUSED, void *ctx)
{
	struct lookup *l = ctx;
	struct resolver *r = l->resolver;
	struct resolution result;

	if (recv(fd, &result, sizeof(result), 0) == sizeof(result) &&
	    result.count)
		l->result = result;
	r->threads--;
	finish(l);
	start_threads(r);
}

static void start_threads(struct resolver *r)
{
	struct lookup *l = TAILQ_FIRST(&r->awaiting_thread), *next;

	for (; l && !r->stopping && r->threads < THREADS_MAX; l = next) {
		next = TAILQ_NEXT(l, queue);
		TAILQ_REMOVE(&r->awaiting_thread, l, queue);
		l->thread_fd = l->done ? libc_lookup(l->host, l->family) : -1;
		if (l->thread_fd < 0 ||
		    event_assign(l->event, r->base, l->thread_fd, EV_READ,
				 on_thread_answer, l) ||
		    event_add(l->event, NULL))
			finish(l);
		else
			r->threads++;
	}
}

static void after_dns(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct lookup *l = ctx;

	if (l->result.count || !l->setup || !l->setup->libc_knows_more) {
		finish(l);
		return;
	}
	TAILQ_INSERT_TAIL(&l->resolver->awaiting_thread, l, queue);
	start_threads(l->resolver);
}

/*
 * libevent may call this from within evdns_getaddrinfo(), and uses its DNS base
 * afterwards. Finishing the lookup may free that base, so an event does it.
 */
static void on_dns_answer(int error, struct evutil_addrinfo *list, void *ctx)
{
	struct lookup *l = ctx;

	resolution_fill(&l->result, list);
	if (list)
		evutil_freeaddrinfo(list);
	l->result.no_such_name = error == EVUTIL_EAI_NONAME;
	if (l->result.no_such_name)
		l->result.why = "no such name";
	else if (error == EVUTIL_EAI_CANCEL)
		l->result.why = "no name server can be reached";
	else if (error == EVUTIL_EAI_ADDRFAMILY)
		l->result.why = "it has no address of this IP version";
	else
		l->result.why = "no name server gave an address";
	event_active(l->event, EV_TIMEOUT, 0);
}

/* Returns false if the host is a name. libevent knows no address with a %LINK. */
static bool take_address(struct lookup *l)
{
	struct error ignored;
	int ret = ip_parse_host(l->host, l->family, l->result.addr, &ignored);

	if (ret == IP_UNRESOLVED)
		return false;
	l->result.count = !ret;
	l->result.no_such_name = ret;
	l->result.why = "it is no host name, nor an address of this IP version";
	event_active(l->event, EV_TIMEOUT, 0);
	return true;
}

static void start(struct lookup *l)
{
	struct evutil_addrinfo hints = { .ai_family = l->family,
					 .ai_socktype = SOCK_DGRAM };
	struct evdns_getaddrinfo_request *request;

	if (take_address(l))
		return;
	l->setup = setup_get(l->resolver);
	request = evdns_getaddrinfo(l->setup->dns, l->host, NULL, &hints,
				    on_dns_answer, l);
	if (request && !l->setup->can_reach_server)
		evdns_getaddrinfo_cancel(request);
}

/* Unlike an active event, a timer lets the loop look at its sockets first. */
static void start_soon(struct resolver *r)
{
	if (!evtimer_pending(r->starter, NULL))
		evtimer_add(r->starter, &(struct timeval){ 0 });
}

static void start_some(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct resolver *r = ctx;
	struct lookup *l = TAILQ_FIRST(&r->awaiting_start), *next;

	for (int i = 0; l && i < STARTS_MAX; i++, l = next) {
		next = TAILQ_NEXT(l, queue);
		TAILQ_REMOVE(&r->awaiting_start, l, queue);
		if (l->done)
			start(l);
		else
			lookup_free(l);
	}
	if (l)
		start_soon(r);
}

struct lookup *resolver_lookup(struct resolver *r, const char *host, int family,
			       lookup_fn done, void *ctx)
{
	struct lookup *l = xcalloc(1, sizeof(*l) + strlen(host) + 1);

	l->resolver = r;
	l->done = done;
	l->ctx = ctx;
	l->event = evtimer_new(r->base, after_dns, l);
	if (!l->event)
		die("out of memory");
	l->family = family;
	l->thread_fd = -1;
	strcpy(l->host, host);
	LIST_INSERT_HEAD(&r->lookups, l, all);
	TAILQ_INSERT_TAIL(&r->awaiting_start, l, queue);
	start_soon(r);
	return l;
}

void resolution_alternate(struct resolution *result)
{
	const struct resolution was = *result;
	size_t v6 = 0, v4 = 0, v6_end, count = 0;

	while (v4 < was.count && was.addr[v4].sa.sa_family == AF_INET6)
		v4++;
	for (v6_end = v4; count < was.count;) {
		if (v6 < v6_end)
			result->addr[count++] = was.addr[v6++];
		if (v4 < was.count)
			result->addr[count++] = was.addr[v4++];
	}
}

void lookup_cancel(struct lookup *l)
{
	l->done = NULL;
}

static void log_nothing(int is_warning UNUSED, const char *message UNUSED)
{
}

struct resolver *resolver_new(struct event_base *base)
{
	struct resolver *r = xcalloc(1, sizeof(*r));

	evdns_set_log_fn(log_nothing);
	r->base = base;
	r->starter = evtimer_new(base, start_some, r);
	if (!r->starter)
		die("out of memory");
	TAILQ_INIT(&r->awaiting_start);
	TAILQ_INIT(&r->awaiting_thread);
	return r;
}

void resolver_free(struct resolver *r)
{
	struct lookup *l, *next;
	struct setup *s;

	if (!r)
		return;
	r->stopping = true;
	event_free(r->starter);
	LIST_FOREACH(l, &r->lookups, all)
		lookup_cancel(l);
	/* Answers that libevent has queued still refer to their bases. */
	event_base_loop(r->base, EVLOOP_NONBLOCK);
	LIST_FOREACH(s, &r->setups, all) {
		evdns_base_free(s->dns, 1);
		s->dns = NULL;
	}
	event_base_loop(r->base, EVLOOP_NONBLOCK);
	for (l = LIST_FIRST(&r->lookups); l; l = next) {
		next = LIST_NEXT(l, all);
		lookup_free(l);
	}
	setup_put(r->current);
	free(r);
}
