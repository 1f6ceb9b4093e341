// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/stat.h>
#include "lib/isis_names.h"

char *isis_names_path(const char *suffix)
{
	struct stat namespace;

	if (stat("/proc/self/ns/net", &namespace))
		return NULL;
	return xasprintf("%s/%ju.%s", ISIS_NAMES_FOLDER,
			 (uintmax_t) namespace.st_ino, suffix);
}

int isis_names_lock(int fd)
{
	return fcntl(fd, F_OFD_SETLK, &(struct flock){ .l_type = F_WRLCK });
}

bool isis_names_are_locked(int fd)
{
	/* Only a write lock stands in the way of a read lock. */
	struct flock lock = { .l_type = F_RDLCK };

	return !fcntl(fd, F_OFD_GETLK, &lock) && lock.l_type != F_UNLCK;
}
