// SPDX-License-Identifier: GPL-2.0
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>
#include "icn/daemon/owner.h"
/* After the C library's headers, which it would clash with otherwise. */
#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>

static bool is_owner(uid_t uid)
{
	return !uid || uid == geteuid();
}

bool unix_peer_is_owner(int fd)
{
	struct ucred peer;
	socklen_t len = sizeof(peer);

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len) &&
	       is_owner(peer.uid);
}

static void set_end(__be32 address[4], __be16 *port, const union ip_addr *end)
{
	size_t len;
	const uint8_t *bytes = ip_bytes(end, &len);

	memcpy(address, bytes, len);
	*port = htons(ip_port(end));
}

/* The kernel answers within send(), so nothing here waits. */
bool tcp_peer_is_owner(const union ip_addr *local, const union ip_addr *remote)
{
	struct {
		struct nlmsghdr header;
		struct inet_diag_req_v2 body;
	} request = {
		.header = { .nlmsg_len = sizeof(request),
			    .nlmsg_type = SOCK_DIAG_BY_FAMILY,
			    .nlmsg_flags = NLM_F_REQUEST },
		.body = { .sdiag_family = remote->sa.sa_family,
			  .sdiag_protocol = IPPROTO_TCP,
			  .id.idiag_cookie = { INET_DIAG_NOCOOKIE,
					       INET_DIAG_NOCOOKIE } },
	};
	struct {
		struct nlmsghdr header;
		struct inet_diag_msg body;
	} reply;
	struct inet_diag_sockid *id = &request.body.id;
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC,
			NETLINK_SOCK_DIAG);
	bool found;

	if (fd < 0)
		return false;
	set_end(id->idiag_src, &id->idiag_sport, remote);
	set_end(id->idiag_dst, &id->idiag_dport, local);
	found = send(fd, &request, sizeof(request), 0) == sizeof(request) &&
		recv(fd, &reply, sizeof(reply), MSG_DONTWAIT) ==
			sizeof(reply) &&
		reply.header.nlmsg_type == SOCK_DIAG_BY_FAMILY;
	close(fd);
	/* A socket that has been closed is reported as root's. */
	return found && reply.body.idiag_state == TCP_ESTABLISHED &&
	       reply.body.idiag_inode && is_owner(reply.body.idiag_uid);
}
