// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <time.h>
#include <linux/errqueue.h>
#include <unistd.h>
#include "icn/fwd/config.h"
#include "icn/fwd/counters.h"
#include "icn/fwd/udp.h"
#include "lib/log.h"
#include "lib/table.h"

#define BATCH 64 /* datagrams for one system call */
#define SOCKET_BUFFER (1 << 20)
#define EVICTION_TRIES 16
#define SEND_TRIES 4

struct port {
	int fd;
	struct event *event;
	union ip_addr addr;
	bool listening; /* or it only serves next hops that no listener can */
};

/* Where a datagram was sent to, so that the answer comes from there. */
union control {
	struct cmsghdr header;
	uint8_t room[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

struct udp_face {
	struct face face;
	const struct port *port;
	union ip_addr remote;
	union control source;
	size_t source_len;
};

struct face_key {
	uint32_t port_index, scope;
	uint16_t remote_port;
	uint8_t remote[16];
} __attribute__((packed));

struct batch {
	unsigned int count;
	struct mmsghdr headers[BATCH];
	struct datagram {
		const struct port *port;
		struct iovec iov;
		union ip_addr remote;
		union control control;
		uint8_t bytes[FRAME_MAX];
	} datagrams[BATCH];
};

static struct port ports[LISTENERS_MAX + 2];
static unsigned int port_count;
static struct table *faces;
static size_t stranger_count; /* the faces that no route pins */
static struct batch incoming, outgoing;
static struct event *flusher;

static bool is_wildcard(const union ip_addr *addr)
{
	static const uint8_t zeros[16];
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	return !memcmp(bytes, zeros, len);
}

static struct face_key key_of(const struct port *port,
			      const union ip_addr *remote)
{
	struct face_key key = { .port_index = port - ports,
				.remote_port = ip_port(remote) };
	size_t len;
	const uint8_t *bytes = ip_bytes(remote, &len);

	memcpy(key.remote, bytes, len);
	if (remote->sa.sa_family == AF_INET6)
		key.scope = remote->in6.sin6_scope_id;
	return key;
}

static struct udp_face *find_face(const struct port *port,
				  const union ip_addr *remote)
{
	struct face_key key = key_of(port, remote);

	return table_find(faces, &key, sizeof(key));
}

static void unreachable(const struct port *port, const union ip_addr *remote,
			int error)
{
	struct uri uri = { .ip = *remote, .len = ip_socklen(remote) };
	struct udp_face *udp = find_face(port, remote);

	/* The kernel learns a smaller MTU by itself, and fragments next time. */
	if (udp && udp->face.pins && error != EMSGSIZE)
		face_fail(&udp->face, &uri, strerror(error));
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

/* Sends from place @first on, and returns how many are done with. */
static unsigned int send_some(unsigned int first)
{
	const struct datagram *d = &outgoing.datagrams[first];
	unsigned int count = 1;

	while (first + count < outgoing.count && d[count].port == d->port)
		count++;
	for (int tries = 0; tries < SEND_TRIES; tries++) {
		int sent = sendmmsg(d->port->fd, &outgoing.headers[first],
				    count, 0);
		int error = errno;

		if (sent > 0)
			return sent;
		if (error == EAGAIN || error == ENOBUFS)
			break;
		/* An ICMP error about any peer fails the socket's next call. */
		if (!read_errors(d->port) && tries) {
			unreachable(d->port, &d->remote, error);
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
	struct datagram *d = &batch->datagrams[i];

	d->iov = (struct iovec){ d->bytes, len };
	batch->headers[i].msg_hdr = (struct msghdr){
		.msg_name = &d->remote,
		.msg_namelen = remote_len,
		.msg_iov = &d->iov,
		.msg_iovlen = 1,
		.msg_control = &d->control,
		.msg_controllen = control_len,
	};
}

static enum reason udp_send(struct face *face, struct span frame)
{
	const struct udp_face *udp = (struct udp_face *)face;
	struct datagram *d;

	if (outgoing.count == BATCH)
		flush(-1, 0, NULL);
	if (!outgoing.count)
		event_active(flusher, EV_WRITE, 0);
	d = &outgoing.datagrams[outgoing.count];
	d->port = udp->port;
	d->remote = udp->remote;
	d->control = udp->source;
	memcpy(d->bytes, frame.p, frame.len);
	describe(&outgoing, outgoing.count++, frame.len, ip_socklen(&d->remote),
		 udp->source_len);
	return REASON_NONE;
}

static void udp_close(struct face *face)
{
	stranger_count -= !face->pins;
	face_unregister(face);
	table_remove(faces, face);
}

static struct udp_face *new_face(const struct port *port,
				 const union ip_addr *remote)
{
	static const struct face_ops ops = { udp_send, udp_close };
	struct face_key key = key_of(port, remote);
	struct udp_face *udp = table_add(faces, &key, sizeof(key));

	if (!udp)
		return NULL;
	udp->port = port;
	udp->remote = *remote;
	face_register(&udp->face, &ops, false);
	stranger_count++;
	return udp;
}

/* Nothing is lost with a face that waits for nothing: it can come back. */
static bool make_room(void)
{
	for (int tries = 0; stranger_count >= config->limits[LIMIT_FACES];) {
		struct face *face = table_oldest(faces);

		if (!stranger_count || tries == EVICTION_TRIES)
			return false;
		if (face->pins || face->waiting) {
			tries += !face->pins;
			table_touch(faces, face);
		} else {
			udp_close(face);
		}
	}
	return true;
}

static struct udp_face *admit(const struct port *port,
			      const union ip_addr *remote)
{
	char text[ADDR_TEXT_SIZE];

	if (!port->listening || !ip_is_unicast(remote) || !ip_port(remote) ||
	    !config_allows(config, remote))
		log_debug("refused udp://%s: not allowed",
			  format_ip_port(text, remote));
	else if (!make_room())
		log_limited("refused udp://%s: \"limit faces\" is reached",
			    format_ip_port(text, remote));
	else
		return new_face(port, remote);
	counters.refused++;
	return NULL;
}

/* Turns where a datagram went into where to answer from; false if nowhere. */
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
	struct datagram *d = &incoming.datagrams[i];
	struct span frame = SPAN(d->bytes, incoming.headers[i].msg_len);
	struct udp_face *udp;

	if (msg->msg_flags & MSG_TRUNC || frame_length(frame) <= 0 ||
	    !answer_from(msg)) {
		counters.malformed++;
		return;
	}
	udp = find_face(port, &d->remote) ?: admit(port, &d->remote);
	if (!udp)
		return;
	udp->source = d->control;
	udp->source_len = msg->msg_controllen;
	table_touch(faces, udp);
	face_received(&udp->face, frame);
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
	int on = 1, size = SOCKET_BUFFER;
	struct port *port = &ports[port_count];

	/* The kernel grants what it will; less only loses bursts sooner. */
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
	if (setsockopt(fd, level, v6 ? IPV6_RECVERR : IP_RECVERR, &on,
		       sizeof(on)) ||
	    (is_wildcard(addr) &&
	     setsockopt(fd, level, v6 ? IPV6_RECVPKTINFO : IP_PKTINFO, &on,
			sizeof(on))))
		goto fail;
	*port = (struct port){ .fd = fd,
			       .addr = *addr,
			       .listening = listening };
	port->event = event_new(face_base, fd, EV_READ | EV_PERSIST, readable,
				port);
	if (!port->event)
		goto fail;
	event_add(port->event, NULL);
	port_count++;
	return port;
fail:
	close(fd);
	return NULL;
}

int udp_listen(int fd, const struct uri *uri)
{
	return add_port(fd, &uri->ip, true) ? 0 : -1;
}

/*
 * A peer can tell where an Interest came from, and not send it back there, only
 * if we speak from the port that its own routes name. So use a listener's socket
 * if one has the address that the kernel would pick.
 */
static struct port *port_towards(const struct uri *uri)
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

struct face *udp_dial(const struct uri *uri)
{
	const struct port *port = port_towards(uri);
	struct udp_face *udp = NULL;

	if (port)
		udp = find_face(port, &uri->ip) ?: new_face(port, &uri->ip);
	if (!udp)
		return NULL;
	stranger_count -= !udp->face.pins;
	return &udp->face;
}

void udp_reconfigure(void)
{
	struct udp_face *udp, *next;

	for (udp = table_oldest(faces); udp; udp = next) {
		next = table_newer(udp);
		if (!udp->face.pins && !config_allows(config, &udp->remote))
			udp_close(&udp->face);
	}
}

void udp_start(void)
{
	faces = table_new(FACES_CEILING + 2 * PEERS_MAX,
			  sizeof(struct udp_face));
	flusher = event_new(face_base, -1, 0, flush, NULL);
	if (!faces || !flusher)
		die("out of memory");
	for (int i = 0; i < BATCH; i++)
		expect(i);
}

void udp_stop(void)
{
	flush(-1, 0, NULL);
	for (struct port *port = ports; port < ports + port_count; port++) {
		event_free(port->event);
		close(port->fd);
	}
	event_free(flusher);
	table_free(faces);
}
