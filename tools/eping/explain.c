// SPDX-License-Identifier: GPL-2.0
/* A responder never says why it is silent, so say what is known or likely. */
#include <unistd.h>
#include "eping/eping.h"

/* Of proxies and kinds of query; the table shows which others are silent. */
#define EXPLANATIONS_MAX 3

/* The address that our requests came from; connecting sends nothing. */
static bool find_source(const struct client *c, const struct proxy *proxy,
			union ip_addr *source)
{
	int family = proxy->addr.sa.sa_family;
	int fd = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	socklen_t len = sizeof(*source);
	struct error ignored;
	bool found;

	if (fd < 0)
		return false;
	found = !client_setup_socket(c, fd, family, &ignored) &&
		!connect(fd, &proxy->addr.sa, ip_socklen(&proxy->addr)) &&
		!getsockname(fd, &source->sa, &len);
	close(fd);
	if (family == AF_INET6)
		source->in6.sin6_scope_id = 0;
	return found;
}

static void guess(struct client *c, const struct question *q,
		  const char *source, bool first)
{
	const char *kind = query_kinds[q->query.kind];
	const struct proxy *proxy = q->proxy;

	if (proxy->answered & 1 << q->query.kind) {
		client_hint(
			c,
			"%s answered only some %s queries: usually its rate limit; try a lower --rate",
			proxy->text, kind);
	} else if (proxy->answered) {
		client_hint(
			c,
			"%s answered, but no %s queries: its policy may lack \"allow %s from %s\"%s",
			proxy->text, kind, kind, source,
			q->query.kind == QUERY_NEIGHBOR ?
				", and Linux's own responder ignores them" :
				"");
	} else if (first) {
		client_hint(
			c,
			"no answer from %s. If it answers ping, the usual causes are:",
			proxy->text);
		client_hint(
			c,
			"- PROBE is off there, as it is by default (\"xechoctl probe on\", or for Linux's own responder \"sysctl net.ipv4.icmp_echo_enable_probe=1\")");
		client_hint(
			c,
			"- its policy refuses us (\"xechoctl allow %s from %s\")",
			kind, source);
		client_hint(
			c,
			"- a firewall drops %s, as \"ct state invalid drop\" does",
			proxy->addr.sa.sa_family == AF_INET ?
				"ICMP types 42 and 43" :
				"ICMPv6 types 160 and 161");
	}
}

static void explain(struct client *c, const struct question *q, bool *guessed)
{
	char text[ADDR_TEXT_SIZE] = "SOURCE";
	union ip_addr source;

	if (find_source(c, q->proxy, &source)) {
		if (explain_local(c, q, &source))
			return;
		format_ip(text, &source);
	}
	guess(c, q, text, !*guessed);
	*guessed |= !q->proxy->answered;
}

void explain_silence(struct client *c)
{
	int left = EXPLANATIONS_MAX;
	bool guessed = false;

	for (size_t i = 0; i < c->target_count && left; i++) {
		const struct target *t = c->targets[i];
		const struct question *q = t->data;
		uint8_t kind = 1 << q->query.kind;

		/* An error from the network has spoken for itself. */
		if (t->result != RESULT_SILENT || !t->stats[0].sent ||
		    t->stats[0].errors || (q->proxy->explained & kind))
			continue;
		q->proxy->explained |= kind;
		explain(c, q, &guessed);
		left--;
	}
}
