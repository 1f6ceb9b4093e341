// SPDX-License-Identifier: GPL-2.0
/*
 * xechoctl with the kernel replaced by files: $XECHO_CANNED/N holds the messages
 * that answer command N, and $XECHO_CANNED/links the dump of links. It shows
 * what no real module would say today, and spares many cases a guest.
 */
#include <stdio.h>
#include <stdlib.h>
#include "lib/netlink.h"

int __wrap_netlink_open(struct netlink *nl, const char *family, uint8_t version,
			const char *module);
int __wrap_netlink_request(struct netlink *nl, netlink_fn fn, void *ctx);
int __wrap_netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx);
ssize_t __wrap_mnl_socket_sendto(const struct mnl_socket *sock, const void *buf,
				 size_t len);
ssize_t __wrap_mnl_socket_recvfrom(const struct mnl_socket *sock, void *buf,
				   size_t size);

int __wrap_netlink_open(struct netlink *nl, const char *family UNUSED,
			uint8_t version UNUSED, const char *module UNUSED)
{
	*nl = (struct netlink){ .request = xcalloc(1, NETLINK_MESSAGE_MAX),
				.answer = xcalloc(1, NETLINK_MESSAGE_MAX) };
	return 0;
}

static size_t read_canned(const char *name, void *buf, size_t size)
{
	char *path = xasprintf("%s/%s", getenv("XECHO_CANNED") ?: ".", name);
	FILE *file = fopen(path, "re");
	size_t len;

	if (!file)
		die("cannot read %s: %m", path);
	len = fread(buf, 1, size, file);
	fclose(file);
	free(path);
	return len;
}

int __wrap_netlink_request(struct netlink *nl, netlink_fn fn, void *ctx)
{
	char command[4];
	int len, ret = 0;

	sprintf(command, "%u", netlink_cmd(nl->request));
	len = read_canned(command, nl->answer, NETLINK_MESSAGE_MAX);
	for (const struct nlmsghdr *msg = nl->answer;
	     !ret && mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len))
		ret = fn(msg, ctx);
	return ret;
}

int __wrap_netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx)
{
	return __wrap_netlink_request(nl, fn, ctx);
}

/* With the rest wrapped, only the dump of links uses these two. */
ssize_t __wrap_mnl_socket_sendto(const struct mnl_socket *sock UNUSED,
				 const void *buf UNUSED, size_t len)
{
	return len;
}

ssize_t __wrap_mnl_socket_recvfrom(const struct mnl_socket *sock UNUSED,
				   void *buf, size_t size)
{
	return read_canned("links", buf, size);
}
