/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Multicast Ping messages: version 2 (RFC 6450), and ssmping's version 1, which
 * has no Version option. Pure functions between bytes and a struct.
 */
#ifndef XECHO_MULTICAST_MESSAGE_H
#define XECHO_MULTICAST_MESSAGE_H

#include "lib/addr.h"

#define MP_PORT 9903
#define MP_V1_PORT 4321
#define MP_VERSION 2
/* Version 1 has no TTL option: its replies always start with this one. */
#define MP_V1_TTL 64

/* The most that UDP carries over IPv4. */
#define MP_MESSAGE_MAX 65507
/* Leaves room for the TTL and Server Timestamp options in the reply. */
#define MP_REQUEST_MAX (MP_MESSAGE_MAX - 5 - 12)
/* Multicast Prefix options beyond this many are checked, but not kept. */
#define MP_PREFIXES_MAX 32

enum mp_type {
	MP_ECHO_REPLY = 'A',
	MP_INIT = 'I',
	MP_ECHO_REQUEST = 'Q',
	MP_SERVER_RESPONSE = 'S',
};

enum mp_option {
	MP_OPT_VERSION,
	MP_OPT_CLIENT_ID,
	MP_OPT_SEQ,
	MP_OPT_CLIENT_TIME,
	MP_OPT_GROUP,
	MP_OPT_REQUEST,
	MP_OPT_INFO,
	MP_OPT_V1_REPLY_SIZE,
	MP_OPT_V1_PADDING,
	MP_OPT_TTL,
	MP_OPT_PREFIX,
	MP_OPT_SESSION,
	MP_OPT_SERVER_TIME,
	MP_OPT_COUNT,
	/* Version 2 has no padding, but echoes this experimental type. */
	MP_OPT_PADDING = 65532,
};

#define MP_BIT(option) (1u << MP_OPT_##option)

/* From the best to the worst. */
enum mp_form {
	MP_VALID,
	MP_MISPLACED, /* lacks an option that its type needs, or has one too many */
	MP_BAD_OPTION, /* one is repeated, or its length or value is impossible */
	MP_GARBAGE, /* an unknown type of message, or it ends inside an option */
};

struct mp_bytes {
	const uint8_t *data;
	size_t len;
};

struct mp_time {
	uint32_t sec, usec;
};

/* A field counts only if its option's bit is in @has. */
struct mp_msg {
	uint8_t type;
	uint8_t version;
	uint8_t ttl;
	uint16_t reply_size;
	uint32_t has;
	uint32_t wants; /* the bits of the options that Option Request names */
	uint32_t seq;
	struct mp_time client_time, server_time;
	struct mp_bytes client_id, session, info;
	/* Family AF_UNSPEC stands for an address family that we do not know. */
	struct ip_prefix group;
	unsigned int prefix_count;
	struct ip_prefix prefixes[MP_PREFIXES_MAX];
};

static inline bool mp_is_v1(const struct mp_msg *msg)
{
	return !(msg->has & MP_BIT(VERSION));
}

/*
 * Unless the result is MP_GARBAGE, @msg has the options that were sound, so that
 * a refusal can quote them. It points into @data.
 */
enum mp_form mp_decode(struct mp_msg *msg, const uint8_t *data, size_t len);

/* Finds the Sequence Number in as much of a request as an ICMP error quotes. */
bool mp_quoted_seq(const uint8_t *data, size_t len, uint32_t *seq);

/* Returns the length, or 0 if @size is too small. */
size_t mp_encode(const struct mp_msg *msg, uint8_t *buf, size_t size);

/*
 * Pads the message of @len bytes to @size, and returns its new length. A gap
 * too small for an option stays open.
 */
size_t mp_pad(uint8_t *buf, size_t len, size_t size, bool v1);

/*
 * Turns the valid request in @buf, which decoded as @request, into its reply
 * and appends the options of @extra. Returns the length, or 0 if @size is too
 * small. @request's pointers are stale afterwards.
 */
size_t mp_echo(uint8_t *buf, size_t len, size_t size,
	       const struct mp_msg *request, const struct mp_msg *extra);

/* Rewrites the Server Timestamp, which ends each message that we give one. */
void mp_restamp(uint8_t *buf, size_t len, struct mp_time time);

static inline struct mp_time mp_time_from(int64_t wall)
{
	return (struct mp_time){ wall / SEC, wall % SEC / USEC };
}

/* @a - @b in nanoseconds, also across the wrap of the seconds. */
static inline int64_t mp_time_diff(struct mp_time a, struct mp_time b)
{
	return (int32_t)(a.sec - b.sec) * SEC +
	       ((int64_t)a.usec - b.usec) * USEC;
}

#endif
