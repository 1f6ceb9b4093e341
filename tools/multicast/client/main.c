// SPDX-License-Identifier: GPL-2.0
/* The Multicast Ping client: its command line. */
#include <string.h>
#include "multicast/client/mping.h"

static bool any_source, info, no_init, v1;
static uint64_t port;

static const struct opt options[] = {
	OPT_UINT('p', "port", "PORT", &port, 1, 65535,
		 "the server's UDP port (9903; 4321 with --v1)"),
	OPT_FLAG(0, "asm", &any_source,
		 "join for any source (ASM), not for the server alone (SSM)"),
	OPT_FLAG(0, "info", &info,
		 "show the server's information and groups, and exit"),
	OPT_FLAG(0, "no-init", &no_init,
		 "ping without first asking for a group and a session"),
	OPT_FLAG(0, "v1", &v1, "speak version 1, as ssmpingd does"),
	{ 0 },
};

static const struct client_def def = {
	.usage = {
		.name = "mping",
		.operands = "SERVER [GROUP|PREFIX...]",
		.about = "Checks whether multicast from SERVER reaches this host (RFC 6450).\n"
			 "Groups and prefixes go in order of preference; without one, the server chooses.",
		.epilog = "Exit status: 0 multicast arrives, 1 no answer, 2 usage or local error,\n"
			  "3 only unicast arrives, 4 the server refused. See mping(1).",
	},
	.options = options,
	.features = CLIENT_FAMILY | CLIENT_INTERFACE | CLIENT_SIZE | CLIENT_TTL |
		    CLIENT_TOS | CLIENT_MARK,
	.size_max = MP_REQUEST_MAX,
	.probe_size = sizeof(struct flight),
	.channels = { [UNICAST] = "unicast", [MULTICAST] = "multicast" },
	.channel_statuses = { [UNICAST] = "unicast only",
			      [MULTICAST] = "multicast arrives" },
	.send = echo_send,
	.poll = transport_poll,
	.expired = echo_expired,
	.finish = report_finish,
	.statistics = report_statistics,
	.summary = report_summary,
	.metrics = report_metrics,
};

static int read_prefix(struct mping *m, struct words *w)
{
	struct ip_prefix *prefix = &m->prefixes[m->prefix_count];
	int *family = &m->c->opt.family;

	if (m->prefix_count == MP_PREFIXES_MAX)
		return error_set(w->err, "more than %d groups and prefixes",
				 MP_PREFIXES_MAX);
	if (words_ip_prefix(w, prefix))
		return -1;
	if (prefix->family == AF_UNSPEC ||
	    (prefix->bits && !group_is_multicast(prefix)))
		return words_reject(w, "a multicast group or prefix");
	if (*family != AF_UNSPEC && *family != prefix->family)
		return words_reject(w, "an IPv%d group",
				    *family == AF_INET ? 4 : 6);
	*family = prefix->family;
	m->prefix_count++;
	m->prefixes_given = true;
	return 0;
}

/*
 * The wildcard alone could bring a group of the wrong kind. A join for one
 * source works in any range, so SSM ends with it; ASM must never get an SSM group.
 */
static void default_prefixes(struct mping *m)
{
	static const struct {
		bool any_source;
		struct ip_prefix prefix;
	} wishes[] = {
		{ false, { AF_INET, 8, { 232 } } },
		{ false, { AF_INET, 0, { 0 } } },
		{ false, { AF_INET6, 32, { 0xff, 0x3e } } },
		{ false, { AF_INET6, 12, { 0xff, 0x30 } } },
		{ false, { AF_INET6, 0, { 0 } } },
		{ true, { AF_INET, 6, { 236 } } },
		{ true, { AF_INET, 7, { 234 } } },
		{ true, { AF_INET, 8, { 233 } } },
		{ true, { AF_INET, 5, { 224 } } },
		{ true, { AF_INET6, 12, { 0xff, 0x70 } } },
		{ true, { AF_INET6, 11, { 0xff, 0x00 } } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wishes); i++) {
		if (wishes[i].any_source == m->any_source &&
		    wishes[i].prefix.family == m->server.sa.sa_family)
			m->prefixes[m->prefix_count++] = wishes[i].prefix;
	}
}

static void check_server(const struct mping *m, const char *name)
{
	const struct sockaddr_in6 *v6 = &m->server.in6;

	if (!ip_is_unicast(&m->server))
		usage_error(
			"%s is not a unicast address: the server comes first, then any groups",
			name);
	if (m->server.sa.sa_family != AF_INET6)
		return;
	if (IN6_IS_ADDR_LINKLOCAL(&v6->sin6_addr) && !v6->sin6_scope_id &&
	    !m->c->opt.device)
		usage_error("%s is link-local: add %%LINK or -I LINK", name);
}

/* Returns the server's name. */
static const char *read_operands(struct mping *m)
{
	struct client *c = m->c;
	const char *name;

	if (words_string(&c->args, "a server", &name))
		usage_error("%s", c->err.text);
	while (words_peek(&c->args)) {
		if (read_prefix(m, &c->args))
			usage_error("%s", c->err.text);
	}
	if (m->info && (m->prefixes_given || m->no_init || c->opt.prometheus ||
			c->opt.nagios))
		usage_error(
			"--info takes no groups, --no-init, --prometheus or --nagios");
	if (m->info)
		client_refuse_watch(c, "--info");
	if (ip_resolve(name, c->opt.family, &m->server, &c->err))
		die("%s", c->err.text);
	check_server(m, name);
	ip_set_port(&m->server, port ?: m->v1 ? MP_V1_PORT : MP_PORT);
	if (!m->prefixes_given)
		default_prefixes(m);
	return name;
}

int main(int argc, char **argv)
{
	struct mping state = {
		.fd = { -1, -1 },
		.hops = { HOPS_UNKNOWN, HOPS_UNKNOWN },
	};
	struct mping *m = &state;
	int result;

	m->c = client_new(&def, m, argc, argv);
	m->any_source = any_source;
	m->info = info;
	m->no_init = no_init;
	m->v1 = v1;
	m->target = client_add_target(m->c, read_operands(m), NULL);
	random_bytes(m->client_id, sizeof(m->client_id));
	if (transport_open(m, &m->c->err))
		client_abort(m->c, RESULT_LOCAL, "%s", m->c->err.text);
	else
		session_start(m);
	result = client_run(m->c);
	session_free(m);
	transport_close(m);
	client_free(m->c);
	return result;
}
