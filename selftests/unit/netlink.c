// SPDX-License-Identifier: GPL-2.0
/* The netlink helper against the kernel's own controller family. */
#include <errno.h>
#include <linux/genetlink.h>
#include "lib/netlink.h"
#include "unit/capture.h"

static struct netlink nl;
/* This many dumps are marked as interrupted on their way in. */
static int interruptions;

ssize_t __real_recvfrom(int fd, void *buf, size_t size, int flags,
			struct sockaddr *from, socklen_t *len);
ssize_t __wrap_recvfrom(int fd, void *buf, size_t size, int flags,
			struct sockaddr *from, socklen_t *len);

ssize_t __wrap_recvfrom(int fd, void *buf, size_t size, int flags,
			struct sockaddr *from, socklen_t *len)
{
	int got = __real_recvfrom(fd, buf, size, flags, from, len), left = got;

	for (struct nlmsghdr *msg = buf; mnl_nlmsg_ok(msg, left);
	     msg = mnl_nlmsg_next(msg, &left)) {
		if (msg->nlmsg_type == NLMSG_DONE && interruptions) {
			msg->nlmsg_flags |= NLM_F_DUMP_INTR;
			interruptions--;
		}
	}
	return got;
}

static int count_controllers(const struct nlmsghdr *msg, void *count)
{
	const struct nlattr *attrs[CTRL_ATTR_MAX + 1];

	netlink_attrs(msg, attrs, CTRL_ATTR_MAX);
	*(int *)count += !strcmp(netlink_string(attrs[CTRL_ATTR_FAMILY_NAME]),
				 "nlctrl") &&
			 netlink_uint(attrs[CTRL_ATTR_FAMILY_ID]) ==
				 GENL_ID_CTRL;
	return 0;
}

static int refuse(const struct nlmsghdr *msg UNUSED, void *ctx UNUSED)
{
	return -EPROTO;
}

static int dump(netlink_fn fn, int *count)
{
	netlink_begin(&nl, CTRL_CMD_GETFAMILY);
	return netlink_dump(&nl, fn, count);
}

TEST(a_missing_family_names_its_module)
{
	CHECK_EQ(netlink_open(&nl, "xecho-absent", 1, "absent"), -ENOENT);
	CHECK_HAS(nl.err.text, "modprobe absent");
	netlink_close(&nl);
}

TEST(an_error_has_the_kernels_words)
{
	CHECK(!netlink_open(&nl, "nlctrl", 1, ""));
	mnl_attr_put_strz(netlink_begin(&nl, CTRL_CMD_GETFAMILY),
			  CTRL_ATTR_FAMILY_NAME,
			  "much too long to name a family");
	CHECK_EQ(netlink_request(&nl, NULL, NULL), -EINVAL);
	CHECK_HAS(nl.err.text, "policy");
	netlink_close(&nl);
}

TEST(an_interrupted_dump_is_repeated_and_seen_once)
{
	int count = 0;

	CHECK(!netlink_open(&nl, "nlctrl", 1, ""));
	interruptions = 2;
	CHECK_EQ(dump(count_controllers, &count), 0);
	CHECK(count == 1 && !interruptions);
	CHECK_EQ(dump(refuse, NULL), -EPROTO);
	interruptions = 1000;
	CHECK_EQ(dump(count_controllers, &count), -EAGAIN);
	CHECK_EQ(count, 1);
	netlink_close(&nl);
}

TEST(groups_are_joined_by_name)
{
	CHECK(!netlink_open(&nl, "nlctrl", 1, ""));
	CHECK_EQ(netlink_receive(&nl, false), -EAGAIN);
	CHECK_EQ(netlink_join(&nl, "notify"), 0);
	CHECK_EQ(netlink_join(&nl, "absent"), -ENOENT);
	netlink_close(&nl);
}
