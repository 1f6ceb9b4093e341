// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include "icn/link/uri.h"
#include "lib/sockopt.h"

#define EXPECTED "udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH"

static const char *const schemes[] = {
	[TRANSPORT_UDP] = "udp",
	[TRANSPORT_TCP] = "tcp",
	[TRANSPORT_UNIX] = "unix",
};

/* Returns what follows "SCHEME://", or NULL if it is no scheme of ours. */
static const char *take_scheme(const char *text, struct uri *uri)
{
	while (strncasecmp(text, schemes[uri->transport],
			   strlen(schemes[uri->transport])))
		if (++uri->transport == ARRAY_SIZE(schemes))
			return NULL;
	text += strlen(schemes[uri->transport]);
	if (uri->transport != TRANSPORT_UNIX && (*text == '4' || *text == '6'))
		uri->family = *text++ == '4' ? AF_INET : AF_INET6;
	return strncmp(text, "://", 3) ? NULL : text + 3;
}

/* A URI writes the % before a link's name as %25. Digits alone are an index. */
static void unescape_zone(char *host)
{
	char *zone = strstr(host, "%25");

	if (zone && zone[3 + strspn(zone + 3, "0123456789")])
		memmove(zone + 1, zone + 3, strlen(zone + 3) + 1);
}

/* AF_UNSPEC for a host name. */
static int family_of(const char *host)
{
	struct in_addr v4;

	if (strchr(host, ':'))
		return AF_INET6;
	return inet_pton(AF_INET, host, &v4) == 1 ? AF_INET : AF_UNSPEC;
}

static int take_host(struct words *w, const char *text, struct uri *uri)
{
	char authority[HOST_SIZE + sizeof("[]:65535")];
	size_t len = strlen(text);
	int family;

	len -= len && text[len - 1] == '/';
	if (len >= sizeof(authority))
		return words_reject(w, EXPECTED);
	*(char *)mempcpy(authority, text, len) = '\0';
	if (!parse_host_port(authority, uri->host, &uri->port))
		return words_reject(w, EXPECTED);
	unescape_zone(uri->host);
	family = family_of(uri->host);
	if (family && uri->family && family != uri->family)
		return words_reject(w, "an IPv%c address or a host name",
				    uri->family == AF_INET ? '4' : '6');
	/* An address tells its family, so udp4:// adds nothing to it. */
	if (family)
		uri->family = AF_UNSPEC;
	return 0;
}

int words_uri(struct words *w, uint16_t default_port, struct uri *uri)
{
	const char *word, *text;

	if (words_string(w, EXPECTED, &word))
		return -1;
	memset(uri, 0, sizeof(*uri));
	text = take_scheme(word, uri);
	if (!text)
		return words_reject(
			w, EXPECTED "%s",
			strstr(word, "://") ?
				" (there are no WebSocket, Ethernet or other faces)" :
				"");
	if (uri->transport != TRANSPORT_UNIX) {
		uri->port = default_port;
		return take_host(w, text, uri);
	}
	if (*text != '/' || strlen(text) >= sizeof(uri->un.sun_path))
		return words_reject(
			w, "unix:// and an absolute path of up to %zu bytes",
			sizeof(uri->un.sun_path) - 1);
	strcpy(uri->host, text);
	return 0;
}

void uri_set_address(struct uri *uri, const union ip_addr *addr)
{
	uri->ip = *addr;
	ip_set_port(&uri->ip, uri->port);
	uri->len = ip_socklen(&uri->ip);
}

struct uri uri_of_address(enum transport transport, const union ip_addr *addr)
{
	struct uri uri = { .transport = transport, .port = ip_port(addr) };

	uri_set_address(&uri, addr);
	return uri;
}

struct uri uri_of_socket(enum transport transport, int fd)
{
	struct uri uri = { .transport = transport, .sa.sa_family = AF_INET };
	socklen_t len = sizeof(uri.un);

	getsockname(fd, &uri.sa, &len);
	if (transport != TRANSPORT_UNIX)
		return uri_of_address(transport, &uri.ip);
	memcpy(uri.host, uri.un.sun_path, sizeof(uri.un.sun_path));
	return uri;
}

int uri_take_address(struct uri *uri, struct error *err)
{
	union ip_addr addr;
	int ret;

	if (uri->transport == TRANSPORT_UNIX) {
		uri->un.sun_family = AF_UNIX;
		memcpy(uri->un.sun_path, uri->host, sizeof(uri->un.sun_path));
		uri->len = sizeof(uri->un);
		return 0;
	}
	ret = ip_parse_host(uri->host, uri->family, &addr, err);
	if (!ret)
		uri_set_address(uri, &addr);
	return ret == IP_UNRESOLVED ? 0 : ret;
}

bool uri_equal(const struct uri *a, const struct uri *b)
{
	return a->transport == b->transport && a->port == b->port &&
	       a->family == b->family && !strcmp(a->host, b->host);
}

char *uri_format(char out[URI_TEXT_SIZE], const struct uri *uri)
{
	const char *scheme = schemes[uri->transport];
	char ip[ADDR_TEXT_SIZE];

	if (uri->transport == TRANSPORT_UNIX)
		snprintf(out, URI_TEXT_SIZE, "%s://%s", scheme, uri->host);
	else if (uri->len)
		snprintf(out, URI_TEXT_SIZE, "%s://%s", scheme,
			 format_ip_port(ip, &uri->ip));
	else if (strchr(uri->host, ':'))
		snprintf(out, URI_TEXT_SIZE, "%s://[%s]:%u", scheme, uri->host,
			 uri->port);
	else
		snprintf(out, URI_TEXT_SIZE, "%s%s://%s:%u", scheme,
			 !uri->family		? "" :
			 uri->family == AF_INET ? "4" :
						  "6",
			 uri->host, uri->port);
	return out;
}

char *uri_format_canonical(char out[URI_TEXT_SIZE], const struct uri *uri)
{
	char ip[ADDR_TEXT_SIZE];

	if (uri->transport == TRANSPORT_UNIX || !uri->len)
		return uri_format(out, uri);
	snprintf(out, URI_TEXT_SIZE, "%s%c://%s", schemes[uri->transport],
		 uri->sa.sa_family == AF_INET ? '4' : '6',
		 format_ip_port(ip, &uri->ip));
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
