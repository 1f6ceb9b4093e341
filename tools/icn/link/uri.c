// SPDX-License-Identifier: GPL-2.0
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include "icn/link/uri.h"
#include "lib/sockopt.h"

static const char *const schemes[] = {
	[TRANSPORT_UDP] = "udp://",
	[TRANSPORT_TCP] = "tcp://",
	[TRANSPORT_UNIX] = "unix://",
};

int words_uri(struct words *w, uint16_t default_port, struct uri *uri)
{
	static const char what[] =
		"udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH";
	const char *text;

	if (words_string(w, what, &text))
		return -1;
	memset(uri, 0, sizeof(*uri));
	while (strncasecmp(text, schemes[uri->transport],
			   strlen(schemes[uri->transport])))
		if (++uri->transport == ARRAY_SIZE(schemes))
			return words_reject(w, what);
	text += strlen(schemes[uri->transport]);
	if (uri->transport != TRANSPORT_UNIX) {
		uri->port = default_port;
		if (!parse_host_port(text, uri->host, &uri->port))
			return words_reject(w, what);
		return 0;
	}
	if (*text != '/' || strlen(text) >= sizeof(uri->un.sun_path))
		return words_reject(
			w, "unix:// and an absolute path of up to %zu bytes",
			sizeof(uri->un.sun_path) - 1);
	strcpy(uri->host, text);
	return 0;
}

int uri_resolve(struct uri *uri, int family, struct error *err)
{
	if (uri->transport == TRANSPORT_UNIX) {
		uri->un.sun_family = AF_UNIX;
		memcpy(uri->un.sun_path, uri->host, sizeof(uri->un.sun_path));
		uri->len = sizeof(uri->un);
		return 0;
	}
	if (ip_resolve(uri->host, family, &uri->ip, err))
		return -1;
	ip_set_port(&uri->ip, uri->port);
	uri->len = ip_socklen(&uri->ip);
	return 0;
}

bool uri_equal(const struct uri *a, const struct uri *b)
{
	return a->transport == b->transport && a->port == b->port &&
	       !strcmp(a->host, b->host);
}

char *uri_format(char out[URI_TEXT_SIZE], const struct uri *uri)
{
	const char *scheme = schemes[uri->transport];
	char ip[ADDR_TEXT_SIZE];

	if (uri->transport == TRANSPORT_UNIX)
		snprintf(out, URI_TEXT_SIZE, "%s%s", scheme, uri->host);
	else if (uri->len)
		snprintf(out, URI_TEXT_SIZE, "%s%s", scheme,
			 format_ip_port(ip, &uri->ip));
	else
		snprintf(out, URI_TEXT_SIZE,
			 strchr(uri->host, ':') ? "%s[%s]:%u" : "%s%s:%u",
			 scheme, uri->host, uri->port);
	return out;
}

int uri_socket(const struct uri *uri)
{
	int type = uri->transport == TRANSPORT_UDP ? SOCK_DGRAM : SOCK_STREAM;
	int fd;

	fd = socket(uri->sa.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	/* Nagle's delay would be measured as the network's. accept() inherits. */
	if (fd >= 0 && uri->transport == TRANSPORT_TCP)
		sockopt_int(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	return fd;
}
