// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include "isis/vty.h"
#include "isis/wait.h"
#include "lib/parse.h"

/* A command ends in a zero, and its answer in three zeros and a status. */
#define TRAILER_LEN 4
#define FIRST_ROOM (64 << 10)

int vty_init(struct vty *vty, const char *path, int64_t timeout,
	     struct error *err)
{
	*vty = (struct vty){ .address.sun_family = AF_UNIX,
			     .timeout = timeout,
			     .fd = -1 };
	if (!*path || strlen(path) >= sizeof(vty->address.sun_path))
		return error_set(err, "a socket's path has 1 to %zu bytes",
				 sizeof(vty->address.sun_path) - 1);
	strcpy(vty->address.sun_path, path);
	return 0;
}

static const char *advice(int error)
{
	switch (error) {
	case ENOENT:
	case ECONNREFUSED:
		return "; is isisd running?";
	case EACCES:
		return "; that takes membership of the group frrvty";
	default:
		return "";
	}
}

int vty_connect(struct vty *vty, struct error *err)
{
	if (vty->fd >= 0)
		return 0;
	vty->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
			 0);
	if (vty->fd >= 0 && !connect(vty->fd, (struct sockaddr *)&vty->address,
				     sizeof(vty->address)))
		return 0;
	error_set(err, "cannot connect to %s: %m%s", vty->address.sun_path,
		  advice(errno));
	vty_close(vty);
	return -1;
}

void vty_close(struct vty *vty)
{
	if (vty->fd >= 0)
		close(vty->fd);
	free(vty->answer);
	vty->fd = -1;
	vty->answer = NULL;
	vty->room = 0;
}

static int read_more(struct vty *vty, size_t *len, int64_t deadline,
		     struct error *err)
{
	char limit[DURATION_TEXT_SIZE];
	ssize_t got;

	if (*len == VTY_ANSWER_MAX)
		return error_set(err, "an answer of isisd is over %d MiB",
				 VTY_ANSWER_MAX >> 20);
	if (*len == vty->room) {
		vty->room = 2 * vty->room ?: FIRST_ROOM;
		vty->answer = xreallocarray(vty->answer, vty->room, 1);
	}
	if (!wait_readable(vty->fd, deadline))
		return error_set(err, "isisd has not answered for %s",
				 format_duration(limit, vty->timeout));
	got = read(vty->fd, vty->answer + *len, vty->room - *len);
	if (got > 0)
		*len += got;
	else if (!got || errno != EAGAIN)
		return error_set(err, "isisd has closed its socket");
	return 0;
}

static int exchange(struct vty *vty, const char *command, struct text *answer,
		    struct error *err)
{
	int64_t deadline = clock_now() + vty->timeout;
	ssize_t size = strlen(command) + 1;
	size_t len = 0;

	/* isisd has read all earlier commands, so the socket has room. */
	if (send(vty->fd, command, size, MSG_NOSIGNAL) != size)
		return error_set(err, "isisd has closed its socket");
	while (len < TRAILER_LEN ||
	       memcmp(vty->answer + len - TRAILER_LEN, "\0\0\0", 3))
		if (read_more(vty, &len, deadline, err))
			return -1;
	*answer = text_of(vty->answer);
	if (!vty->answer[len - 1])
		return 0;
	return error_set(err, "%s refuses \"%s\": %.*s; is it isisd's socket?",
			 vty->address.sun_path, command,
			 (int)strcspn(vty->answer, "\n"), vty->answer);
}

int vty_show(struct vty *vty, struct text *answer, struct error *err,
	     const char *vrf, const char *fmt, ...)
{
	char what[64], command[LINE_SIZE];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(what, sizeof(what), fmt, ap);
	va_end(ap);
	snprintf(command, sizeof(command), "show isis vrf %s %s", vrf, what);
	return exchange(vty, command, answer, err);
}
