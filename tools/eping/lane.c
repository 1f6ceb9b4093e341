// SPDX-License-Identifier: GPL-2.0
/* The sockets: ping sockets or raw ones, as permissions allow. */
#include <errno.h>
#include <event2/event.h>
#include <linux/filter.h>
#include <unistd.h>
#include "eping/eping.h"
#include "lib/sockopt.h"

/* Packets read from one socket before the loop gets its turn. */
#define READ_BATCH 512
/*
 * Requests to a dead neighbor stay charged to the socket until ARP gives up, so
 * a small buffer would fill and block the probes to other proxies.
 */
#define SEND_BUFFER (4 << 20)

void lanes_init(struct eping *e)
{
	uint16_t identifier;

	random_bytes(&identifier, sizeof(identifier));
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++) {
		struct lane lane = { .eping = e, .ipv6 = family };

		for (size_t i = 0; i < LANES; i++) {
			lane.identifier = identifier + i;
			lane.reply_type = wire_reply_type(lane.ipv6);
			e->lanes[family][i] = lane;
		}
		lane.identifier = identifier + LANES;
		lane.reply_type = wire_ping_reply_type(lane.ipv6);
		e->ping_lanes[family] = lane;
	}
}

void lane_drain(const struct lane *lane, const struct probe *awaited)
{
	static uint8_t buffer[WIRE_PACKET_MAX];
	struct datagram d;

	for (int i = 0; i < READ_BATCH && (!awaited || awaited->pending); i++) {
		const uint8_t *packet = buffer;

		if (!lane->event ||
		    !datagram_receive(lane->fd, buffer, sizeof(buffer), &d))
			return;
		if (!lane->raw || lane->ipv6 || d.error ||
		    wire_unwrap_ipv4(&packet, &d.len))
			lane->handle(lane, packet, &d);
	}
}

static void on_readable(int fd UNUSED, short what UNUSED, void *lane)
{
	lane_drain(lane, NULL);
}

/* A raw socket would get a copy of every ICMP packet to this host. */
static int filter_replies(const struct lane *lane)
{
	const struct sock_filter no_header = BPF_STMT(BPF_LDX | BPF_IMM, 0);
	const struct sock_filter ipv4_header =
		BPF_STMT(BPF_LDX | BPF_B | BPF_MSH, 0);
	struct sock_filter code[] = {
		lane->ipv6 ? no_header : ipv4_header,
		BPF_STMT(BPF_LD | BPF_B | BPF_IND, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, lane->reply_type, 0, 3),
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

	return sockopt_int(lane->fd, lane->ipv6 ? SOL_IPV6 : SOL_IP,
			   lane->ipv6 ? IPV6_MTU_DISCOVER : IP_MTU_DISCOVER,
			   mode);
}

static int configure(struct lane *lane, int family, struct error *err)
{
	struct client *c = lane->eping->client;

	if (datagram_setup(lane->fd, family) ||
	    sockopt_int(lane->fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER) ||
	    forbid_fragments(lane) || (lane->raw && filter_replies(lane)))
		return error_set(err, "cannot set up the ICMP socket: %m");
	if (client_setup_socket(c, lane->fd, family, err))
		return -1;
	lane->event = event_new(c->base, lane->fd, EV_READ | EV_PERSIST,
				on_readable, lane);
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
	int family = lane->ipv6 ? AF_INET6 : AF_INET, error;

	if (lane->event)
		return 0;
	/*
	 * Linux gives an IPv6 ping socket no ICMP errors about an extended
	 * echo, so IPv6 tries a raw socket first, and IPv4 a ping socket.
	 */
	if (!open_socket(lane, family, lane->ipv6))
		open_socket(lane, family, !lane->ipv6);
	if (lane->fd >= 0 && !configure(lane, family, err))
		return 0;
	error = errno;
	if (lane->fd >= 0)
		close(lane->fd);
	else if (error == EPERM || error == EACCES)
		error_set(
			err,
			"not allowed to send ICMP; run as root, or allow your group with: sysctl net.ipv4.ping_group_range=\"%u %u\"",
			getegid(), getegid());
	else
		error_set(err, "cannot open an ICMP socket: %m");
	return -error;
}

static void lane_close(struct lane *lane)
{
	if (!lane->event)
		return;
	event_free(lane->event);
	lane->event = NULL;
	close(lane->fd);
}

void lanes_close(struct eping *e)
{
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++) {
		for (size_t i = 0; i < LANES; i++)
			lane_close(&e->lanes[family][i]);
		lane_close(&e->ping_lanes[family]);
	}
}

/* Connecting a UDP socket sends nothing. */
bool find_source(const struct client *c, const union ip_addr *to,
		 union ip_addr *source)
{
	int family = to->sa.sa_family;
	int fd = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	socklen_t len = sizeof(*source);
	struct error ignored;
	bool found;

	if (fd < 0)
		return false;
	found = !client_setup_socket(c, fd, family, &ignored) &&
		!connect(fd, &to->sa, ip_socklen(to)) &&
		!getsockname(fd, &source->sa, &len);
	close(fd);
	if (family == AF_INET6)
		source->in6.sin6_scope_id = 0;
	return found;
}

bool lacks_link(const struct client *c, const union ip_addr *to)
{
	return to->sa.sa_family == AF_INET6 &&
	       IN6_IS_ADDR_LINKLOCAL(&to->in6.sin6_addr) &&
	       !to->in6.sin6_scope_id && !c->opt.device;
}
