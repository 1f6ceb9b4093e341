// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/link/http_request.h"
#include "interledger/daemon/health.h"
#include "interledger/daemon/node.h"

/* Anyone may check, so the parent is asked at most once in this time. */
#define QUERY_INTERVAL SEC
/* Kubernetes gives a probe one second, unless it is told otherwise. */
#define PATIENCE (500 * MSEC)
/*
 * If the parent takes longer than PATIENCE, its previous answer decides,
 * provided that it is no older than this.
 */
#define ANSWER_LIFETIME (30 * SEC)

/* A check that waits for the parent. Its connection counts as a stranger's. */
struct waiter {
	struct server_conn *conn;
	LIST_ENTRY(waiter) siblings;
};

/* No connection shows whether a parent over HTTP is up, so it has to be asked. */
static struct {
	bool stopping;
	struct call query;
	struct event *timer; /* while the query is under way */
	bool overdue; /* the query has taken longer than PATIENCE */
	bool answered; /* the last query that ended drew a packet */
	int64_t ended_at;
	LIST_HEAD(, waiter) waiters;
} health;

static void answer(struct server_conn *conn, bool good)
{
	server_answer_text(conn, good ? HTTP_OK : HTTP_SERVUNAVAIL,
			   good ? "ok" : "unavailable");
}

static bool is_ready(void)
{
	const struct uplink *parent = node_uplink();

	if (health.stopping || (parent && !parent->is_up))
		return false;
	return !parent || parent->dialer.config->url.btp ||
	       (health.answered &&
		clock_now() - health.ended_at < ANSWER_LIFETIME);
}

static void waiter_free(void *arg)
{
	struct waiter *waiter = arg;

	LIST_REMOVE(waiter, siblings);
	free(waiter);
}

static void answer_waiters(void)
{
	struct waiter *waiter, *next;

	for (waiter = LIST_FIRST(&health.waiters); waiter; waiter = next) {
		next = LIST_NEXT(waiter, siblings);
		answer(waiter->conn, is_ready());
		waiter_free(waiter);
	}
}

static void end_query(bool answered)
{
	call_cancel(&health.query);
	if (health.timer)
		event_free(health.timer);
	health.timer = NULL;
	health.answered = answered;
	health.ended_at = clock_now();
	answer_waiters();
}

/* Even a Reject shows that the parent is there and takes our token. */
static void query_done(struct call *call UNUSED, const struct answer *result)
{
	end_query(result->packet);
}

static void query_late(evutil_socket_t fd UNUSED, short what UNUSED,
		       void *arg UNUSED)
{
	struct timeval rest;

	if (health.overdue) {
		end_query(false);
		return;
	}
	health.overdue = true;
	rest = to_timeval(node_uplink()->dialer.limits->setup_time - PATIENCE);
	evtimer_add(health.timer, &rest);
	answer_waiters();
}

/*
 * If the link has come up since the last query, that query's result is void. An
 * ILDCP answer that brought the link up takes its place.
 */
static void notice_new_parent(const struct uplink *parent)
{
	if (parent->up_since <= health.ended_at)
		return;
	health.answered = parent->ildcp != ILDCP_SKIPPED;
	health.ended_at = health.answered ? parent->up_since : 0;
}

/*
 * Queries an HTTP parent if a query is due. Returns whether the check should
 * wait for the answer.
 */
static bool ask_parent(void)
{
	const struct uplink *parent = node_uplink();
	struct timeval patience = to_timeval(PATIENCE);
	struct ilp_packet query;

	if (health.stopping || !parent || !parent->is_up ||
	    parent->dialer.config->url.btp)
		return false;
	if (health.timer)
		return !health.overdue;
	notice_new_parent(parent);
	if (clock_now() - health.ended_at < QUERY_INTERVAL)
		return false;
	query = ildcp_query(wall_ms() + ANSWER_LIFETIME / MSEC);
	health.query.done = query_done;
	health.overdue = false;
	health.timer = evtimer_new(parent->dialer.base, query_late, NULL);
	if (!health.timer || !link_call(parent->link, &health.query, &query)) {
		end_query(false);
		return false;
	}
	evtimer_add(health.timer, &patience);
	return true;
}

static void check_readiness(struct server_conn *conn,
			    struct evhttp_request *request)
{
	struct waiter *waiter = ask_parent() ? malloc(sizeof(*waiter)) : NULL;

	server_hold(conn, request, waiter ? waiter_free : NULL, waiter);
	if (!waiter) {
		answer(conn, is_ready());
		return;
	}
	waiter->conn = conn;
	LIST_INSERT_HEAD(&health.waiters, waiter, siblings);
}

bool health_take(struct server_conn *conn, struct evhttp_request *request)
{
	const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(request);
	const char *path = (uri ? evhttp_uri_get_path(uri) : NULL) ?: "";

	/* A peer may have any path in its URL, these too. */
	if (evhttp_request_get_command(request) == EVHTTP_REQ_POST ||
	    http_header_lists(request, "Upgrade", "websocket"))
		return false;
	if (!strcmp(path, "/livez")) {
		server_hold(conn, request, NULL, NULL);
		answer(conn, true);
	} else if (!strcmp(path, "/readyz") || !strcmp(path, "/healthz") ||
		   !strcmp(path, "/health")) {
		check_readiness(conn, request);
	} else {
		return false;
	}
	return true;
}

void health_stop(void)
{
	health.stopping = true;
	end_query(false);
}
