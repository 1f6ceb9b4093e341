// SPDX-License-Identifier: GPL-2.0
#include <linux/xecho.h>
#include <linux/xecho_clnp.h>
#include "isis/modules.h"

static int read_generation(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	*(uint64_t *)ctx = netlink_uint(attrs[XECHO_A_GENERATION]);
	return 0;
}

/*
 * A module that is loaded again gets a new family number, so this fails after a
 * reload as well as after an unload.
 */
static bool both_answer(struct modules *m)
{
	netlink_begin(&m->clnp, XECHO_CLNP_CMD_STATUS_GET);
	netlink_begin(&m->core, XECHO_CMD_STATUS_GET);
	return !netlink_request(&m->clnp, NULL, NULL) &&
	       !netlink_request(&m->core, read_generation, &m->generation);
}

int modules_connect(struct modules *m, struct error *err)
{
	if (m->connected && both_answer(m))
		return 0;
	modules_close(m);
	if (netlink_open(&m->clnp, XECHO_CLNP_FAMILY_NAME,
			 XECHO_CLNP_FAMILY_VERSION, "xecho_clnp"))
		return error_set(err, "%s", m->clnp.err.text);
	if (netlink_open(&m->core, XECHO_FAMILY_NAME, XECHO_FAMILY_VERSION,
			 "xecho")) {
		modules_close(m);
		return error_set(err, "%s", m->core.err.text);
	}
	m->connected = true;
	return 1;
}

void modules_close(struct modules *m)
{
	netlink_close(&m->core);
	netlink_close(&m->clnp);
	m->connected = false;
}
