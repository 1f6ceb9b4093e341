/* SPDX-License-Identifier: GPL-2.0 */
/* Socket options. Each returns 0, or -1 with errno. */
#ifndef XECHO_LIB_SOCKOPT_H
#define XECHO_LIB_SOCKOPT_H

#include <string.h>
#include <sys/socket.h>

static inline int sockopt_int(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

/* Binds the socket to a link or a VRF. With NULL it does nothing. */
static inline int sockopt_device(int fd, const char *device)
{
	return device ? setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, device,
				   strlen(device)) :
			0;
}

#endif
