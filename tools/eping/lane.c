// SPDX-License-Identifier: GPL-2.0
/* Opening the sockets: ping sockets or raw ones, as permissions allow. */
#include <errno.h>
#include <event2/event.h>
#include <linux/filter.h>
#include <unistd.h>
#include "eping/eping.h"

/* A raw socket would get a copy of every ICMP packet to this host. */
static int filter_replies(const struct lane *lane)
{
	const struct sock_filter no_header = BPF_STMT(BPF_LDX | BPF_IMM, 0);
	const struct sock_filter ipv4_header =
		BPF_STMT(BPF_LDX | BPF_B | BPF_MSH, 0);
	struct sock_filter code[] = {
		lane->ipv6 ? no_header : ipv4_header,
		BPF_STMT(BPF_LD | BPF_B | BPF_IND, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, wire_reply_type(lane->ipv6),
			 0, 3),
		BPF_STMT(BPF_LD | BPF_H | BPF_IND, 4),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, lane->identifier, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { ARRAY_SIZE(code), code };

	return setsockopt(lane->fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
			  sizeof(program));
}

/* The reply is as long as the request, and may not be fragmented. */
static int forbid_fragments(const struct lane *lane)
{
	int mode = lane->ipv6 ? IPV6_PMTUDISC_DO : IP_PMTUDISC_DO;

	return setsockopt(lane->fd, lane->ipv6 ? SOL_IPV6 : SOL_IP,
			  lane->ipv6 ? IPV6_MTU_DISCOVER : IP_MTU_DISCOVER,
			  &mode, sizeof(mode));
}

static int configure(struct lane *lane, int family, struct error *err)
{
	struct client *c = lane->eping->client;

	if (datagram_setup(lane->fd, family) || forbid_fragments(lane) ||
	    (lane->raw && filter_replies(lane)))
		return error_set(err, "cannot set up the ICMP socket: %m");
	if (client_setup_socket(c, lane->fd, family, err))
		return -1;
	lane->event = event_new(c->base, lane->fd, EV_READ | EV_PERSIST,
				exchange_readable, lane);
	if (!lane->event || event_add(lane->event, NULL))
		die("out of memory");
	return 0;
}

static bool open_socket(struct lane *lane, int family, bool raw)
{
	lane->raw = raw;
	lane->fd = socket(family, (raw ? SOCK_RAW : SOCK_DGRAM) | SOCK_CLOEXEC,
			  lane->ipv6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP);
	return lane->fd >= 0;
}

int lane_open(struct lane *lane, struct error *err)
{
	int family = lane->ipv6 ? AF_INET6 : AF_INET;

	if (lane->event)
		return 0;
	/* Linux gives an IPv6 ping socket no ICMP errors about our type. */
	if (!open_socket(lane, family, lane->ipv6))
		open_socket(lane, family, !lane->ipv6);
	if (lane->fd < 0 && (errno == EPERM || errno == EACCES))
		return error_set(
			err,
			"not allowed to send ICMP; run as root, or allow your group with: sysctl net.ipv4.ping_group_range=\"%u %u\"",
			getegid(), getegid());
	if (lane->fd < 0)
		return error_set(err, "cannot open an ICMP socket: %m");
	if (!configure(lane, family, err))
		return 0;
	close(lane->fd);
	return -1;
}

void lane_close(struct lane *lane)
{
	if (!lane->event)
		return;
	event_free(lane->event);
	close(lane->fd);
}
