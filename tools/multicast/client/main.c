// SPDX-License-Identifier: GPL-2.0
/* The Multicast Ping client: its command line. */
#include <string.h>
#include "multicast/client/echo.h"
#include "multicast/client/hosts.h"
#include "multicast/client/linger.h"
#include "multicast/client/receive.h"
#include "multicast/client/report.h"
#include "multicast/client/responder.h"
#include "multicast/client/rpfilter.h"
#include "multicast/client/sockets.h"

static bool any_source, info, mesh, no_init, v1;
static uint64_t port;

static const struct opt options[] = {
	OPT_UINT('p', "port", "PORT", &port, 1, 65535,
		 "the server's UDP port (9903; 4321 with --v1 or --mesh)"),
	OPT_FLAG(0, "mesh", &mesh,
		 "serve and probe every listed host; run the same on each"),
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
		.operands = "SERVER [GROUP|PREFIX...] | --mesh HOST... [GROUP]",
		.about = "Checks whether multicast from SERVER reaches this host (RFC 6450).\n"
			 "Groups and prefixes go in order of preference; without one, the server chooses.\n"
			 "With --mesh, the hosts test each other, and none needs a server.",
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
	.poll = receive_poll,
	.expired = echo_expired,
	.changed = report_changed,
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
	return 0;
}

static void check_host(const struct mping *m, const char *name)
{
	struct client *c = m->c;
	union ip_addr addr;
	int ret = ip_parse_host(name, c->opt.family, &addr, &c->err);

	if (ret == IP_UNRESOLVED)
		return;
	if (ret)
		die("%s", c->err.text);
	if (!ip_is_unicast(&addr))
		usage_error(
			"%s is not a unicast address%s", name,
			m->mesh ? "" :
				  ": the server comes first, then any groups");
	if (addr.sa.sa_family == AF_INET6 &&
	    IN6_IS_ADDR_LINKLOCAL(&addr.in6.sin6_addr) &&
	    !addr.in6.sin6_scope_id && !c->opt.device)
		usage_error("%s is link-local: add %%LINK or -I LINK", name);
}

static bool is_group(const char *word)
{
	struct ip_prefix prefix;

	return parse_ip_prefix(word, &prefix) && group_is_multicast(&prefix);
}

/* Returns the number of hosts. */
static size_t read_operands(struct mping *m, const char *names[MESH_HOSTS_MAX])
{
	struct words *w = &m->c->args;
	size_t count = 0;

	while (!count || words_peek(w)) {
		const char *word = words_peek(w);
		int ret;

		if (m->mesh ? word && is_group(word) : count)
			ret = read_prefix(m, w);
		else if (count == MESH_HOSTS_MAX)
			usage_error("more than %d hosts", MESH_HOSTS_MAX);
		else
			ret = words_string(w, m->mesh ? "a host" : "a server",
					   &names[count++]);
		if (ret)
			usage_error("%s", w->err->text);
	}
	for (size_t i = 0; i < count; i++)
		check_host(m, names[i]);
	return count;
}

static void check_combination(const struct mping *m)
{
	const struct client_options *o = &m->c->opt;

	if (m->mesh && (m->info || m->no_init || m->v1))
		usage_error("--mesh takes no --info, --no-init or --v1");
	if (m->mesh && m->prefix_count > 1)
		usage_error("--mesh takes one group at most");
	if (m->mesh && m->prefix_count && group_is_reserved(&m->prefixes[0]))
		usage_error(
			"--mesh needs a group clear of the control groups (224.0.0.0/24, ff00::/15, ff02::/16)");
	if (m->info &&
	    (m->prefix_count || m->no_init || o->prometheus || o->nagios))
		usage_error(
			"--info takes no groups, --no-init, --prometheus or --nagios");
	if (m->info)
		client_refuse_watch(m->c, "--info");
}

int main(int argc, char **argv)
{
	const char *names[MESH_HOSTS_MAX];
	struct mping state = { 0 }, *m = &state;
	struct hosts *hosts;
	int64_t deadline;
	size_t count;
	int code;

	m->c = client_new(&def, m, argc, argv);
	m->any_source = any_source;
	m->info = info;
	m->no_init = no_init;
	m->v1 = v1;
	m->mesh = m->c->opt.roster = mesh;
	m->port = port ?: v1 || mesh ? MP_V1_PORT : MP_PORT;
	count = read_operands(m, names);
	check_combination(m);
	m->filtered_before = rpfilter_drops();
	hosts = hosts_start(m, names, count);
	deadline = m->c->opt.deadline ? clock_now() + m->c->opt.deadline : 0;

	code = client_run(m->c);

	hosts_stop(hosts);
	if (m->mesh && !m->aborted && !client_interrupted(m->c))
		linger(m, deadline);
	responder_stop(m);
	sockets_close(m);
	hosts_free(hosts);
	client_free(m->c);
	return code;
}
