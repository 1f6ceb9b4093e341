// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <time.h>
#include <linux/errqueue.h>
#include <unistd.h>
#include "icn/daemon/counters.h"
#include "icn/daemon/limits.h"
#include "icn/daemon/port.h"
#include "lib/sockopt.h"

#define BATCH 64
#define SOCKET_BUFFER (1 << 20)
#define SEND_TRIES 4

struct batch {
	unsigned int count;
	struct mmsghdr headers[BATCH];
	struct slot {
		struct return_address peer;
		struct iovec iov;
		uint8_t bytes[FRAME_MAX];
	} slots[BATCH];
};

/*
 * The listeners, and one more socket for each IP version, for next hops that no
 * listener can reach.
 */
static struct port ports[LISTENERS_MAX + 2];
static unsigned int port_count;
static struct batch incoming, outgoing;
static struct event_base *base;
static const struct port_hooks *hooks;
static struct event *flusher;

static bool is_wildcard(const union ip_addr *addr)
{
	static const uint8_t zeros[16];
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	return !memcmp(bytes, zeros, len);
}

static void unreachable(const struct port *port, const union ip_addr *remote,
			int error)
{
	/* The kernel learns a smaller MTU by itself, and fragments next time. */
	if (error != EMSGSIZE)
		hooks->unreachable(port, remote, error);
}

/* Reads the ICMP errors that have come in, and says whether there were any. */
static bool read_errors(const struct port *port)
{
	int count;

	for (count = 0; count < BATCH; count++) {
		union ip_addr remote = {};
		uint64_t control[32];
		struct msghdr msg = { .msg_name = &remote,
				      .msg_namelen = sizeof(remote),
				      .msg_control = control,
				      .msg_controllen = sizeof(control) };

		if (recvmsg(port->fd, &msg, MSG_ERRQUEUE) < 0)
			break;
		for (struct cmsghdr *c = CMSG_FIRSTHDR(&msg); c;
		     c = CMSG_NXTHDR(&msg, c)) {
			const struct sock_extended_err *e =
				(void *)CMSG_DATA(c);

			if (c->cmsg_type == IP_RECVERR ||
			    c->cmsg_type == IPV6_RECVERR)
				unreachable(port, &remote, e->ee_errno);
		}
	}
	return count;
}

/*
 * Sends queued datagrams from index @first on. Returns how many were sent or
 * dropped.
 */
static unsigned int send_some(unsigned int first)
{
	const struct slot *slot = &outgoing.slots[first];
	unsigned int count = 1;

	while (first + count < outgoing.count &&
	       slot[count].peer.port == slot->peer.port)
		count++;
	for (int tries = 0; tries < SEND_TRIES; tries++) {
		int sent = sendmmsg(slot->peer.port->fd,
				    &outgoing.headers[first], count, 0);
		int error = errno;

		if (sent > 0)
			return sent;
		if (error == EAGAIN || error == ENOBUFS)
			break;
		/* An ICMP error about any peer fails the socket's next call. */
		if (!read_errors(slot->peer.port) && tries) {
			unreachable(slot->peer.port, &slot->peer.remote, error);
			break;
		}
	}
	counters.unsent++;
	return 1;
}

static void flush(evutil_socket_t fd UNUSED, short what UNUSED,
		  void *ctx UNUSED)
{
	for (unsigned int done = 0; done < outgoing.count;)
		done += send_some(done);
	outgoing.count = 0;
}

static void describe(struct batch *batch, unsigned int i, size_t len,
		     socklen_t remote_len, size_t control_len)
{
	struct slot *slot = &batch->slots[i];

	slot->iov = (struct iovec){ slot->bytes, len };
	batch->headers[i].msg_hdr = (struct msghdr){
		.msg_name = &slot->peer.remote,
		.msg_namelen = remote_len,
		.msg_iov = &slot->iov,
		.msg_iovlen = 1,
		.msg_control = &slot->peer.control,
		.msg_controllen = control_len,
	};
}

void port_send(const struct return_address *to, struct span frame)
{
	struct slot *slot;

	if (outgoing.count == BATCH)
		flush(-1, 0, NULL);
	if (!outgoing.count)
		event_active(flusher, EV_WRITE, 0);
	slot = &outgoing.slots[outgoing.count];
	slot->peer = *to;
	memcpy(slot->bytes, frame.data, frame.len);
	describe(&outgoing, outgoing.count++, frame.len,
		 ip_socklen(&to->remote), to->control_len);
}

/*
 * Turns a datagram's destination address into the source address for its
 * answer. False for broadcast and multicast, which get no answer.
 */
static bool answer_from(struct msghdr *msg)
{
	struct cmsghdr *c = CMSG_FIRSTHDR(msg);
	struct in6_pktinfo *v6;
	struct in_pktinfo *v4;

	if (!c)
		return true;
	if (c->cmsg_level == IPPROTO_IP) {
		v4 = (void *)CMSG_DATA(c);
		v4->ipi_ifindex = 0;
		/* They differ for broadcast and multicast. */
		return v4->ipi_addr.s_addr == v4->ipi_spec_dst.s_addr;
	}
	v6 = (void *)CMSG_DATA(c);
	if (!IN6_IS_ADDR_LINKLOCAL(&v6->ipi6_addr))
		v6->ipi6_ifindex = 0;
	return !IN6_IS_ADDR_MULTICAST(&v6->ipi6_addr);
}

static void receive(const struct port *port, unsigned int i)
{
	struct msghdr *msg = &incoming.headers[i].msg_hdr;
	struct slot *slot = &incoming.slots[i];
	struct span frame = SPAN(slot->bytes, incoming.headers[i].msg_len);

	/* A new sender would get a face, so what is no packet is dropped first. */
	if (msg->msg_flags & MSG_TRUNC || frame_length(frame) <= 0 ||
	    !answer_from(msg)) {
		counters.malformed++;
		return;
	}
	slot->peer.port = port;
	slot->peer.control_len = msg->msg_controllen;
	hooks->received(&slot->peer, frame);
}

static void expect(unsigned int i)
{
	describe(&incoming, i, FRAME_MAX, sizeof(union ip_addr),
		 sizeof(union control));
}

static void readable(evutil_socket_t fd, short what UNUSED, void *port)
{
	int count = recvmmsg(fd, incoming.headers, BATCH, 0, NULL);

	if (count < 0)
		read_errors(port);
	for (int i = 0; i < count; i++) {
		receive(port, i);
		expect(i);
	}
}

static struct port *add_port(int fd, const union ip_addr *addr, bool listening)
{
	bool v6 = addr->sa.sa_family == AF_INET6;
	int level = v6 ? IPPROTO_IPV6 : IPPROTO_IP;
	struct port *port = &ports[port_count];

	/* The kernel may grant smaller buffers, which only lose bursts sooner. */
	sockopt_int(fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	sockopt_int(fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
	if (sockopt_int(fd, level, v6 ? IPV6_RECVERR : IP_RECVERR, 1) ||
	    (is_wildcard(addr) &&
	     sockopt_int(fd, level, v6 ? IPV6_RECVPKTINFO : IP_PKTINFO, 1)))
		goto fail;
	*port = (struct port){ .fd = fd,
			       .addr = *addr,
			       .listening = listening };
	port->event = event_new(base, fd, EV_READ | EV_PERSIST, readable, port);
	if (!port->event)
		goto fail;
	event_add(port->event, NULL);
	port_count++;
	return port;
fail:
	close(fd);
	return NULL;
}

int port_listen(int fd, const struct uri *uri)
{
	return add_port(fd, &uri->ip, true) ? 0 : -1;
}

/*
 * A peer can tell where an Interest came from, and not send it back there, only
 * if we speak from the port that its own routes name. So use a listener's socket
 * if one has the address that the kernel would pick.
 */
const struct port *port_towards(const struct uri *uri)
{
	union ip_addr source = {}, any = { .sa.sa_family = uri->sa.sa_family };
	socklen_t len = sizeof(source);
	int fd = uri_socket(uri);

	if (fd < 0)
		return NULL;
	if (!connect(fd, &uri->sa, uri->len))
		getsockname(fd, &source.sa, &len);
	close(fd);
	for (struct port *port = ports; port < ports + port_count; port++)
		if (port->addr.sa.sa_family == uri->sa.sa_family &&
		    (is_wildcard(&port->addr) ||
		     ip_equal(&port->addr, &source)))
			return port;
	fd = uri_socket(uri);
	return fd < 0 ? NULL : add_port(fd, &any, false);
}

void ports_start(struct event_base *loop, const struct port_hooks *with)
{
	base = loop;
	hooks = with;
	flusher = event_new(base, -1, 0, flush, NULL);
	if (!flusher)
		die("out of memory");
	for (int i = 0; i < BATCH; i++)
		expect(i);
}

void ports_stop(void)
{
	flush(-1, 0, NULL);
	for (struct port *port = ports; port < ports + port_count; port++) {
		event_free(port->event);
		close(port->fd);
	}
	event_free(flusher);
}
