// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "eping/wire.h"

#define HEADER_LEN 8
#define EXTENSION_HEADER_LEN 4
#define OBJECT_HEADER_LEN 4
#define EXTENSION_MAX \
	(EXTENSION_HEADER_LEN + OBJECT_HEADER_LEN + 4 + WIRE_NAME_MAX + 1)
#define EXTENSION_VERSION 2
#define CLASS_INTERFACE 3
#define STAMP_LEN 8

enum {
	CTYPE_NAME = 1,
	CTYPE_INDEX,
	CTYPE_ADDRESS
};
enum {
	REQUEST_LOCAL = 0x01
};
enum {
	REPLY_IPV6 = 0x01,
	REPLY_IPV4 = 0x02,
	REPLY_ACTIVE = 0x04,
	REPLY_STATE_SHIFT = 5
};

static uint8_t request_type(bool ipv6)
{
	return ipv6 ? 160 : 42;
}

uint8_t wire_reply_type(bool ipv6)
{
	return ipv6 ? 161 : 43;
}

static void put16(uint8_t *p, uint16_t value)
{
	p[0] = value >> 8;
	p[1] = value;
}

static uint16_t get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

static uint16_t checksum(const uint8_t *p, size_t len)
{
	uint64_t sum = len % 2 ? p[len - 1] << 8 : 0;

	for (size_t i = 0; i + 1 < len; i += 2)
		sum += get16(p + i);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

static size_t put_extension(uint8_t *extension, const struct wire_request *r)
{
	uint8_t *object = extension + EXTENSION_HEADER_LEN,
		*end = object + OBJECT_HEADER_LEN;
	const struct query *q = r->query;

	memset(extension, 0, end - extension);
	extension[0] = EXTENSION_VERSION << 4;
	object[2] = CLASS_INTERFACE;
	object[3] = q->kind == QUERY_NAME  ? CTYPE_NAME :
		    q->kind == QUERY_INDEX ? CTYPE_INDEX :
					     CTYPE_ADDRESS;
	if (object[3] == CTYPE_ADDRESS) {
		put16(end, q->afi);
		end[2] = q->len;
		end[3] = 0;
		end += 4;
	}
	end = mempcpy(end, q->value, q->len);
	while ((end - object) % 4 && !r->unpadded)
		*end++ = 0;
	put16(object, end - object);
	/* Zero would mean "no checksum", which a strict responder refuses. */
	put16(extension + 2, checksum(extension, end - extension) ?: 0xffff);
	return end - extension;
}

static uint8_t data_byte(const struct wire_request *r, size_t i)
{
	uint64_t stamp = (uint64_t)r->run << 32 | r->serial;

	if (r->pattern_len)
		return r->pattern[i % r->pattern_len];
	return i < STAMP_LEN ? stamp >> 8 * (STAMP_LEN - 1 - i) : i;
}

size_t wire_build(uint8_t packet[WIRE_PACKET_MAX], const struct wire_request *r)
{
	size_t len = HEADER_LEN + put_extension(packet + HEADER_LEN, r);

	memset(packet, 0, HEADER_LEN);
	packet[0] = request_type(r->ipv6);
	put16(packet + 4, r->identifier);
	packet[6] = r->sequence;
	packet[7] = r->query->kind == QUERY_NEIGHBOR ? 0 : REQUEST_LOCAL;
	for (size_t i = 0; i < r->data_len; i++)
		packet[len++] = data_byte(r, i);
	if (!r->ipv6)
		put16(packet + 2, checksum(packet, len));
	return len;
}

bool wire_parse(const uint8_t *packet, size_t len, bool ipv6,
		struct wire_header *h)
{
	if (len < HEADER_LEN)
		return false;
	*h = (struct wire_header){
		.is_reply = packet[0] == wire_reply_type(ipv6),
		.code = packet[1],
		.identifier = get16(packet + 4),
		.sequence = packet[6],
		.state = packet[7] >> REPLY_STATE_SHIFT,
		.active = packet[7] & REPLY_ACTIVE,
		.ipv4 = packet[7] & REPLY_IPV4,
		.ipv6 = packet[7] & REPLY_IPV6,
	};
	return h->is_reply || packet[0] == request_type(ipv6);
}

static uint8_t ping_request_type(bool ipv6)
{
	return ipv6 ? 128 : 8;
}

uint8_t wire_ping_reply_type(bool ipv6)
{
	return ipv6 ? 129 : 0;
}

void wire_build_ping(uint8_t packet[WIRE_PING_LEN], bool ipv6,
		     const struct wire_ping *ping)
{
	memset(packet, 0, WIRE_PING_LEN);
	packet[0] = ping_request_type(ipv6);
	put16(packet + 4, ping->identifier);
	put16(packet + 6, ping->sequence);
	if (!ipv6)
		put16(packet + 2, checksum(packet, WIRE_PING_LEN));
}

bool wire_parse_ping(const uint8_t *packet, size_t len, bool ipv6,
		     struct wire_ping *ping)
{
	if (len < WIRE_PING_LEN)
		return false;
	*ping = (struct wire_ping){
		.is_reply = packet[0] == wire_ping_reply_type(ipv6),
		.identifier = get16(packet + 4),
		.sequence = get16(packet + 6),
	};
	return ping->is_reply || packet[0] == ping_request_type(ipv6);
}

bool wire_unwrap_ipv4(const uint8_t **packet, size_t *len)
{
	size_t header = *len ? 4 * (**packet & 0x0f) : 0;

	if (header < 20 || header > *len)
		return false;
	*packet += header;
	*len -= header;
	return !checksum(*packet, *len);
}

static enum wire_echo compare_data(const uint8_t *data, size_t len,
				   const struct wire_request *r)
{
	size_t same = 0;

	while (same < len && same < r->data_len &&
	       data[same] == data_byte(r, same))
		same++;
	if (same == len && len == r->data_len)
		return ECHO_INTACT;
	/*
	 * The run matches but the serial does not, so this answers an earlier
	 * probe that had the same sequence number.
	 */
	if (!r->pattern_len && same >= sizeof(r->run) && same < STAMP_LEN &&
	    same < len && same < r->data_len)
		return ECHO_FOREIGN;
	return len ? ECHO_ALTERED : ECHO_ABSENT;
}

enum wire_echo wire_compare(const uint8_t *packet, size_t len,
			    const struct wire_request *r)
{
	const size_t object = EXTENSION_HEADER_LEN;
	uint8_t ours[EXTENSION_MAX];
	size_t ours_len = put_extension(ours, r);
	const uint8_t *body;

	if (len <= HEADER_LEN)
		return ECHO_ABSENT;
	body = packet + HEADER_LEN;
	len -= HEADER_LEN;
	if (len < object + OBJECT_HEADER_LEN ||
	    body[0] >> 4 != EXTENSION_VERSION ||
	    body[object + 2] != CLASS_INTERFACE)
		return ECHO_ALTERED;
	if (memcmp(body + object, ours + object,
		   (len < ours_len ? len : ours_len) - object))
		return ECHO_FOREIGN;
	if (len < ours_len)
		return ECHO_ALTERED;
	return compare_data(body + ours_len, len - ours_len, r);
}
