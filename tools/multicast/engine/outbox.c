// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netinet/udp.h>
#include <string.h>
#include "multicast/engine/outbox.h"
#include "multicast/wire/message.h"

/* The last place is that of outbox_send_aside(). */
#define MESSAGES (2 * OUTBOX_REQUESTS + 1)
/* Segments are never fragmented, so each must fit any likely MTU. */
#define SEGMENT_MAX 512
/* Linux 6.1 takes no more than 64 in one message. */
#define SEGMENTS 32
#define RETRIES 2
#define SEGMENT_CONTROL CMSG_SPACE(sizeof(uint16_t))

struct control {
	_Alignas(struct cmsghdr)
		uint8_t bytes[CMSG_SPACE(sizeof(struct in6_pktinfo)) +
			      CMSG_SPACE(sizeof(int)) + SEGMENT_CONTROL];
};

static struct {
	unsigned int count;
	struct mmsghdr msg[MESSAGES];
	struct control control[MESSAGES];
	struct iovec iov[MESSAGES][SEGMENTS];
	void (*failed)(const union ip_addr *to, int error, void *ctx);
	void *ctx;
} out;

void outbox_on_failure(void (*failed)(const union ip_addr *to, int error,
				      void *ctx),
		       void *ctx)
{
	out.failed = failed;
	out.ctx = ctx;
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

struct path path_to_client(union ip_addr *client, const union ip_addr *local,
			   int ifindex, int ttl)
{
	bool link_local = local->sa.sa_family == AF_INET6 &&
			  IN6_IS_ADDR_LINKLOCAL(&local->in6.sin6_addr);

	return (struct path){ client, local, link_local ? ifindex : 0, ttl };
}

static void fill(unsigned int i, const struct path *path, struct iovec data)
{
	bool v4 = path->from->sa.sa_family == AF_INET;
	struct msghdr *msg = &out.msg[i].msg_hdr;

	out.iov[i][0] = data;
	*msg = (struct msghdr){
		.msg_name = path->to,
		.msg_namelen = ip_socklen(path->to),
		.msg_iov = out.iov[i],
		.msg_iovlen = 1,
		.msg_control = &out.control[i],
	};
	if (v4) {
		struct in_pktinfo info = {
			.ipi_ifindex = path->ifindex,
			.ipi_spec_dst = path->from->in.sin_addr,
		};

		add_control(msg, SOL_IP, IP_PKTINFO, &info, sizeof(info));
	} else {
		struct in6_pktinfo info = {
			.ipi6_ifindex = path->ifindex,
			.ipi6_addr = path->from->in6.sin6_addr,
		};

		add_control(msg, SOL_IPV6, IPV6_PKTINFO, &info, sizeof(info));
	}
	if (path->ttl)
		add_control(msg, v4 ? SOL_IP : SOL_IPV6,
			    v4 ? IP_TTL : IPV6_HOPLIMIT, &path->ttl,
			    sizeof(path->ttl));
}

unsigned int outbox_add(const struct path *path, struct iovec data)
{
	fill(out.count, path, data);
	return out.count++;
}

bool outbox_repeat_pair(unsigned int place, struct iovec data)
{
	uint16_t size = data.iov_len;

	if (data.iov_len > SEGMENT_MAX ||
	    data.iov_len != out.iov[place][0].iov_len ||
	    out.msg[place].msg_hdr.msg_iovlen == SEGMENTS)
		return false;
	for (unsigned int i = place; i < place + 2; i++) {
		struct msghdr *msg = &out.msg[i].msg_hdr;

		if (msg->msg_iovlen == 1)
			add_control(msg, SOL_UDP, UDP_SEGMENT, &size,
				    sizeof(size));
		msg->msg_iov[msg->msg_iovlen++] = data;
	}
	return true;
}

/* IPsec, a tiny MTU and some devices refuse segments. Returns 0 or an errno. */
static int send_singly(int fd, const struct msghdr *segments)
{
	size_t count = segments->msg_iovlen; /* an int in musl */
	struct msghdr one = *segments;

	one.msg_controllen -= SEGMENT_CONTROL;
	one.msg_iovlen = 1;
	for (size_t i = 0; i < count; i++) {
		one.msg_iov = &segments->msg_iov[i];
		if (sendmsg(fd, &one, 0) < 0)
			return errno;
	}
	return 0;
}

/*
 * If a socket takes ICMP errors, an error about an earlier datagram fails the
 * next send once. So @msg is tried again, and only an error that persists is
 * its own. Returns 0 or an errno.
 */
static int send_again(int fd, const struct msghdr *msg)
{
	for (int i = 0; i < RETRIES && errno != EAGAIN; i++) {
		if (sendmsg(fd, msg, MSG_DONTWAIT) >= 0)
			return 0;
	}
	return errno;
}

void outbox_flush(int fd)
{
	unsigned int done = 0;

	while (done < out.count) {
		int sent = sendmmsg(fd, out.msg + done, out.count - done, 0);
		const struct msghdr *failed;
		int error;

		if (sent > 0) {
			done += sent;
			continue;
		}
		/* One unreachable client must not cost the others their replies. */
		failed = &out.msg[done++].msg_hdr;
		error = failed->msg_iovlen > 1 ? send_singly(fd, failed) :
						 send_again(fd, failed);
		if (error)
			out.failed(failed->msg_name, error, out.ctx);
	}
	out.count = 0;
}

void outbox_send_stamped(int fd, const struct path *path, struct iovec data)
{
	outbox_flush(fd);
	mp_restamp(data.iov_base, data.iov_len, mp_time_from(clock_wall()));
	outbox_add(path, data);
	outbox_flush(fd);
}

void outbox_send_aside(int fd, const struct path *path, struct iovec data)
{
	const struct msghdr *msg = &out.msg[MESSAGES - 1].msg_hdr;
	int error;

	fill(MESSAGES - 1, path, data);
	error = sendmsg(fd, msg, 0) < 0 ? send_again(fd, msg) : 0;
	if (error)
		out.failed(path->to, error, out.ctx);
}
