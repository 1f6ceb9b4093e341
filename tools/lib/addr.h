/* SPDX-License-Identifier: GPL-2.0 */
/*
 * IP, MAC and NSAP addresses, from and to text. A parser takes the whole string
 * or returns false; a formatter returns @out.
 *
 * An NSAP (network service access point) is an OSI network address. A NET
 * (network entity title) is the NSAP of a system itself, with the selector 0.
 */
#ifndef XECHO_LIB_ADDR_H
#define XECHO_LIB_ADDR_H

#include <netinet/in.h>
#include <sys/socket.h>
#include "lib/util.h"

/* Enough for any address below, with its scope, port or prefix length. */
#define ADDR_TEXT_SIZE 80

union ip_addr {
	struct sockaddr sa;
	struct sockaddr_in in;
	struct sockaddr_in6 in6;
};

struct ip_prefix {
	int family; /* AF_UNSPEC for "any" */
	unsigned int bits;
	uint8_t bytes[16];
};

/* A numeric address. IPv6 may end in %LINK (which must exist) or %INDEX. */
bool parse_ip(const char *text, union ip_addr *addr);

/* ADDRESS/BITS with no host bit set, ADDRESS alone, or "any". */
bool parse_ip_prefix(const char *text, struct ip_prefix *prefix);

#define HOST_SIZE 256

/*
 * Splits HOST, HOST:PORT, [IPV6], [IPV6]:PORT or a bare IPv6 address. Without a
 * port, @port keeps its value. Port 0 is accepted, for listeners.
 */
bool parse_host_port(const char *text, char host[HOST_SIZE], uint16_t *port);

/* parse_host_port() with a numeric host; @port is the default. */
bool parse_ip_port(const char *text, uint16_t port, union ip_addr *addr);

#define IP_UNRESOLVED (-2)

/*
 * ip_resolve() without the lookup. Returns 0 for an address, IP_UNRESOLVED for
 * what may be a host name, or -1.
 */
int ip_parse_host(const char *host, int family, union ip_addr *addr,
		  struct error *err);

/*
 * An address or a host name, of @family or AF_UNSPEC; ::ffff:192.0.2.1 counts as
 * IPv4. Blocks. Returns 0, IP_UNRESOLVED if the resolver has no answer, or -1.
 */
int ip_resolve(const char *host, int family, union ip_addr *addr,
	       struct error *err);

char *format_ip(char out[ADDR_TEXT_SIZE], const union ip_addr *addr);
char *format_ip_port(char out[ADDR_TEXT_SIZE], const union ip_addr *addr);
char *format_ip_prefix(char out[ADDR_TEXT_SIZE], const struct ip_prefix *p);

socklen_t ip_socklen(const union ip_addr *addr);
/* The 4 or 16 bytes of the address itself. */
const uint8_t *ip_bytes(const union ip_addr *addr, size_t *len);
uint16_t ip_port(const union ip_addr *addr);
void ip_set_port(union ip_addr *addr, uint16_t port);
/* Ports are ignored. Scopes are compared only if both addresses have one. */
bool ip_equal(const union ip_addr *a, const union ip_addr *b);
/* Not unspecified, multicast or 255.255.255.255. */
bool ip_is_unicast(const union ip_addr *addr);
bool ip_is_loopback(const union ip_addr *addr);
bool ip_prefix_contains(const struct ip_prefix *p, const union ip_addr *addr);
/* Whether a prefix of length @bit has no bit set after it. */
bool bits_clear_from(const uint8_t *bytes, size_t len, unsigned int bit);

struct mac {
	uint8_t len; /* 6 or 8 */
	uint8_t bytes[8];
};

/* 02:00:5e:00:53:01, 02-00-5E-00-53-01 or 0200.5e00.5301; 48 or 64 bits. */
bool parse_mac(const char *text, struct mac *mac);
char *format_mac(char out[ADDR_TEXT_SIZE], const uint8_t *bytes, size_t len);

#define NSAP_MAX 20
/* In IS-IS, an NSAP ends in a system ID of this length and the selector. */
#define SYSTEM_ID_LEN 6

struct nsap {
	uint8_t len;
	uint8_t bytes[NSAP_MAX];
};

/* Whether they differ at most in the selector, which is the last octet. */
bool nsap_same_system(const struct nsap *a, const struct nsap *b);

/* 1 to 20 octets in hex of either case, with dots anywhere. */
bool parse_nsap(const char *text, struct nsap *nsap);

/*
 * Takes hex digits as parse_nsap() does, each worth four bits, or DIGITS/BITS
 * with no later bit set. "any" and "default" are the prefix of length 0. @nsap
 * gets the prefix, rounded up to whole octets.
 */
bool parse_nsap_prefix(const char *text, struct nsap *nsap, unsigned int *bits);

/* 49.0001.0200.5e00.5301.00 */
char *format_nsap(char out[ADDR_TEXT_SIZE], const uint8_t *bytes, size_t len);
/* 49.0001, with /BITS only if it ends inside an octet; "any" for no bits. */
char *format_nsap_prefix(char out[ADDR_TEXT_SIZE], const uint8_t *bytes,
			 unsigned int bits);

#endif
