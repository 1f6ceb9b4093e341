// SPDX-License-Identifier: GPL-2.0
#include <netdb.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/config.h"
#include "lib/resolver_libc.h"

struct job {
	int fd, family;
	char host[];
};

static bool has(const struct resolution *result, const union ip_addr *addr)
{
	for (size_t i = 0; i < result->count; i++)
		if (ip_equal(&result->addr[i], addr))
			return true;
	return false;
}

/* Each family may take half of the room, so that neither crowds the other out. */
static void take_family(struct resolution *result, const struct addrinfo *list,
			int family)
{
	size_t end = result->count + RESOLVER_ADDRESSES_MAX / 2;

	for (; list && result->count < end; list = list->ai_next) {
		union ip_addr addr = { 0 };

		if (list->ai_family != family ||
		    list->ai_addrlen > sizeof(addr))
			continue;
		memcpy(&addr, list->ai_addr, list->ai_addrlen);
		if (!has(result, &addr))
			result->addr[result->count++] = addr;
	}
}

void resolution_fill(struct resolution *result, const struct addrinfo *list)
{
	take_family(result, list, AF_INET6);
	take_family(result, list, AF_INET);
}

static int find_other_source(struct words *w, void *found)
{
	if (words_accept(w, "hosts:"))
		while (words_peek(w))
			if (!words_accept(w, "files|dns"))
				*(bool *)found |= *w->word[w->next++] != '[';
	w->next = w->count;
	return 0;
}

bool libc_knows_more_names(void)
{
	struct error ignored;
	bool found = false;

	config_read("/etc/nsswitch.conf", find_other_source, &found, &ignored);
	return found;
}

static void *work(void *arg)
{
	struct job *job = arg;
	struct addrinfo hints = { .ai_family = job->family,
				  .ai_socktype = SOCK_DGRAM };
	struct resolution result = { 0 };
	struct addrinfo *list;

	if (!getaddrinfo(job->host, NULL, &hints, &list)) {
		resolution_fill(&result, list);
		freeaddrinfo(list);
	}
	send(job->fd, &result, sizeof(result), MSG_NOSIGNAL);
	close(job->fd);
	free(job);
	return NULL;
}

int libc_lookup(const char *host, int family)
{
	pthread_t thread;
	struct job *job;
	int fd[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fd))
		return -1;
	job = xcalloc(1, sizeof(*job) + strlen(host) + 1);
	job->fd = fd[1];
	job->family = family;
	strcpy(job->host, host);
	if (!pthread_create(&thread, NULL, work, job)) {
		pthread_detach(thread);
		return fd[0];
	}
	free(job);
	close(fd[0]);
	close(fd[1]);
	return -1;
}
