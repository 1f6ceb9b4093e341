// SPDX-License-Identifier: GPL-2.0
#include "xechoctl/xechoctl.h"

int cmd_flush(struct ctl *ctl, struct words *w)
{
	end_of_command(w);
	kernel_open(&ctl->nl, 0);
	netlink_begin(&ctl->nl, XECHO_CMD_FLUSH);
	kernel_must(&ctl->nl, netlink_request(&ctl->nl, NULL, NULL));
	return 0;
}
