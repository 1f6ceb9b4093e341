// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#include "lib/log.h"
#include "lib/notify.h"

static int send_state(const char *name, const char *state, struct error *err)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	size_t len = strlen(name);
	int fd, ret = 0;

	if (name[0] != '/' && name[0] != '@')
		return error_set(err, "expected /PATH or @NAME");
	if (len > sizeof(to.sun_path))
		return error_set(err, "the name is too long");
	memcpy(to.sun_path, name, len);
	/*
	 * "@" stands for the zero byte that starts an abstract name. Every byte
	 * of such a name counts, so the address must not include any padding.
	 */
	if (name[0] == '@')
		to.sun_path[0] = '\0';
	len += offsetof(struct sockaddr_un, sun_path);

	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return error_set(err, "%m");
	if (sendto(fd, state, strlen(state), 0, (struct sockaddr *)&to, len) <
	    0)
		ret = error_set(err, "%m");
	close(fd);
	return ret;
}

int notify_ready(struct error *err)
{
	const char *name = getenv("NOTIFY_SOCKET");

	if (!name || !*name || !send_state(name, "READY=1", err))
		return 0;
	return error_set(err, "cannot report readiness to NOTIFY_SOCKET=%s: %s",
			 name, err->text);
}

/* The daemon works, so a manager that cannot be told is no reason to stop. */
void notify_announce_ready(void)
{
	struct error err;

	log_info("ready");
	if (notify_ready(&err))
		log_warning("%s", err.text);
}
