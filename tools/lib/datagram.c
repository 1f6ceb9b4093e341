// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <time.h>
#include <linux/errqueue.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include "lib/datagram.h"
#include "lib/sockopt.h"

#define RECEIVE_BUFFER (4 << 20)
#define SEND_TRIES 4
/* A datagram that seems older than this shows that the clock was set. */
#define AGE_MAX (10 * SEC)

int datagram_setup(int fd, int family)
{
	bool v4 = family == AF_INET;
	int level = v4 ? IPPROTO_IP : IPPROTO_IPV6;

	if (sockopt_int(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER) ||
	    sockopt_int(fd, SOL_SOCKET, SO_TIMESTAMPNS, 1) ||
	    sockopt_int(fd, level, v4 ? IP_RECVERR : IPV6_RECVERR, 1))
		return -1;
	return sockopt_int(fd, level, v4 ? IP_RECVTTL : IPV6_RECVHOPLIMIT, 1);
}

/* The kernel stamps with the wall clock, so only the age is taken from it. */
static void read_stamp(const void *data, struct datagram *d)
{
	struct timespec ts;
	int64_t age;

	memcpy(&ts, data, sizeof(ts));
	age = clock_wall() - (ts.tv_sec * SEC + ts.tv_nsec);
	d->received = clock_now() - (age > 0 && age < AGE_MAX ? age : 0);
}

static void read_error(const struct sock_extended_err *ee, struct datagram *d)
{
	const union ip_addr *offender = (const void *)SO_EE_OFFENDER(ee);

	/* A local error was already returned by the send that caused it. */
	if (ee->ee_origin != SO_EE_ORIGIN_ICMP &&
	    ee->ee_origin != SO_EE_ORIGIN_ICMP6)
		return;
	if (ee->ee_origin == SO_EE_ORIGIN_ICMP ?
		    ee->ee_type == ICMP_REDIRECT ||
			    ee->ee_type == ICMP_SOURCE_QUENCH :
		    ee->ee_type == ND_REDIRECT)
		return;
	d->error = ee->ee_errno ?: EPROTO;
	d->icmp_type = ee->ee_type;
	d->icmp_code = ee->ee_code;
	d->mtu = d->error == EMSGSIZE ? ee->ee_info : 0;
	memcpy(&d->from, offender, ip_socklen(&d->to));
}

static bool is(const struct cmsghdr *cmsg, int level, int type)
{
	return cmsg->cmsg_level == level && cmsg->cmsg_type == type;
}

static void read_control(struct cmsghdr *cmsg, struct datagram *d)
{
	const void *data = CMSG_DATA(cmsg);

	if (is(cmsg, SOL_SOCKET, SCM_TIMESTAMPNS)) {
		read_stamp(data, d);
	} else if (is(cmsg, SOL_IP, IP_TTL) ||
		   is(cmsg, SOL_IPV6, IPV6_HOPLIMIT)) {
		memcpy(&d->ttl, data, sizeof(d->ttl));
	} else if (is(cmsg, SOL_IP, IP_RECVERR) ||
		   is(cmsg, SOL_IPV6, IPV6_RECVERR)) {
		read_error(data, d);
	} else if (is(cmsg, SOL_IP, IP_PKTINFO) && !d->to.sa.sa_family) {
		const struct in_pktinfo *info = data;

		d->to.in.sin_family = AF_INET;
		d->to.in.sin_addr = info->ipi_addr;
		d->ifindex = info->ipi_ifindex;
	} else if (is(cmsg, SOL_IPV6, IPV6_PKTINFO) && !d->to.sa.sa_family) {
		const struct in6_pktinfo *info = data;

		d->to.in6.sin6_family = AF_INET6;
		d->to.in6.sin6_addr = info->ipi6_addr;
		d->ifindex = info->ipi6_ifindex;
	}
}

static bool receive(int fd, struct iovec *iov, int flags, struct datagram *d)
{
	_Alignas(struct cmsghdr) char control[512];
	struct msghdr msg = {
		.msg_name = flags & MSG_ERRQUEUE ? &d->to : &d->from,
		.msg_namelen = sizeof(d->from),
		.msg_iov = iov,
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	ssize_t len;

	memset(d, 0, sizeof(*d));
	d->ttl = -1;
	len = recvmsg(fd, &msg, flags | MSG_DONTWAIT);
	if (len < 0)
		return false;
	d->len = len;
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(&msg); cmsg;
	     cmsg = CMSG_NXTHDR(&msg, cmsg))
		read_control(cmsg, d);
	if (!d->received)
		d->received = clock_now();
	return true;
}

bool datagram_receive(int fd, void *buf, size_t size, struct datagram *d)
{
	struct iovec iov = { buf, size };
	bool empty;

	if (receive(fd, &iov, 0, d))
		return true;
	empty = errno == EAGAIN;
	while (receive(fd, &iov, MSG_ERRQUEUE, d))
		if (d->error)
			return true;
	/*
	 * A pending error fails the first read even if a datagram is waiting.
	 * If the error was of a kind that we ignore, read again.
	 */
	return !empty && receive(fd, &iov, 0, d);
}

int datagram_send(int fd, const void *buf, size_t len, const union ip_addr *to)
{
	/*
	 * An ICMP error about an earlier datagram makes the next send fail
	 * once, whatever its destination. So an error belongs to this datagram
	 * only if it persists over several tries.
	 */
	for (int i = 0; i < SEND_TRIES; i++) {
		if (sendto(fd, buf, len, MSG_DONTWAIT, &to->sa,
			   ip_socklen(to)) >= 0)
			return 0;
		if (errno == EAGAIN || errno == ENOBUFS)
			break;
	}
	return -errno;
}

const char *datagram_error_text(const struct datagram *d)
{
	bool v4 = d->from.sa.sa_family == AF_INET;

	if (d->icmp_type == (v4 ? ICMP_TIME_EXCEEDED : ICMP6_TIME_EXCEEDED))
		return d->icmp_code ? "reassembly timed out" :
				      "hop limit exceeded";
	if (v4 && d->icmp_type == ICMP_DEST_UNREACH &&
	    (d->icmp_code == ICMP_NET_ANO || d->icmp_code == ICMP_HOST_ANO ||
	     d->icmp_code == ICMP_PKT_FILTERED))
		return "administratively prohibited";
	switch (d->error) {
	case EACCES:
		return "administratively prohibited";
	case ENETUNREACH:
		return "network unreachable";
	case ECONNREFUSED:
		return "port unreachable";
	case ENOPROTOOPT:
		return "protocol unreachable";
	case EMSGSIZE:
		return "packet too big";
	case EPROTO:
		return "parameter problem";
	default:
		return "host unreachable";
	}
}
