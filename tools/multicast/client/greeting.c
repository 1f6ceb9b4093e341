// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include "multicast/client/greeting.h"
#include "multicast/client/remote.h"
#include "multicast/client/request.h"

#define TRIES 3
#define RETRY_INTERVAL SEC
/* A server that knows Init has this long to answer before version 1 is tried. */
#define V1_DELAY (250 * MSEC)
/*
 * The least time between rounds that greeting_hasten() allows. Without it, two
 * peers that refuse each other would trade Inits at full speed.
 */
#define HASTE_MIN (100 * MSEC)
/* Without -W, a port that is open but silent is tried for this long. */
#define OPEN_PORT_PATIENCE (15 * SEC)
/* With -c, a mesh waits this long for a peer to start. */
#define START_PATIENCE (30 * SEC)
/*
 * With -c, a mesh waits this long for a peer to return. A run against one
 * server waits as long for a new session.
 */
#define RETURN_PATIENCE (10 * SEC)

static bool is_chosen(const struct remote *r)
{
	return r->server.sa.sa_family != AF_UNSPEC;
}

static void add_attempt(struct greeting *g, const union ip_addr *addr,
			uint16_t port, bool is_fallback)
{
	struct attempt *a = &g->attempts[g->count++];

	*a = (struct attempt){ .to = *addr, .is_fallback = is_fallback };
	ip_set_port(&a->to, port);
}

void greeting_plan(struct remote *r)
{
	const struct mping *m = r->m;

	for (size_t i = 0; i < r->addresses.count; i++) {
		const union ip_addr *addr = &r->addresses.addr[i];

		add_attempt(&r->greeting, addr, m->port, false);
		if (m->port == MP_PORT && !m->v1 && !m->no_init && !m->mesh)
			add_attempt(&r->greeting, addr, MP_V1_PORT, true);
	}
}

static void begin_round(struct remote *r)
{
	unsigned int chosen = r->client_id[CLIENT_ID_SIZE - 1];
	struct greeting *g = &r->greeting;
	int64_t due = g->round_began = clock_now();

	for (unsigned int i = 0; i < g->count; i++) {
		struct attempt *a = &g->attempts[i];

		*a = (struct attempt){ .to = a->to,
				       .is_fallback = a->is_fallback };
		a->failed = is_chosen(r) && i != chosen;
		if (a->failed || (a->is_fallback && !is_chosen(r)))
			continue;
		a->due = due;
		due += NEXT_ADDRESS_DELAY;
	}
	timer_set(g->timer, 0);
}

static const char *failure_text(const struct attempt *a)
{
	return a->error == ECONNREFUSED ? "nothing listens" : "no answer";
}

/*
 * A watch or a mesh never tries version 1: a version 2 server that started
 * between our Init and our version 1 request would be taken for version 1.
 */
static bool may_try_v1(const struct remote *r, const struct attempt *a)
{
	return ip_port(&a->to) == MP_V1_PORT && !is_chosen(r) &&
	       !remote_is_awaited(r);
}

static void start_fallback(struct remote *r, struct attempt *a, int64_t when)
{
	struct greeting *g = &r->greeting;
	struct attempt *next = a + 1;

	if (next == g->attempts + g->count || !next->is_fallback ||
	    next->failed || next->due)
		return;
	next->due = when;
}

static void fail(struct remote *r, struct attempt *a)
{
	struct greeting *g = &r->greeting;

	a->failed = true;
	a->due = a->v1_due = 0;
	/* The next address need not wait for its turn. */
	for (struct attempt *next = a + 1; next < g->attempts + g->count;
	     next++) {
		if (next->due && !next->tries && !next->is_fallback) {
			next->due = clock_now();
			break;
		}
	}
	timer_set(g->timer, 0);
}

/*
 * Fails the fallback port of the address too, since a failure there would hide
 * the real reason.
 */
static void fail_address(struct remote *r, struct attempt *a)
{
	struct greeting *g = &r->greeting;

	fail(r, a);
	if (a + 1 < g->attempts + g->count && a[1].is_fallback)
		fail(r, a + 1);
}

static void show_fallback(struct remote *r, const struct attempt *a)
{
	struct greeting *g = &r->greeting;

	if (!a->is_fallback || g->fallback_shown || !may_try_v1(r, a) ||
	    r->addresses.count > 1)
		return;
	g->fallback_shown = true;
	client_hint(
		r->m->c,
		"port %u: %s; trying version 1 (ssmpingd) and version 2 (omping) on port %d",
		ip_port(&a[-1].to), failure_text(a - 1), MP_V1_PORT);
}

static void greet(struct remote *r, struct attempt *a, int64_t now)
{
	unsigned int index = a - r->greeting.attempts;
	const struct mping *m = r->m;
	int64_t wait = m->c->opt.timeout;
	int ret;

	show_fallback(r, a);
	a->began = a->began ?: now;
	/* Only the last try waits out a long -W; earlier answers still count. */
	if (wait > RETRY_INTERVAL &&
	    (a->tries != TRIES - 1 || m->mesh || is_chosen(r)))
		wait = RETRY_INTERVAL;
	a->due = now + wait;
	if (++a->tries == TRIES)
		start_fallback(r, a, now + NEXT_ADDRESS_DELAY);
	if (m->v1 || m->no_init) {
		ret = request_hello(r, index, m->v1);
	} else {
		ret = request_init(r, index);
		if (may_try_v1(r, a))
			a->v1_due = now +
				    (wait > V1_DELAY ? V1_DELAY : wait / 2);
	}
	if (ret && ret != -EAGAIN && ret != -ENOBUFS) {
		a->error = -ret;
		a->unsent = true;
		fail_address(r, a);
	}
}

/*
 * Returns the attempt whose failure is reported. Silence or an error from the
 * network says more than a closed port, and that more than a failed send.
 */
static const struct attempt *most_telling(const struct greeting *g)
{
	const struct attempt *best = g->attempts;

	for (const struct attempt *a = best; a < g->attempts + g->count; a++) {
		if (a->tries && (!best->tries || best->unsent ||
				 (best->error == ECONNREFUSED && !a->unsent)))
			best = a;
	}
	return best;
}

static void abandon_server(struct remote *r, const struct attempt *a)
{
	const char *name = r->target->name;
	struct mping *m = r->m;

	if (r->greeting.refusal)
		give_up(m, RESULT_ERROR, "the server %s", r->greeting.refusal);
	else if (is_chosen(r))
		give_up(m, RESULT_ERROR,
			"the server told us to stop, and gave us no new session");
	else if (a->unsent)
		give_up(m, RESULT_LOCAL, "cannot reach %s: %s; check %s", name,
			strerror(a->error),
			a->error == EPERM ? "this host's firewall" :
					    "the routes");
	else if (a->error == ECONNREFUSED)
		give_up(m, RESULT_SILENT,
			"%s port %u: nothing listens; check that mpingd, omping or ssmpingd runs there, and that no firewall rejects us",
			name, ip_port(&a->to));
	else if (a->error)
		give_up(m, RESULT_SILENT,
			"%s port %u: no answer, but an error from the network",
			name, ip_port(&a->to));
	else
		give_up(m, RESULT_SILENT,
			"%s port %u: no answer; check that a server runs there and serves this host, that no firewall is in the way, and that other runs from this address have not used up the server's rate",
			name, ip_port(&a->to));
}

static void show_absence(struct remote *r, const struct attempt *a)
{
	struct json_object *detail;
	char text[ADDR_TEXT_SIZE];
	struct client *c = r->m->c;

	if (r->greeting.absence_shown)
		return;
	r->greeting.absence_shown = true;
	detail = client_detail(c);
	json_add_text(detail, "server", format_ip(text, &a->to));
	if (is_chosen(r))
		client_note(c, "left", detail, "%s: has left the mesh",
			    r->target->name);
	else
		client_note(c, "waiting", detail, "%s: waiting for it to start",
			    r->target->name);
}

static bool is_out_of_patience(const struct remote *r, int64_t now)
{
	const struct client_options *o = &r->m->c->opt;
	const struct greeting *g = &r->greeting;
	int64_t waited = now - g->began;

	if (r->m->mesh) {
		if (is_chosen(r) || g->refusal)
			return o->count && waited >= RETURN_PATIENCE;
		return o->count && !o->deadline && waited >= START_PATIENCE;
	}
	if (o->watch)
		return g->refusal && !remote_has_replied(r);
	return g->refusal || !is_chosen(r) || waited >= RETURN_PATIENCE;
}

static void end_round(struct remote *r, int64_t now)
{
	struct greeting *g = &r->greeting;
	const struct attempt *a = most_telling(g);
	struct mping *m = r->m;

	/*
	 * "Host unreachable" takes about as long to come as a round lasts, so
	 * some rounds see none. An earlier round's error then stands.
	 */
	g->last_error = a->error ?: g->shown_error;
	if (m->mesh && (!g->refusal || remote_has_replied(r)))
		show_absence(r, a);
	if (is_out_of_patience(r, now)) {
		if (!m->mesh)
			abandon_server(r, a);
		remote_enter(r, PHASE_IDLE);
		return;
	}
	if (m->c->opt.watch && g->refusal)
		target_report(m->c, r->target, RESULT_ERROR, "refused");
	else if (m->c->opt.watch && a->unsent)
		target_report(m->c, r->target, RESULT_LOCAL, "cannot send");
	else if (m->c->opt.watch)
		target_report(m->c, r->target, RESULT_SILENT, "no answer");
	g->next_round = g->round_began + RETRY_INTERVAL;
	timer_set(g->timer, g->next_round - now);
}

/*
 * A server gives out sessions at a limited rate, so runs that start together must
 * take turns. Trying on costs nothing while the fallback port is being tried. If
 * that port is closed, the host is up and something does listen on this one.
 */
static bool may_be_queued(struct remote *r, const struct attempt *a,
			  int64_t now)
{
	struct greeting *g = &r->greeting;
	const struct attempt *fallback = a + 1;

	if (fallback == g->attempts + g->count || !fallback->is_fallback ||
	    a->error || r->m->c->opt.timeout_given || is_chosen(r) ||
	    remote_is_awaited(r))
		return false;
	if (!fallback->failed)
		return true;
	if (fallback->error != ECONNREFUSED ||
	    now - a->began >= OPEN_PORT_PATIENCE)
		return false;
	if (!g->wait_shown)
		remote_hint(
			r,
			"the host is up, but port %u is silent; trying on, as other runs from this address may have used up the server's rate",
			ip_port(&a->to));
	g->wait_shown = true;
	return true;
}

/* Sends what is due for @a. Returns when its next step is due, or 0. */
static int64_t advance(struct remote *r, struct attempt *a, int64_t now)
{
	if (a->v1_due && a->v1_due <= now) {
		a->v1_due = 0;
		request_hello(r, a - r->greeting.attempts, true);
	}
	if (a->due && a->due <= now) {
		if (a->tries < TRIES || may_be_queued(r, a, now))
			greet(r, a, now);
		else
			fail(r, a);
	}
	return a->v1_due ?: a->due;
}

static void on_timer(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct remote *r = ctx;
	struct greeting *g = &r->greeting;
	struct client *c = r->m->c;
	int64_t now, wake = 0;

	/* If this process was held up, the answer may be in the socket. */
	c->def->poll(c);
	if (r->phase != PHASE_GREETING || r->m->over)
		return;
	if (clock_now() < g->next_round) {
		timer_set(g->timer, g->next_round - clock_now());
		return;
	}
	if (g->next_round) {
		g->next_round = 0;
		begin_round(r);
	}
	now = clock_now();
	for (unsigned int i = 0; i < g->count; i++) {
		int64_t due = advance(r, &g->attempts[i], now);

		if (due && (!wake || due < wake))
			wake = due;
	}
	if (wake)
		timer_set(g->timer, wake - now);
	else
		end_round(r, now);
}

void greeting_start(struct remote *r)
{
	struct greeting *g = &r->greeting;

	free(g->refusal);
	g->refusal = NULL;
	g->absence_shown = false;
	g->next_round = 0;
	g->began = clock_now();
	remote_enter(r, PHASE_GREETING);
	begin_round(r);
}

void greeting_hasten(struct remote *r)
{
	struct greeting *g = &r->greeting;

	if (r->phase != PHASE_GREETING || !g->next_round)
		return;
	g->next_round = g->round_began + HASTE_MIN;
	timer_set(g->timer, 0);
}

void greeting_choose(struct remote *r, unsigned int index)
{
	struct greeting *g = &r->greeting;
	const struct attempt *a = &g->attempts[index];

	evtimer_del(g->timer);
	free(g->refusal);
	g->refusal = NULL;
	r->server = r->replies_from = a->to;
	r->client_id[CLIENT_ID_SIZE - 1] = index;
	/*
	 * The answer may belong to the first try, so the round trip may be this
	 * long. After more than TRIES, the server's rate is the likelier
	 * reason.
	 */
	if (a->began && a->tries <= TRIES && !r->m->mesh)
		remote_took(r, clock_now() - a->began);
}

void greeting_refused(struct remote *r, unsigned int index, const char *why)
{
	struct greeting *g = &r->greeting;
	/* A peer that refuses us after it has served us is only leaving. */
	bool is_fault = r->m->mesh && !remote_has_replied(r);
	/*
	 * Only a watch goes on after a refusal. Other runs give the reason as
	 * they end.
	 */
	bool is_outlived = !r->m->mesh && r->m->c->opt.watch &&
			   remote_has_replied(r);

	if (!g->refusal && (is_fault || is_outlived))
		remote_hint(r, "the server %s", why);
	free(g->refusal);
	g->refusal = xasprintf("%s", why);
	if (!g->attempts[index].failed)
		fail_address(r, &g->attempts[index]);
}

static void take_error(struct remote *r, struct attempt *a,
		       const struct datagram *d)
{
	struct greeting *g = &r->greeting;
	char from[ADDR_TEXT_SIZE];

	a->error = d->error;
	if (d->error == ECONNREFUSED) {
		start_fallback(r, a, clock_now());
		fail(r, a);
	} else if (d->error != g->shown_error) {
		g->shown_error = d->error;
		remote_hint(r, "error from %s: %s", format_ip(from, &d->from),
			    datagram_error_text(d));
	}
}

bool greeting_error(struct remote *r, const struct datagram *d)
{
	struct greeting *g = &r->greeting;

	for (struct attempt *a = g->attempts; a < g->attempts + g->count; a++) {
		if (a->failed || !a->tries || !ip_equal(&a->to, &d->to) ||
		    ip_port(&a->to) != ip_port(&d->to))
			continue;
		take_error(r, a, d);
		return true;
	}
	return false;
}

void greeting_init(struct remote *r)
{
	r->greeting.timer = timer_new(r->m->c, on_timer, r);
}

void greeting_free(struct remote *r)
{
	event_free(r->greeting.timer);
	free(r->greeting.refusal);
}
