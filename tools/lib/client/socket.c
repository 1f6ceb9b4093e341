// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "lib/client/client.h"
#include "lib/sockopt.h"

/* An option that the user did not give is 0, and keeps the kernel's default. */
static int set_if_given(int fd, int level, int name, uint32_t value)
{
	return value ? sockopt_int(fd, level, name, (int)value) : 0;
}

static int bind_source(const struct client_options *o, int fd,
		       struct error *err)
{
	char text[ADDR_TEXT_SIZE];
	int error;

	if (!bind(fd, &o->source.sa, ip_socklen(&o->source)))
		return 0;
	error = errno;
	error_set(
		err,
		"cannot send from %s: %s; it must be an address of this host, and one that is link-local or in a VRF also needs -I LINK",
		format_ip(text, &o->source), strerror(error));
	errno = error;
	return -1;
}

int client_setup_socket(const struct client *c, int fd, int family,
			struct error *err)
{
	const struct client_options *o = &c->opt;
	bool v4 = family == AF_INET;
	int level = v4 ? IPPROTO_IP : IPPROTO_IPV6;

	/*
	 * The device must be set first, because bind() looks for the address in
	 * the device's VRF.
	 */
	if (sockopt_device(fd, o->device))
		return error_set(err, "cannot send through %s: %m", o->device);
	if (set_if_given(fd, SOL_SOCKET, SO_MARK, o->mark))
		return error_set(
			err,
			"cannot set the mark: %m; -m needs CAP_NET_RAW or CAP_NET_ADMIN");
	if (set_if_given(fd, level, v4 ? IP_TTL : IPV6_UNICAST_HOPS, o->ttl))
		return error_set(err, "cannot set the hop limit: %m");
	if (set_if_given(fd, level, v4 ? IP_TOS : IPV6_TCLASS, o->tos))
		return error_set(err, "cannot set the traffic class: %m");
	return o->source.sa.sa_family == AF_UNSPEC ? 0 :
						     bind_source(o, fd, err);
}
