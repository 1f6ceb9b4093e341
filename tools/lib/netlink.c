// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "lib/netlink.h"

#define DUMP_TRIES 100

/* The exchange that one request starts. */
struct exchange {
	netlink_fn fn;
	void *ctx;
	int ret;
	bool done, interrupted;
};

static int fail(struct netlink *nl, int error, const char *doing)
{
	error_set(&nl->err, "cannot %s: %s", doing, strerror(error));
	return -error;
}

uint8_t netlink_cmd(const struct nlmsghdr *msg)
{
	return ((const struct genlmsghdr *)mnl_nlmsg_get_payload(msg))->cmd;
}

/*
 * Indexes by type the attributes that start at @offset in a payload. Types
 * above @max come from a newer kernel, and are skipped.
 */
static void index_attrs(const void *payload, size_t len, size_t offset,
			const struct nlattr **attrs, unsigned int max)
{
	const char *end = (const char *)payload + len;

	memset(attrs, 0, (max + 1) * sizeof(*attrs));
	if (offset > len)
		return;
	for (const struct nlattr *a =
		     (const void *)((const char *)payload + offset);
	     mnl_attr_ok(a, end - (const char *)a); a = mnl_attr_next(a))
		if (mnl_attr_get_type(a) <= max)
			attrs[mnl_attr_get_type(a)] = a;
}

void netlink_attrs(const struct nlmsghdr *msg, const struct nlattr **attrs,
		   unsigned int max)
{
	index_attrs(mnl_nlmsg_get_payload(msg), mnl_nlmsg_get_payload_len(msg),
		    GENL_HDRLEN, attrs, max);
}

void netlink_nested(const struct nlattr *nest, const struct nlattr **attrs,
		    unsigned int max)
{
	index_attrs(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest),
		    0, attrs, max);
}

uint64_t netlink_uint(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case 1:
		return mnl_attr_get_u8(attr);
	case 2:
		return mnl_attr_get_u16(attr);
	case 4:
		return mnl_attr_get_u32(attr);
	case 8:
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

const char *netlink_string(const struct nlattr *attr)
{
	if (!attr || mnl_attr_validate(attr, MNL_TYPE_NUL_STRING))
		return NULL;
	return mnl_attr_get_str(attr);
}

/* An ack and the end of a dump both begin with an error number. */
static int read_verdict(struct netlink *nl, const struct nlmsghdr *msg)
{
	const struct nlattr *attrs[NLMSGERR_ATTR_MSG + 1] = { NULL };
	const int *error = mnl_nlmsg_get_payload(msg);
	size_t len = mnl_nlmsg_get_payload_len(msg);
	const char *text;

	if (len < sizeof(*error) || *error >= 0)
		return 0;
	/* NETLINK_CAP_ACK keeps the request's own attributes out of the way. */
	if (msg->nlmsg_flags & NLM_F_ACK_TLVS)
		index_attrs(error, len,
			    msg->nlmsg_type == NLMSG_ERROR ?
				    sizeof(struct nlmsgerr) :
				    sizeof(*error),
			    attrs, NLMSGERR_ATTR_MSG);
	text = netlink_string(attrs[NLMSGERR_ATTR_MSG]);
	error_set(&nl->err, "%s", text ?: strerror(-*error));
	return *error;
}

static int deliver(struct netlink *nl, netlink_fn fn,
		   const struct nlmsghdr *msg, void *ctx)
{
	int ret;

	if (!fn || msg->nlmsg_type < NLMSG_MIN_TYPE ||
	    mnl_nlmsg_get_payload_len(msg) < GENL_HDRLEN)
		return 0;
	nl->err.text[0] = '\0';
	ret = fn(msg, ctx);
	if (ret && !nl->err.text[0])
		fail(nl, -ret, "use the kernel's answer");
	return ret;
}

/* After an error, the rest is read but not used, to leave the socket clean. */
static void handle(struct netlink *nl, const struct nlmsghdr *msg,
		   struct exchange *x)
{
	bool last = msg->nlmsg_type == NLMSG_ERROR ||
		    msg->nlmsg_type == NLMSG_DONE;

	if (!msg->nlmsg_seq) {
		x->ret = x->ret ?: deliver(nl, nl->notify, msg, nl->notify_ctx);
	} else if (msg->nlmsg_seq == nl->seq) {
		x->interrupted |= !!(msg->nlmsg_flags & NLM_F_DUMP_INTR);
		x->done |= last;
		if (!x->ret)
			x->ret = last ? read_verdict(nl, msg) :
					deliver(nl, x->fn, msg, x->ctx);
	}
}

static int receive(struct netlink *nl, int flags, struct exchange *x)
{
	struct sockaddr_nl from = { 0 };
	socklen_t from_len = sizeof(from);
	int len;

	do {
		len = recvfrom(netlink_fd(nl), nl->answer, NETLINK_MESSAGE_MAX,
			       flags | MSG_TRUNC, (struct sockaddr *)&from,
			       &from_len);
	} while (len < 0 && errno == EINTR);
	if (len < 0 || len > NETLINK_MESSAGE_MAX)
		return fail(nl, len < 0 ? errno : EMSGSIZE,
			    "read from the kernel");
	/* Another process could write to this socket too. */
	if (from.nl_pid)
		return 0;
	for (const struct nlmsghdr *msg = nl->answer; mnl_nlmsg_ok(msg, len);
	     msg = mnl_nlmsg_next(msg, &len))
		handle(nl, msg, x);
	return 0;
}

int netlink_receive(struct netlink *nl, bool wait)
{
	struct exchange x = { 0 };

	return receive(nl, wait ? 0 : MSG_DONTWAIT, &x) ?: x.ret;
}

struct nlmsghdr *netlink_begin(struct netlink *nl, uint8_t cmd)
{
	struct nlmsghdr *msg = mnl_nlmsg_put_header(nl->request);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(msg,
							       sizeof(*header));

	msg->nlmsg_type = nl->family;
	header->cmd = cmd;
	header->version = nl->version;
	return msg;
}

static int exchange(struct netlink *nl, uint16_t flags, struct exchange *x)
{
	struct nlmsghdr *msg = nl->request;
	int ret = 0;

	nl->seq = nl->seq + 1 ?: 1;
	msg->nlmsg_seq = nl->seq;
	msg->nlmsg_flags |= NLM_F_REQUEST | flags;
	if (mnl_socket_sendto(nl->sock, msg, msg->nlmsg_len) < 0)
		return fail(nl, errno, "write to the kernel");
	while (!ret && !x->done)
		ret = receive(nl, 0, x);
	return ret ?: x->ret;
}

int netlink_request(struct netlink *nl, netlink_fn fn, void *ctx)
{
	return exchange(nl, NLM_F_ACK,
			&(struct exchange){ .fn = fn, .ctx = ctx });
}

static int save_message(const struct nlmsghdr *msg, void *stream)
{
	return fwrite(msg, MNL_ALIGN(msg->nlmsg_len), 1, stream) ? 0 : -ENOMEM;
}

static int dump_once(struct netlink *nl, netlink_fn fn, void *ctx,
		     bool *interrupted)
{
	char *saved = NULL;
	size_t size = 0;
	struct exchange x = { .fn = save_message,
			      .ctx = open_memstream(&saved, &size) };
	int ret;

	if (!x.ctx)
		return fail(nl, ENOMEM, "keep the kernel's answer");
	ret = exchange(nl, NLM_F_DUMP, &x);
	if (fclose(x.ctx) && !ret)
		ret = fail(nl, ENOMEM, "keep the kernel's answer");
	*interrupted = !ret && x.interrupted;
	for (size_t at = 0; !ret && !x.interrupted && at < size;) {
		const struct nlmsghdr *msg = (const void *)(saved + at);

		ret = deliver(nl, fn, msg, ctx);
		at += MNL_ALIGN(msg->nlmsg_len);
	}
	free(saved);
	return ret;
}

int netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx)
{
	for (int i = 0; i < DUMP_TRIES; i++) {
		bool interrupted = false;
		int ret = dump_once(nl, fn, ctx, &interrupted);

		if (!interrupted)
			return ret;
	}
	error_set(
		&nl->err,
		"the kernel's table changed during each of %d readings; try again",
		DUMP_TRIES);
	return -EAGAIN;
}

static int read_family(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[CTRL_ATTR_MAX + 1], *nest;
	struct netlink *nl = ctx;
	size_t n = 0;

	netlink_attrs(msg, attrs, CTRL_ATTR_MAX);
	nl->family = netlink_uint(attrs[CTRL_ATTR_FAMILY_ID]);
	if (!attrs[CTRL_ATTR_MCAST_GROUPS])
		return 0;
	mnl_attr_for_each_nested(nest, attrs[CTRL_ATTR_MCAST_GROUPS]) {
		const struct nlattr *group[CTRL_ATTR_MCAST_GRP_MAX + 1];

		if (n == NETLINK_GROUPS_MAX)
			break;
		netlink_nested(nest, group, CTRL_ATTR_MCAST_GRP_MAX);
		snprintf(nl->groups[n].name, sizeof(nl->groups[n].name), "%s",
			 netlink_string(group[CTRL_ATTR_MCAST_GRP_NAME]) ?: "");
		nl->groups[n++].id =
			netlink_uint(group[CTRL_ATTR_MCAST_GRP_ID]);
	}
	return 0;
}

static int open_socket(struct netlink *nl)
{
	int on = 1;

	nl->request = calloc(1, NETLINK_MESSAGE_MAX);
	nl->answer = malloc(NETLINK_MESSAGE_MAX);
	nl->sock = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!nl->request || !nl->answer || !nl->sock ||
	    mnl_socket_bind(nl->sock, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(nl->sock, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl->sock, NETLINK_EXT_ACK, &on, sizeof(on)))
		return fail(nl, errno, "open a netlink socket");
	return 0;
}

int netlink_open(struct netlink *nl, const char *family, uint8_t version,
		 const char *module)
{
	int ret;

	*nl = (struct netlink){ .family = GENL_ID_CTRL, .version = version };
	ret = open_socket(nl);
	if (!ret) {
		mnl_attr_put_strz(netlink_begin(nl, CTRL_CMD_GETFAMILY),
				  CTRL_ATTR_FAMILY_NAME, family);
		ret = netlink_request(nl, read_family, nl);
	}
	if (ret == -ENOENT)
		error_set(
			&nl->err,
			"the kernel module %s is not loaded; run \"modprobe %s\"",
			module, module);
	if (ret)
		netlink_close(nl);
	return ret;
}

void netlink_close(struct netlink *nl)
{
	if (nl->sock)
		mnl_socket_close(nl->sock);
	free(nl->request);
	free(nl->answer);
	nl->sock = NULL;
	nl->request = nl->answer = NULL;
}

int netlink_fd(const struct netlink *nl)
{
	return mnl_socket_get_fd(nl->sock);
}

int netlink_join(struct netlink *nl, const char *group)
{
	for (size_t i = 0; i < NETLINK_GROUPS_MAX; i++) {
		if (strcmp(nl->groups[i].name, group))
			continue;
		if (mnl_socket_setsockopt(nl->sock, NETLINK_ADD_MEMBERSHIP,
					  &nl->groups[i].id,
					  sizeof(nl->groups[i].id)))
			return fail(nl, errno,
				    "listen to the kernel's notifications");
		return 0;
	}
	error_set(
		&nl->err,
		"the kernel module has no group \"%s\"; is it older than this tool?",
		group);
	return -ENOENT;
}
