/* SPDX-License-Identifier: GPL-2.0 */
/* The socket through which vtysh, and this daemon, give isisd commands. */
#ifndef ISIS_VTY_H
#define ISIS_VTY_H

#include <sys/un.h>
#include "isis/show/text.h"

#define VTY_ANSWER_MAX (64 << 20)

struct vty {
	struct sockaddr_un address;
	/* How long one answer may take. */
	int64_t timeout;
	/* Private. */
	int fd;
	char *answer;
	size_t room;
};

int vty_init(struct vty *vty, const char *path, int64_t timeout,
	     struct error *err);
/* Does nothing if it is connected already. */
int vty_connect(struct vty *vty, struct error *err);
void vty_close(struct vty *vty);

/*
 * Runs "show isis vrf VRF ...", the only kind of command that the daemon can
 * give. @answer lasts until the next call. After an error, close the socket.
 */
int vty_show(struct vty *vty, struct text *answer, struct error *err,
	     const char *vrf, const char *fmt, ...) PRINTF(5, 6);

#endif
