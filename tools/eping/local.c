// SPDX-License-Identifier: GPL-2.0
/* When the proxy is this host, its kernel can tell why it was silent. */
#include <errno.h>
#include <linux/xecho.h>
#include <net/if.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/links.h"
#include "lib/netlink.h"
#include "lib/sysctl.h"

#define LOOPBACK_INDEX 1

struct check {
	enum xecho_verdict verdict;
	bool loaded;
};

/* False unless a request to @proxy stays in this host. */
static bool find_arrival_link(const struct client *c,
			      const union ip_addr *proxy,
			      const union ip_addr *source,
			      char link[IF_NAMESIZE])
{
	const char *device = c->opt.device;

	if (ip_is_loopback(proxy))
		return if_indextoname(LOOPBACK_INDEX, link);
	/*
	 * Unless -I chose the source, a request to a local address comes from
	 * that same address. If it does not, the address is remote or in
	 * another VRF.
	 */
	if (!c->opt.source.sa.sa_family && !ip_equal(source, proxy))
		return false;
	if (!if_indextoname(links_holder(proxy), link))
		return false;
	/*
	 * If -I names a device other than the one that holds the address, that
	 * device is a VRF, and the request comes back in on it.
	 */
	if (device && strcmp(device, link))
		return if_indextoname(if_nametoindex(device), link);
	return if_indextoname(LOOPBACK_INDEX, link);
}

static int read_check(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];
	struct check *check = ctx;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	check->verdict = netlink_uint(attrs[XECHO_A_VERDICT]);
	check->loaded = attrs[XECHO_A_LOADED];
	return 0;
}

static int ask_kernel(enum query_kind kind, const union ip_addr *source,
		      const char *link, struct check *check)
{
	static const enum xecho_kind kinds[] = {
		[QUERY_NAME] = XECHO_KIND_NAME,
		[QUERY_INDEX] = XECHO_KIND_INDEX,
		[QUERY_ADDRESS] = XECHO_KIND_ADDRESS,
		[QUERY_NEIGHBOR] = XECHO_KIND_NEIGHBOR,
	};
	size_t len;
	const uint8_t *bytes = ip_bytes(source, &len);
	struct nlmsghdr *msg;
	struct netlink nl;
	int ret = netlink_open(&nl, XECHO_FAMILY_NAME, XECHO_FAMILY_VERSION,
			       "xecho");

	if (ret)
		return ret;
	msg = netlink_begin(&nl, XECHO_CMD_CHECK);
	mnl_attr_put_u32(msg, XECHO_A_KIND, kinds[kind]);
	mnl_attr_put_u32(msg, XECHO_A_FAMILY,
			 len == 4 ? XECHO_AF_IPV4 : XECHO_AF_IPV6);
	mnl_attr_put(msg, XECHO_A_SOURCE, len, bytes);
	mnl_attr_put_strz(msg, XECHO_A_DEV, link);
	ret = netlink_request(&nl, read_check, check);
	netlink_close(&nl);
	return ret;
}

#define BECAUSE(fmt, ...)                                             \
	client_hint(c, "no answer from %s, which is this host: " fmt, \
		    q->proxy->text, ##__VA_ARGS__)

/* Returns false if the reason is still unknown. */
static bool explain_no_responder(struct client *c, const struct question *q,
				 bool loaded)
{
	if (linux_answers_probe()) {
		if (q->query.kind != QUERY_NEIGHBOR)
			return false;
		BECAUSE("only Linux's own responder is on, and it ignores neighbor queries; xecho_icmp with \"xechoctl probe on\" answers them");
	} else if (loaded) {
		BECAUSE("PROBE is off; run \"xechoctl probe on\"");
	} else {
		BECAUSE("the module xecho_icmp is not loaded; run \"modprobe xecho_icmp\"");
	}
	return true;
}

bool explain_local(struct client *c, const struct question *q,
		   const union ip_addr *source)
{
	const char *kind = query_kinds[q->query.kind];
	char link[IF_NAMESIZE], from[ADDR_TEXT_SIZE];
	struct check check = { 0 };
	int ret;

	if (!find_arrival_link(c, &q->proxy->addr, source, link))
		return false;
	ret = ask_kernel(q->query.kind, source, link, &check);
	if (ret && ret != -ENOENT)
		return false;
	if (!check.loaded || check.verdict == XECHO_VERDICT_OFF)
		return explain_no_responder(c, q, check.loaded);
	format_ip(from, source);
	if (check.verdict == XECHO_VERDICT_NOT_ACCEPTED)
		BECAUSE("requests on %s are not accepted; run \"xechoctl link %s accept on\"",
			link, link);
	else if (check.verdict == XECHO_VERDICT_NOT_ALLOWED)
		BECAUSE("no rule allows this query; run \"xechoctl allow %s from %s\"",
			kind, from);
	else
		BECAUSE("the policy allows this query, so look at the firewall, and at the rate limit in \"xechoctl stats\"");
	return true;
}
