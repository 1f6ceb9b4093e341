// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "xechoctl/transaction.h"

static int read_id(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];
	struct transaction *t = ctx;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	t->id = netlink_uint(attrs[XECHO_A_TRANSACTION]);
	return 0;
}

void transaction_begin(struct transaction *t, struct netlink *nl,
		       const char *file)
{
	*t = (struct transaction){ .nl = nl, .file = file };
	netlink_begin(nl, XECHO_CMD_APPLY_BEGIN);
	kernel_must(nl, netlink_request(nl, read_id, t));
}

static _Noreturn void refused(const struct transaction *t,
			      const struct nlmsghdr *msg)
{
	const struct nlmsgerr *ack = mnl_nlmsg_get_payload(msg);
	const char *reason = NULL;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, msg, sizeof(*ack))
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG)
			reason = netlink_string(attr);
	die("%s:%u: %s", t->file, msg->nlmsg_seq,
	    reason ?: strerror(-ack->error));
}

/*
 * The kernel handles a batch within send(), and without NLM_F_ACK it answers
 * only what it refuses. So whatever waits afterwards is the first refusal.
 * Were one lost, the count in the commit would still stop the change.
 */
void transaction_send(struct transaction *t)
{
	union {
		struct nlmsghdr msg;
		char bytes[4096];
	} answer;
	int fd = netlink_fd(t->nl);
	ssize_t len;

	if (t->used && send(fd, t->batch, t->used, 0) < 0)
		die("cannot write to the kernel: %m");
	t->used = 0;
	/* The lines after a refused one are refused too, and may not all fit. */
	do {
		len = recv(fd, &answer, sizeof(answer), MSG_DONTWAIT);
	} while (len < 0 && errno == ENOBUFS);
	if (len > 0 && mnl_nlmsg_ok(&answer.msg, len) &&
	    answer.msg.nlmsg_type == NLMSG_ERROR)
		refused(t, &answer.msg);
}

void transaction_add(struct transaction *t, const struct line *line,
		     unsigned int number)
{
	struct nlmsghdr *msg = kernel_begin_line(t->nl, line);

	mnl_attr_put_u32(msg, XECHO_A_TRANSACTION, t->id);
	msg->nlmsg_flags = NLM_F_REQUEST;
	/* A refusal echoes the sequence number, and so tells the line. */
	msg->nlmsg_seq = number;
	if (t->used + msg->nlmsg_len > sizeof(t->batch))
		transaction_send(t);
	memcpy(t->batch + t->used, msg, msg->nlmsg_len);
	t->used += msg->nlmsg_len;
	t->requests++;
}

void transaction_commit(struct transaction *t)
{
	struct nlmsghdr *msg;

	transaction_send(t);
	msg = netlink_begin(t->nl, XECHO_CMD_APPLY_COMMIT);
	mnl_attr_put_u32(msg, XECHO_A_TRANSACTION, t->id);
	mnl_attr_put_u32(msg, XECHO_A_COUNT, t->requests);
	kernel_must(t->nl, netlink_request(t->nl, NULL, NULL));
}
