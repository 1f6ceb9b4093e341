// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <net/if.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include "lib/addr.h"
#include "lib/parse.h"

/* Copies @len bytes as a string. Fails if @len is 0 or they do not fit. */
static bool copy_part(char *out, size_t size, const char *text, size_t len)
{
	if (!len || len >= size)
		return false;
	memcpy(out, text, len);
	out[len] = '\0';
	return true;
}

static bool parse_scope(const char *text, uint32_t *scope)
{
	uint64_t index = if_nametoindex(text);

	if (!index && !parse_uint(text, 1, INT32_MAX, &index))
		return false;
	*scope = index;
	return true;
}

bool parse_ip(const char *text, union ip_addr *addr)
{
	const char *scope = strchrnul(text, '%');
	char bare[INET6_ADDRSTRLEN];
	union ip_addr a;

	memset(&a, 0, sizeof(a));
	if (inet_pton(AF_INET, text, &a.in.sin_addr) == 1)
		a.sa.sa_family = AF_INET;
	else if (copy_part(bare, sizeof(bare), text, scope - text) &&
		 inet_pton(AF_INET6, bare, &a.in6.sin6_addr) == 1 &&
		 (!*scope || parse_scope(scope + 1, &a.in6.sin6_scope_id)))
		a.sa.sa_family = AF_INET6;
	else
		return false;
	*addr = a;
	return true;
}

static bool parse_length(const char *slash, size_t len, unsigned int *bits)
{
	uint64_t value = 8 * len;

	if (*slash && !parse_uint(slash + 1, 0, 8 * len, &value))
		return false;
	*bits = value;
	return true;
}

bool parse_ip_prefix(const char *text, struct ip_prefix *prefix)
{
	const char *slash = strchrnul(text, '/');
	struct ip_prefix p = { .family = AF_UNSPEC };
	char bare[INET6_ADDRSTRLEN];
	const uint8_t *bytes;
	union ip_addr addr;
	size_t len;

	if (!keyword_is(text, "any")) {
		if (!copy_part(bare, sizeof(bare), text, slash - text) ||
		    strchr(bare, '%') || !parse_ip(bare, &addr))
			return false;
		bytes = ip_bytes(&addr, &len);
		if (!parse_length(slash, len, &p.bits) ||
		    !bits_clear_from(bytes, len, p.bits))
			return false;
		p.family = addr.sa.sa_family;
		memcpy(p.bytes, bytes, len);
	}
	*prefix = p;
	return true;
}

bool parse_host_port(const char *text, char host[HOST_SIZE], uint16_t *port)
{
	const char *end, *rest;
	uint64_t number = *port;

	if (*text == '[') {
		end = strchr(++text, ']');
		if (!end)
			return false;
		rest = end + 1;
	} else {
		end = strchrnul(text, ':');
		if (*end && strchr(end + 1, ':'))
			end += strlen(end);
		rest = end;
	}
	if (*rest && (*rest != ':' || !parse_uint(rest + 1, 0, 65535, &number)))
		return false;
	if (!copy_part(host, HOST_SIZE, text, end - text))
		return false;
	*port = number;
	return true;
}

bool parse_ip_port(const char *text, uint16_t port, union ip_addr *addr)
{
	char host[HOST_SIZE];

	if (!parse_host_port(text, host, &port) || !parse_ip(host, addr))
		return false;
	ip_set_port(addr, port);
	return true;
}

static int check_host_name(const char *host, struct error *err)
{
	struct in_addr legacy;

	if (strchr(host, '%'))
		return error_set(
			err,
			"%s: expected an IPv6 address, %% and a link that exists (see \"ip link\")",
			host);
	/* The resolver would take 192.0.2 for 192.0.0.2, and 010 for 8. */
	if (strchr(host, ':') || inet_aton(host, &legacy) ||
	    !host[strspn(host, "0123456789.")])
		return error_set(
			err, "\"%s\" is not a valid IP address or host name",
			host);
	return IP_UNRESOLVED;
}

static int look_up_host(const char *host, int family, union ip_addr *addr,
			struct error *err)
{
	struct addrinfo hints = { .ai_family = family,
				  .ai_socktype = SOCK_DGRAM };
	struct addrinfo *list;
	int ret = getaddrinfo(host, NULL, &hints, &list);

	if (ret) {
		error_set(
			err,
			"cannot resolve \"%s\": %s; check the name, or give an address",
			host, gai_strerror(ret));
		return IP_UNRESOLVED;
	}
	memset(addr, 0, sizeof(*addr));
	memcpy(addr, list->ai_addr, list->ai_addrlen);
	freeaddrinfo(list);
	return 0;
}

/*
 * Turns an IPv4-mapped IPv6 address into an IPv4 one, because a raw socket
 * would put the mapped address on the wire in an IPv6 header.
 */
static void unmap(union ip_addr *addr)
{
	struct in_addr v4 = { addr->in6.sin6_addr.s6_addr32[3] };

	if (addr->sa.sa_family != AF_INET6 ||
	    !IN6_IS_ADDR_V4MAPPED(&addr->in6.sin6_addr))
		return;
	memset(addr, 0, sizeof(*addr));
	addr->in.sin_family = AF_INET;
	addr->in.sin_addr = v4;
}

static int check_family(const char *host, int family, union ip_addr *addr,
			struct error *err)
{
	unmap(addr);
	if (family == AF_UNSPEC || family == addr->sa.sa_family)
		return 0;
	return error_set(
		err,
		"%s is not an IPv%d address, as -4, -6 or the source address requires",
		host, family == AF_INET ? 4 : 6);
}

int ip_parse_host(const char *host, int family, union ip_addr *addr,
		  struct error *err)
{
	return parse_ip(host, addr) ? check_family(host, family, addr, err) :
				      check_host_name(host, err);
}

int ip_resolve(const char *host, int family, union ip_addr *addr,
	       struct error *err)
{
	int ret = ip_parse_host(host, family, addr, err);

	if (ret != IP_UNRESOLVED)
		return ret;
	return look_up_host(host, family, addr, err) ?:
		       check_family(host, family, addr, err);
}

char *format_ip(char out[ADDR_TEXT_SIZE], const union ip_addr *addr)
{
	char link[IF_NAMESIZE], *end;
	uint32_t scope;
	size_t len;

	if (!inet_ntop(addr->sa.sa_family, ip_bytes(addr, &len), out,
		       INET6_ADDRSTRLEN))
		return strcpy(out, "?");
	scope = addr->sa.sa_family == AF_INET6 ? addr->in6.sin6_scope_id : 0;
	end = out + strlen(out);
	if (scope && if_indextoname(scope, link))
		sprintf(end, "%%%s", link);
	else if (scope)
		sprintf(end, "%%%u", scope);
	return out;
}

char *format_ip_port(char out[ADDR_TEXT_SIZE], const union ip_addr *addr)
{
	bool v6 = addr->sa.sa_family == AF_INET6;
	char ip[ADDR_TEXT_SIZE];

	sprintf(out, "%s%.64s%s:%u", v6 ? "[" : "", format_ip(ip, addr),
		v6 ? "]" : "", ip_port(addr));
	return out;
}

char *format_ip_prefix(char out[ADDR_TEXT_SIZE], const struct ip_prefix *p)
{
	if (!inet_ntop(p->family, p->bytes, out, INET6_ADDRSTRLEN))
		return strcpy(out, "any");
	sprintf(out + strlen(out), "/%u", p->bits);
	return out;
}

socklen_t ip_socklen(const union ip_addr *addr)
{
	return addr->sa.sa_family == AF_INET ? sizeof(addr->in) :
					       sizeof(addr->in6);
}

const uint8_t *ip_bytes(const union ip_addr *addr, size_t *len)
{
	if (addr->sa.sa_family == AF_INET) {
		*len = sizeof(addr->in.sin_addr);
		return (const uint8_t *)&addr->in.sin_addr;
	}
	*len = sizeof(addr->in6.sin6_addr);
	return addr->in6.sin6_addr.s6_addr;
}

/* Both families keep the port in the same place. */
uint16_t ip_port(const union ip_addr *addr)
{
	return ntohs(addr->in.sin_port);
}

void ip_set_port(union ip_addr *addr, uint16_t port)
{
	addr->in.sin_port = htons(port);
}

bool ip_equal(const union ip_addr *a, const union ip_addr *b)
{
	if (a->sa.sa_family != b->sa.sa_family)
		return false;
	if (a->sa.sa_family == AF_INET)
		return a->in.sin_addr.s_addr == b->in.sin_addr.s_addr;
	return IN6_ARE_ADDR_EQUAL(&a->in6.sin6_addr, &b->in6.sin6_addr) &&
	       (!a->in6.sin6_scope_id || !b->in6.sin6_scope_id ||
		a->in6.sin6_scope_id == b->in6.sin6_scope_id);
}

bool ip_is_unicast(const union ip_addr *addr)
{
	uint32_t v4;

	if (addr->sa.sa_family == AF_INET6)
		return !IN6_IS_ADDR_UNSPECIFIED(&addr->in6.sin6_addr) &&
		       !IN6_IS_ADDR_MULTICAST(&addr->in6.sin6_addr);
	v4 = ntohl(addr->in.sin_addr.s_addr);
	return v4 != INADDR_ANY && v4 != INADDR_BROADCAST && !IN_MULTICAST(v4);
}

bool ip_is_loopback(const union ip_addr *addr)
{
	if (addr->sa.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&addr->in6.sin6_addr);
	return ntohl(addr->in.sin_addr.s_addr) >> IN_CLASSA_NSHIFT ==
	       IN_LOOPBACKNET;
}

bool ip_prefix_contains(const struct ip_prefix *p, const union ip_addr *addr)
{
	unsigned int whole = p->bits / 8, rest = p->bits % 8;
	const uint8_t *bytes;
	size_t len;

	if (p->family == AF_UNSPEC)
		return true;
	if (p->family != addr->sa.sa_family)
		return false;
	bytes = ip_bytes(addr, &len);
	return !memcmp(bytes, p->bytes, whole) &&
	       (!rest || !((bytes[whole] ^ p->bytes[whole]) >> (8 - rest)));
}

bool bits_clear_from(const uint8_t *bytes, size_t len, unsigned int bit)
{
	for (; bit < 8 * len; bit++)
		if (bytes[bit / 8] & (0x80 >> bit % 8))
			return false;
	return true;
}
