// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/log.h"
#include "multicast/daemon/batch.h"
#include "multicast/engine/egress.h"

#define BATCH OUTBOX_REQUESTS
/* After this many batches, the other sockets, timers and signals get a turn. */
#define BATCHES_IN_A_ROW 2
/*
 * With this many requests waiting, replies are sent in bulk, at the cost of
 * less exact timestamps.
 */
#define BACKLOG 8

struct slot {
	struct exchange x;
	enum answer answer;
	/* Where the request arrived, which is where its answers leave. */
	union ip_addr local;
	int ifindex;
	unsigned int place; /* of its pair of replies in the outbox */
	struct iovec iov;
	_Alignas(struct cmsghdr)
		uint8_t control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

static struct slot slots[BATCH];
static struct mmsghdr received[BATCH];
/*
 * The buffers are kept out of the slots, so that the slots fit in a few pages.
 */
static uint8_t buffers[BATCH][EXCHANGE_SIZE];
/*
 * The last answered request of each client, by hash. New replies are merged
 * only with those of that request, which keeps them in order.
 */
static const struct slot *latest[4 * BATCH];

static int receive(int fd)
{
	/* Only the slots that the last call filled need setting up again. */
	static int used = BATCH;

	for (int i = 0; i < used; i++) {
		struct slot *slot = &slots[i];

		slot->iov = (struct iovec){ buffers[i], sizeof(buffers[i]) };
		received[i].msg_hdr = (struct msghdr){
			.msg_name = &slot->x.client,
			.msg_namelen = sizeof(slot->x.client),
			.msg_iov = &slot->iov,
			.msg_iovlen = 1,
			.msg_control = slot->control,
			.msg_controllen = sizeof(slot->control),
		};
	}
	used = recvmmsg(fd, received, BATCH, 0, NULL);
	return used;
}

/*
 * Notes the request's destination and link. Returns false if it came to a group
 * or by broadcast, since every server there would answer.
 */
static bool read_arrival(struct slot *slot, const struct msghdr *msg)
{
	const struct cmsghdr *c = CMSG_FIRSTHDR(msg);
	struct in6_pktinfo v6;
	struct in_pktinfo v4;

	if (c && c->cmsg_level == SOL_IP && c->cmsg_type == IP_PKTINFO) {
		memcpy(&v4, CMSG_DATA(c), sizeof(v4));
		slot->local.in = (struct sockaddr_in){
			.sin_family = AF_INET, .sin_addr = v4.ipi_addr
		};
		slot->ifindex = v4.ipi_ifindex;
		return v4.ipi_addr.s_addr == v4.ipi_spec_dst.s_addr;
	}
	if (c && c->cmsg_level == SOL_IPV6 && c->cmsg_type == IPV6_PKTINFO) {
		memcpy(&v6, CMSG_DATA(c), sizeof(v6));
		slot->local.in6 = (struct sockaddr_in6){
			.sin6_family = AF_INET6, .sin6_addr = v6.ipi6_addr
		};
		slot->ifindex = v6.ipi6_ifindex;
		return !IN6_IS_ADDR_MULTICAST(&v6.ipi6_addr);
	}
	return false;
}

static bool is_link_local(const union ip_addr *addr)
{
	return addr->sa.sa_family == AF_INET6 &&
	       IN6_IS_ADDR_LINKLOCAL(&addr->in6.sin6_addr);
}

static void decide(struct server *s, const struct listener *l,
		   struct slot *slot, const struct mmsghdr *msg, int64_t now)
{
	struct exchange *x = &slot->x;
	char text[ADDR_TEXT_SIZE];

	slot->answer = ANSWER_NONE;
	if (!read_arrival(slot, &msg->msg_hdr))
		return;
	x->zone = is_link_local(&x->client) ? x->client.in6.sin6_scope_id :
					      l->ifindex;
	x->port = ip_port(&l->endpoint.addr);
	x->now = now;
	x->buf = slot->iov.iov_base;
	x->len = msg->msg_len;
	slot->answer = serve(s, x);
	slot->iov.iov_len = x->len;
	if (x->refusal && log_verbose)
		log_limited("refused %s: %s", format_ip(text, &x->client),
			    x->refusal);
}

static struct path unicast_path(struct slot *slot, int ttl)
{
	return path_to_client(&slot->x.client, &slot->local, slot->ifindex,
			      ttl);
}

/*
 * Notes @slot as the latest answered, and returns the one before it that may be
 * of the same client. Clients that share an entry only miss a saving.
 */
static const struct slot *swap_latest(const struct slot *slot)
{
	const union ip_addr *client = &slot->x.client;
	const struct slot **entry, *last;
	const uint8_t *bytes;
	size_t len;

	bytes = ip_bytes(client, &len);
	entry = &latest[(bytes[len - 1] + ip_port(client)) %
			ARRAY_SIZE(latest)];
	last = *entry;
	*entry = slot;
	return last;
}

/* Whether the pair of replies for @slot goes where that for @last went. */
static bool repeats_pair(const struct slot *slot, const struct slot *last)
{
	return last && last->answer == ANSWER_ECHO &&
	       ip_equal(&last->x.client, &slot->x.client) &&
	       ip_port(&last->x.client) == ip_port(&slot->x.client) &&
	       ip_equal(&last->x.group, &slot->x.group) &&
	       ip_equal(&last->local, &slot->local) &&
	       last->ifindex == slot->ifindex && last->x.v1 == slot->x.v1;
}

static void reply_twice(const struct policy *p, const struct listener *l,
			struct slot *slot, const struct slot *last,
			bool backlog)
{
	struct exchange *x = &slot->x;
	/*
	 * Version 1 clients count hops down from 64. A lower TTL stands all the
	 * same, since it is there to confine the replies.
	 */
	int ttl = x->v1 && p->ttl > MP_V1_TTL ? MP_V1_TTL : 0;
	struct path unicast = unicast_path(slot, ttl);
	struct path multicast = { &x->group, &slot->local, slot->ifindex, ttl };

	if (x->stamped && backlog)
		mp_restamp(x->buf, x->len, mp_time_from(clock_wall()));
	if (x->stamped && !backlog) {
		outbox_send_stamped(l->fd, &unicast, slot->iov);
		outbox_send_stamped(l->fd, &multicast, slot->iov);
	} else if (backlog && repeats_pair(slot, last) &&
		   outbox_repeat_pair(last->place, slot->iov)) {
		/* Only with a backlog does every earlier pair still wait. */
		slot->place = last->place;
	} else {
		slot->place = outbox_add(&unicast, slot->iov);
		outbox_add(&multicast, slot->iov);
	}
	/* "listen ... dev LINK" confines the replies to that link. */
	if ((int)l->ifindex != slot->ifindex)
		egress_send_copies(l->fd, &multicast, &x->client, slot->iov,
				   x->now);
}

static void reply(const struct policy *p, const struct listener *l,
		  struct slot *slot, bool backlog)
{
	const struct slot *last;

	if (slot->answer == ANSWER_NONE)
		return;
	last = swap_latest(slot);
	if (slot->answer == ANSWER_ECHO) {
		reply_twice(p, l, slot, last, backlog);
	} else {
		struct path path = unicast_path(slot, 0);

		outbox_add(&path, slot->iov);
	}
}

void batch_serve(struct server *s, const struct listener *l)
{
	int count = BATCH;

	for (int round = 0; round < BATCHES_IN_A_ROW && count == BATCH;
	     round++) {
		int64_t now = clock_now();

		count = receive(l->fd);
		memset(latest, 0, sizeof(latest));
		for (int i = 0; i < count; i++) {
			decide(s, l, &slots[i], &received[i], now);
			reply(s->policy, l, &slots[i], count >= BACKLOG);
		}
		outbox_flush(l->fd);
	}
}
