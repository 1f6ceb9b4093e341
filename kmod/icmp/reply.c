// SPDX-License-Identifier: GPL-2.0
#include <net/inet_common.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "core/recycle.h"

#include "header.h"
#include "reply.h"

/*
 * A reply's skb->dev must be NULL, or the firewall would take it for a link of
 * arrival. Parts of the stack need either a device or a socket, so a reply
 * belongs to a control socket, as a ping's reply does. Each CPU has one for
 * each IP version, which all namespaces share.
 */
static DEFINE_PER_CPU(struct sock *, ipv4_socket);
static DEFINE_PER_CPU(struct sock *, ipv6_socket);

static int open_socket(struct sock **sk, int family, u8 protocol)
{
	int err;

	err = inet_ctl_sock_create(sk, family, SOCK_RAW, protocol, &init_net);
	if (err)
		return err;
	/* Nobody waits for room in it, so freeing a reply need wake nobody. */
	sock_set_flag(*sk, SOCK_USE_WRITE_QUEUE);
	/* Nobody reads it either, so it must not queue errors or timestamps. */
	(*sk)->sk_rcvbuf = 0;
	return 0;
}

void probe_reply_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		inet_ctl_sock_destroy(per_cpu(ipv4_socket, cpu));
		inet_ctl_sock_destroy(per_cpu(ipv6_socket, cpu));
	}
}

struct opening {
	struct work_struct work;
	int err;
};

static void open_sockets(struct work_struct *work)
{
	int cpu, err = 0;

	for_each_possible_cpu(cpu) {
		err = open_socket(per_cpu_ptr(&ipv4_socket, cpu), PF_INET,
				  IPPROTO_ICMP);
		if (!err && ipv6_mod_enabled())
			err = open_socket(per_cpu_ptr(&ipv6_socket, cpu),
					  PF_INET6, IPPROTO_ICMPV6);
		if (err)
			break;
	}
	container_of(work, struct opening, work)->err = err;
}

/*
 * A socket joins the cgroup of the task that opens it, and is filtered by that
 * cgroup's programs. So a worker opens them, and not whoever loads the module.
 */
int __init probe_reply_init(void)
{
	struct opening opening;

	INIT_WORK_ONSTACK(&opening.work, open_sockets);
	schedule_work(&opening.work);
	flush_work(&opening.work);
	destroy_work_on_stack(&opening.work);
	if (opening.err)
		probe_reply_exit();
	return opening.err;
}

/*
 * Leaves a bare IP header before the message: options and extensions go. IP
 * output fills in the length and the checksum.
 */
static void replace_header(struct sk_buff *skb, bool ipv4)
{
	const u8 *request = skb_network_header(skb);

	__skb_pull(skb, skb_transport_offset(skb) -
				(ipv4 ? PROBE_IPV4_SIZE : PROBE_IPV6_SIZE));
	skb_reset_network_header(skb);
	if (ipv4)
		probe_put_ipv4_header(skb->data, request);
	else
		probe_put_ipv6_header(skb->data, request);
}

static void turn_around(struct sk_buff *skb, struct sock *sk,
			const struct probe_way *way)
{
	xecho_skb_recycle(skb);
	skb_set_owner_w(skb, sk);
	memset(skb->cb, 0, sizeof(skb->cb));
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	/* A sender on this machine may have asked for timestamps of its own. */
	skb_shinfo(skb)->tx_flags = 0;
	skb->ip_summed = CHECKSUM_NONE;

	if (way->cached)
		skb_dst_set_noref(skb, way->dst);
	else
		skb_dst_set(skb, way->dst);
	skb->dev = NULL;
	skb->mark = way->mark;
}

enum xecho_verdict probe_reply(struct probe_routes __percpu *routes,
			       struct probe_request *req)
{
	struct net *net = req->core.state->net;
	struct sk_buff *skb = req->skb;
	bool ipv4 = probe_is_ipv4(req);
	enum xecho_verdict verdict;
	struct probe_way way;
	struct sock *sk;
	int err;

	verdict = probe_route_find(routes, req, &way);
	if (verdict)
		return verdict;
	replace_header(skb, ipv4);
	sk = ipv4 ? this_cpu_read(ipv4_socket) : this_cpu_read(ipv6_socket);
	turn_around(skb, sk, &way);

	/*
	 * A reply must not be fragmented. Every path carries the minimum MTU,
	 * so the route's MTU is read only for a longer reply.
	 */
	if (skb->len > (ipv4 ? IPV4_MIN_MTU : IPV6_MIN_MTU) &&
	    skb->len > dst_mtu(way.dst))
		return XECHO_VERDICT_TOO_BIG;

	req->skb = NULL;
	err = ipv4 ? ip_local_out(net, sk, skb) : ip6_local_out(net, sk, skb);
	return net_xmit_eval(err) ? XECHO_VERDICT_OUTPUT_DROPPED :
				    XECHO_VERDICT_ANSWERED;
}
