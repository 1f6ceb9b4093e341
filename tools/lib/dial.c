// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/event.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/dial.h"
#include "lib/sockopt.h"

struct attempt {
	struct dial *dial;
	struct event *connected; /* NULL unless it is under way */
	union ip_addr addr;
};

struct dial {
	struct event_base *base;
	struct dial_request request;
	struct lookup *lookup; /* NULL once it has answered */
	struct event *deadline, *next_attempt;
	struct attempt attempts[RESOLVER_ADDRESSES_MAX];
	size_t count, started, under_way;
	int error;
	struct error why;
	bool network_failed; /* @error is of an attempt that left this host */
};

/* Stops waiting for @attempt to connect, and returns its socket. */
static int attempt_end(struct attempt *attempt)
{
	int fd = event_get_fd(attempt->connected);

	event_free(attempt->connected);
	attempt->connected = NULL;
	attempt->dial->under_way--;
	return fd;
}

void dial_cancel(struct dial *dial)
{
	if (!dial)
		return;
	if (dial->lookup)
		lookup_cancel(dial->lookup);
	for (size_t i = 0; i < dial->started; i++)
		if (dial->attempts[i].connected)
			close(attempt_end(&dial->attempts[i]));
	event_free(dial->deadline);
	event_free(dial->next_attempt);
	free(dial);
}

static void finish(struct dial *dial, struct dial_result result)
{
	struct dial_request request = dial->request;
	struct error why = dial->why;

	if (result.fd < 0 && !result.why)
		result.why = why.text;
	dial_cancel(dial);
	request.done(&result, request.ctx);
}

static void note_failure(struct dial *dial, int error)
{
	dial->error = error;
	error_set(&dial->why, "%s", strerror(error));
}

static void try_next(struct dial *dial);

static void on_connected(evutil_socket_t fd, short what UNUSED, void *ctx)
{
	struct attempt *attempt = ctx;
	struct dial *dial = attempt->dial;
	socklen_t len = sizeof(int);
	int error;

	attempt_end(attempt);
	if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &len))
		error = errno;
	if (!error) {
		finish(dial,
		       (struct dial_result){ .fd = fd, .addr = attempt->addr });
		return;
	}
	close(fd);
	note_failure(dial, error);
	dial->network_failed = true;
	try_next(dial);
}

/* Returns a socket that is connecting, or a negative errno with @why. */
static int start_connecting(const struct dial_request *request,
			    const union ip_addr *addr, struct error *why)
{
	int family = addr->sa.sa_family, error;
	int fd = socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0) {
		error = errno;
		error_set(why, "%s", strerror(error));
		return -error;
	}
	/* Nagle's delay would be measured as the network's. */
	sockopt_int(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	errno = 0;
	if (request->prepare &&
	    request->prepare(fd, family, request->ctx, why)) {
		error = errno ?: EINVAL;
	} else if (connect(fd, &addr->sa, ip_socklen(addr)) &&
		   errno != EINPROGRESS) {
		error = errno;
		error_set(why, "%s", strerror(error));
	} else {
		return fd;
	}
	close(fd);
	return -error;
}

static bool attempt_start(struct attempt *attempt)
{
	struct dial *dial = attempt->dial;
	struct error why;
	int fd = start_connecting(&dial->request, &attempt->addr, &why);

	if (fd < 0) {
		/* "No IPv6 route" must not hide that IPv4 was refused. */
		if (!dial->network_failed) {
			dial->error = -fd;
			dial->why = why;
		}
		return false;
	}
	attempt->connected = event_new(dial->base, fd, EV_WRITE, on_connected,
				       attempt);
	if (!attempt->connected || event_add(attempt->connected, NULL))
		die("out of memory");
	dial->under_way++;
	return true;
}

static void try_next(struct dial *dial)
{
	struct timeval delay = to_timeval(NEXT_ADDRESS_DELAY);

	while (dial->started < dial->count)
		if (attempt_start(&dial->attempts[dial->started++])) {
			evtimer_add(dial->next_attempt, &delay);
			return;
		}
	if (!dial->under_way)
		finish(dial,
		       (struct dial_result){ .fd = -1, .error = dial->error });
}

static void on_delay_over(evutil_socket_t fd UNUSED, short what UNUSED,
			  void *dial)
{
	try_next(dial);
}

static void on_deadline(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct dial *dial = ctx;
	struct dial_result result = { .fd = -1 };

	if (dial->lookup) {
		result.why = "no name server answered in time";
	} else {
		result.error = ETIMEDOUT;
		note_failure(dial, ETIMEDOUT);
	}
	finish(dial, result);
}

/* Sorts IPv6 first, as resolution_alternate() expects. */
static int compare_addresses(const void *a, const void *b)
{
	size_t a_len, b_len;
	const uint8_t *a_bytes = ip_bytes(a, &a_len);
	const uint8_t *b_bytes = ip_bytes(b, &b_len);

	if (a_len != b_len)
		return a_len > b_len ? -1 : 1;
	return memcmp(a_bytes, b_bytes, a_len);
}

static void on_resolved(const struct resolution *found, void *ctx)
{
	struct resolution ordered = *found;
	struct dial *dial = ctx;

	dial->lookup = NULL;
	if (!found->count) {
		finish(dial, (struct dial_result){
				     .fd = -1,
				     .no_such_name = found->no_such_name,
				     .why = found->why });
		return;
	}
	/*
	 * Name servers rotate their answers, so a caller that counts @first up
	 * could reach the same address each time. Sorting gives a fixed order.
	 */
	if (dial->request.first)
		qsort(ordered.addr, ordered.count, sizeof(*ordered.addr),
		      compare_addresses);
	resolution_alternate(&ordered);
	if (dial->request.reorder)
		dial->request.reorder(&ordered, dial->request.ctx);
	dial->count = ordered.count;
	for (size_t i = 0; i < dial->count; i++) {
		struct attempt *attempt = &dial->attempts[i];

		attempt->dial = dial;
		attempt->addr =
			ordered.addr[(dial->request.first + i) % dial->count];
		ip_set_port(&attempt->addr, dial->request.port);
	}
	try_next(dial);
}

struct dial *dial_start(struct event_base *base, struct resolver *resolver,
			const struct dial_request *request)
{
	struct timeval timeout = to_timeval(request->timeout);
	struct dial *dial = xcalloc(1, sizeof(*dial));

	dial->base = base;
	dial->request = *request;
	dial->deadline = evtimer_new(base, on_deadline, dial);
	dial->next_attempt = evtimer_new(base, on_delay_over, dial);
	if (!dial->deadline || !dial->next_attempt ||
	    evtimer_add(dial->deadline, &timeout))
		die("out of memory");
	dial->lookup = resolver_lookup(resolver, request->host, request->family,
				       on_resolved, dial);
	return dial;
}
