/* SPDX-License-Identifier: GPL-2.0 */
/* ICMP Extended Echo (RFC 8335) as a client sees it. Pure functions. */
#ifndef XECHO_EPING_WIRE_H
#define XECHO_EPING_WIRE_H

#include "lib/util.h"

#define WIRE_NAME_MAX 255
#define WIRE_DATA_MAX 65000
#define WIRE_PACKET_MAX 65536

enum query_kind {
	QUERY_NAME,
	QUERY_INDEX,
	QUERY_ADDRESS,
	QUERY_NEIGHBOR
};

/* IANA's address family identifiers. */
enum afi {
	AFI_IPV4 = 1,
	AFI_IPV6 = 2,
	AFI_NSAP = 3,
	AFI_MAC48 = 16389,
	AFI_MAC64 = 16390,
};

enum wire_code {
	CODE_OK,
	CODE_MALFORMED,
	CODE_NO_INTERFACE,
	CODE_NO_ENTRY,
	CODE_MULTIPLE,
};

struct query {
	enum query_kind kind;
	uint16_t afi; /* of an address or a neighbor */
	uint8_t len;
	const uint8_t
		*value; /* the name, the big-endian index or the address */
};

struct wire_request {
	const struct query *query;
	bool ipv6, unpadded;
	uint16_t identifier;
	uint8_t sequence;
	/*
	 * The data begins with these two, as far as it has room. @run is random
	 * for each run of eping, and @serial counts its probes.
	 */
	uint32_t run, serial;
	size_t data_len;
	/* Or, if there is a pattern, all of the data is that, repeated. */
	const uint8_t *pattern;
	size_t pattern_len;
};

struct wire_header {
	bool is_reply, active, ipv4, ipv6;
	uint8_t code, sequence, state;
	uint16_t identifier;
};

/* How a reply's body compares with the request's. */
enum wire_echo {
	ECHO_INTACT,
	ECHO_ABSENT,
	ECHO_ALTERED,
	ECHO_FOREIGN, /* it answers another request with the same numbers */
};

/* Returns the length. The kernel fills in an ICMPv6 checksum. */
size_t wire_build(uint8_t packet[WIRE_PACKET_MAX],
		  const struct wire_request *r);

uint8_t wire_reply_type(bool ipv6);

/* Reads the header of a request or a reply; false if it is neither. */
bool wire_parse(const uint8_t *packet, size_t len, bool ipv6,
		struct wire_header *h);

/* An ordinary echo request (RFC 792, RFC 4443), with no data. */
#define WIRE_PING_LEN 8

struct wire_ping {
	bool is_reply;
	uint16_t identifier, sequence;
};

uint8_t wire_ping_reply_type(bool ipv6);
void wire_build_ping(uint8_t packet[WIRE_PING_LEN], bool ipv6,
		     const struct wire_ping *ping);
/* False unless it is an echo request or an echo reply. */
bool wire_parse_ping(const uint8_t *packet, size_t len, bool ipv6,
		     struct wire_ping *ping);

/* Steps over the IPv4 header that a raw socket delivers, and checks the sum. */
bool wire_unwrap_ipv4(const uint8_t **packet, size_t *len);

enum wire_echo wire_compare(const uint8_t *packet, size_t len,
			    const struct wire_request *r);

#endif
