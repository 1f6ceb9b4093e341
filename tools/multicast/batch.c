// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "lib/log.h"
#include "multicast/batch.h"

#define BATCH 32
#define BACKLOG 8
/* Then the other sockets, timers and signals get their turn. */
#define BATCHES_IN_A_ROW 8

struct control {
	_Alignas(struct cmsghdr)
		uint8_t bytes[CMSG_SPACE(sizeof(struct in6_pktinfo)) +
			      CMSG_SPACE(sizeof(int))];
};

/* Where a request arrived, which is where its answers leave. */
struct arrival {
	union ip_addr local;
	int ifindex;
};

static struct {
	int count;
	struct mmsghdr msg[BATCH];
	struct iovec iov[BATCH];
	struct control control[BATCH];
	struct exchange x[BATCH];
	/* The odd size keeps the buffers' starts out of one cache set. */
	uint8_t buf[BATCH][EXCHANGE_SIZE + 192];
} in;

static struct {
	unsigned int count;
	struct mmsghdr msg[2 * BATCH];
	struct iovec iov[2 * BATCH];
	struct control control[2 * BATCH];
} out;

static int receive(int fd)
{
	for (int i = 0; i < BATCH; i++) {
		in.iov[i] = (struct iovec){ in.buf[i], EXCHANGE_SIZE };
		in.msg[i].msg_hdr = (struct msghdr){
			.msg_name = &in.x[i].client,
			.msg_namelen = sizeof(in.x[i].client),
			.msg_iov = &in.iov[i],
			.msg_iovlen = 1,
			.msg_control = &in.control[i],
			.msg_controllen = sizeof(in.control[i]),
		};
	}
	return recvmmsg(fd, in.msg, BATCH, 0, NULL);
}

/* False if it came to a group or by broadcast: every server there would answer. */
static bool read_arrival(const struct msghdr *msg, struct arrival *a)
{
	const struct cmsghdr *c = CMSG_FIRSTHDR(msg);
	struct in6_pktinfo v6;
	struct in_pktinfo v4;

	if (c && c->cmsg_level == SOL_IP && c->cmsg_type == IP_PKTINFO) {
		memcpy(&v4, CMSG_DATA(c), sizeof(v4));
		a->local.in.sin_family = AF_INET;
		a->local.in.sin_addr = v4.ipi_addr;
		a->ifindex = v4.ipi_ifindex;
		return v4.ipi_addr.s_addr == v4.ipi_spec_dst.s_addr;
	}
	if (c && c->cmsg_level == SOL_IPV6 && c->cmsg_type == IPV6_PKTINFO) {
		memcpy(&v6, CMSG_DATA(c), sizeof(v6));
		a->local.in6.sin6_family = AF_INET6;
		a->local.in6.sin6_addr = v6.ipi6_addr;
		a->ifindex = v6.ipi6_ifindex;
		return !IN6_IS_ADDR_MULTICAST(&v6.ipi6_addr);
	}
	return false;
}

static void add_control(struct msghdr *msg, int level, int type,
			const void *data, size_t len)
{
	struct cmsghdr *c =
		(void *)((uint8_t *)msg->msg_control + msg->msg_controllen);

	c->cmsg_level = level;
	c->cmsg_type = type;
	c->cmsg_len = CMSG_LEN(len);
	memcpy(CMSG_DATA(c), data, len);
	msg->msg_controllen += CMSG_SPACE(len);
}

/* @ifindex 0 follows the routes, and @ttl 0 is the socket's. */
static void queue(const struct exchange *x, union ip_addr *to,
		  const union ip_addr *from, int ifindex, int ttl)
{
	unsigned int i = out.count++;
	struct msghdr *msg = &out.msg[i].msg_hdr;

	out.iov[i] = (struct iovec){ x->buf, x->len };
	*msg = (struct msghdr){
		.msg_name = to,
		.msg_namelen = ip_socklen(to),
		.msg_iov = &out.iov[i],
		.msg_iovlen = 1,
		.msg_control = &out.control[i],
	};
	if (from->sa.sa_family == AF_INET) {
		struct in_pktinfo info = { .ipi_ifindex = ifindex,
					   .ipi_spec_dst = from->in.sin_addr };

		add_control(msg, SOL_IP, IP_PKTINFO, &info, sizeof(info));
		if (ttl)
			add_control(msg, SOL_IP, IP_TTL, &ttl, sizeof(ttl));
	} else {
		struct in6_pktinfo info = { .ipi6_ifindex = ifindex,
					    .ipi6_addr = from->in6.sin6_addr };

		add_control(msg, SOL_IPV6, IPV6_PKTINFO, &info, sizeof(info));
		if (ttl)
			add_control(msg, SOL_IPV6, IPV6_HOPLIMIT, &ttl,
				    sizeof(ttl));
	}
}

static void flush(int fd)
{
	char text[ADDR_TEXT_SIZE];
	unsigned int done = 0;

	while (done < out.count) {
		int sent = sendmmsg(fd, out.msg + done, out.count - done, 0);
		int error = errno;

		if (sent > 0) {
			done += sent;
			continue;
		}
		/* One unreachable client must not cost the others their replies. */
		log_limited("cannot send to %s: %s",
			    format_ip(text, out.msg[done++].msg_hdr.msg_name),
			    strerror(error));
	}
	out.count = 0;
}

static void stamp(struct exchange *x)
{
	mp_restamp(x->buf, x->len, mp_time_from(clock_wall()));
}

static bool is_link_local(const union ip_addr *addr)
{
	return addr->sa.sa_family == AF_INET6 &&
	       IN6_IS_ADDR_LINKLOCAL(&addr->in6.sin6_addr);
}

static void reply(const struct policy *p, int fd, struct exchange *x,
		  const struct arrival *a, enum answer answer)
{
	int link = is_link_local(&a->local) ? a->ifindex : 0;
	/*
	 * Each reply leaves alone, right after its timestamp is taken. Under a
	 * backlog the two share one and leave back to back in the batch, which
	 * adds only the time of one send to their difference in delay.
	 */
	bool exact = x->stamped && in.count < BACKLOG;
	int ttl;

	if (answer == ANSWER_RESPONSE) {
		queue(x, &x->client, &a->local, link, 0);
		return;
	}
	/*
	 * Version 1 clients count hops down from 64. A lower TTL stands all the
	 * same, since it is there to confine the replies.
	 */
	ttl = x->v1 && p->ttl > MP_V1_TTL ? MP_V1_TTL : 0;
	if (exact)
		flush(fd);
	if (x->stamped)
		stamp(x);
	queue(x, &x->client, &a->local, link, ttl);
	if (exact) {
		flush(fd);
		stamp(x);
	}
	/*
	 * Joins follow the routes to our address, as the request did: so the
	 * tree ends on the link where it arrived.
	 */
	queue(x, &x->group, &a->local, a->ifindex, ttl);
	if (exact)
		flush(fd);
}

static void answer_one(struct server *s, const struct listener *l, int i,
		       int64_t now)
{
	struct exchange *x = &in.x[i];
	char text[ADDR_TEXT_SIZE];
	struct arrival arrival;
	enum answer answer;

	if (!read_arrival(&in.msg[i].msg_hdr, &arrival))
		return;
	x->zone = is_link_local(&x->client) ? x->client.in6.sin6_scope_id :
					      l->ifindex;
	x->port = ip_port(&l->endpoint.addr);
	x->now = now;
	x->buf = in.buf[i];
	x->len = in.msg[i].msg_len;

	answer = serve(s, x);
	if (answer != ANSWER_NONE)
		reply(s->policy, l->fd, x, &arrival, answer);
	if (x->refusal && log_verbose)
		log_limited("refused %s: %s", format_ip(text, &x->client),
			    x->refusal);
}

void batch_serve(struct server *s, const struct listener *l)
{
	for (int round = 0; round < BATCHES_IN_A_ROW; round++) {
		int64_t now = clock_now();

		in.count = receive(l->fd);
		for (int i = 0; i < in.count; i++)
			answer_one(s, l, i, now);
		flush(l->fd);
		if (in.count < BATCH)
			break;
	}
}
