// SPDX-License-Identifier: GPL-2.0
#include "clnp/llc.h"
#include "clnp/pdu.h"
#include "icmp/codec.h"
#include "icmp/sum.h"

#include "frame.h"

#define IPV4_PLAIN 0x45 /* version 4, and no options */
#define IPV4_DONT_FRAGMENT 0x4000
#define IPV4_FRAGMENT_MASK 0x3fff
#define PROTOCOL_ICMP 1
#define PROTOCOL_ICMPV6 58
#define REQUEST_ICMP 42
#define REQUEST_ICMPV6 160

/* Networks 0 and 127, and everything from 224 on, have rules of their own. */
static bool is_ipv4_host(const u8 *address)
{
	return address[0] && address[0] != 127 && address[0] < 224;
}

/* ::/8 holds the unspecified, loopback and IPv4-mapped addresses. */
static bool is_ipv6_host(const u8 *address)
{
	return address[0] && address[0] != 0xff;
}

static bool recognise_ipv4(struct xecho_frame *frame, const u8 *ip, u32 size)
{
	const u32 least = FRAME_IPV4_SIZE + PROBE_EXTENSION;

	if (size < least || ip[FRAME_IPV4_PROTOCOL] != PROTOCOL_ICMP ||
	    ip[FRAME_IPV4_SIZE] != REQUEST_ICMP || ip[0] != IPV4_PLAIN)
		return false;
	frame->family = XECHO_AF_IPV4;
	frame->header_len = FRAME_IPV4_SIZE;
	frame->len = get_unaligned_be16(ip + FRAME_IPV4_LENGTH);
	return frame->len >= least && frame->len <= size &&
	       !(get_unaligned_be16(ip + FRAME_IPV4_FRAGMENT) &
		 IPV4_FRAGMENT_MASK) &&
	       is_ipv4_host(ip + FRAME_IPV4_SOURCE) &&
	       is_ipv4_host(ip + FRAME_IPV4_DESTINATION) &&
	       probe_sum_is_right(probe_sum(ip, FRAME_IPV4_SIZE));
}

static bool recognise_ipv6(struct xecho_frame *frame, const u8 *ip, u32 size)
{
	const u32 least = FRAME_IPV6_SIZE + PROBE_EXTENSION;

	if (size < least || ip[FRAME_IPV6_PROTOCOL] != PROTOCOL_ICMPV6 ||
	    ip[FRAME_IPV6_SIZE] != REQUEST_ICMPV6 || ip[0] >> 4 != 6)
		return false;
	frame->family = XECHO_AF_IPV6;
	frame->header_len = FRAME_IPV6_SIZE;
	frame->len = FRAME_IPV6_SIZE +
		     get_unaligned_be16(ip + FRAME_IPV6_LENGTH);
	return frame->len >= least && frame->len <= size &&
	       is_ipv6_host(ip + FRAME_IPV6_SOURCE) &&
	       is_ipv6_host(ip + FRAME_IPV6_DESTINATION);
}

/* @type is the field that holds an EtherType or a length. */
static bool recognise_clnp(struct xecho_frame *frame, u16 type, u32 size)
{
	const u8 *llc = frame->packet;
	u32 len = type == ETH_P_JUMBO_LLC ? size : type;

	if ((type != ETH_P_JUMBO_LLC && type >= ETH_P_802_3_MIN) ||
	    len <= CLNP_LLC_SIZE || len > size ||
	    memcmp(llc, CLNP_LLC, CLNP_LLC_SIZE) != 0 ||
	    llc[CLNP_LLC_SIZE] != CLNP_NLPID)
		return false;
	frame->family = XECHO_AF_NSAP;
	frame->packet += CLNP_LLC_SIZE;
	frame->len = len - CLNP_LLC_SIZE;
	return true;
}

bool xecho_frame_recognise(struct xecho_frame *frame, u8 *start, u32 size)
{
	u32 at = ETH_HLEN;
	u16 type;

	if (size < ETH_HLEN + FRAME_TAG_SIZE)
		return false;
	type = get_unaligned_be16(start + FRAME_TYPE);
	frame->tag_type = 0;
	if (type == ETH_P_8021Q || type == ETH_P_8021AD) {
		frame->tag_type = type;
		frame->tci = get_unaligned_be16(start + ETH_HLEN);
		type = get_unaligned_be16(start + FRAME_TYPE + FRAME_TAG_SIZE);
		at += FRAME_TAG_SIZE;
	}
	frame->start = start;
	frame->packet = start + at;
	if (type == ETH_P_IP)
		return recognise_ipv4(frame, start + at, size - at);
	if (type == ETH_P_IPV6)
		return recognise_ipv6(frame, start + at, size - at);
	return recognise_clnp(frame, type, size - at);
}

bool xecho_frame_sum_is_right(const struct xecho_frame *frame)
{
	const u8 *ip = frame->packet;
	u32 from = FRAME_IPV4_SIZE;
	u64 sum = 0;

	/* IPv6 adds the length, the protocol and the addresses. */
	if (frame->family == XECHO_AF_IPV6) {
		sum = get_unaligned_le16(ip + FRAME_IPV6_LENGTH) +
		      (PROTOCOL_ICMPV6 << 8);
		from = FRAME_IPV6_SOURCE;
	}
	return probe_sum_is_right(sum +
				  probe_sum(ip + from, frame->len - from));
}

/* Swaps the @size bytes at @first with those that follow them. */
static void swap_addresses(u8 *first, size_t size)
{
	u8 copy[16];

	memcpy(copy, first, size);
	memcpy(first, first + size, size);
	memcpy(first + size, copy, size);
}

void xecho_frame_reverse_ip(const struct xecho_frame *frame)
{
	u8 *ip = frame->packet;

	if (frame->family == XECHO_AF_IPV6) {
		/* The traffic class and the flow label are cleared. */
		put_unaligned_be32(6U << 28, ip);
		ip[FRAME_IPV6_HOP_LIMIT] = PROBE_HOP_LIMIT;
		swap_addresses(ip + FRAME_IPV6_SOURCE, 16);
		return;
	}
	ip[FRAME_IPV4_TOS] = 0;
	/* The identification is 0, and so for now is the checksum. */
	put_unaligned_be32(IPV4_DONT_FRAGMENT, ip + FRAME_IPV4_ID);
	put_unaligned_be32((u32)PROBE_HOP_LIMIT << 24 | PROTOCOL_ICMP << 16,
			   ip + FRAME_IPV4_TTL);
	swap_addresses(ip + FRAME_IPV4_SOURCE, 4);
	put_unaligned_le16(~probe_fold(probe_sum(ip, FRAME_IPV4_SIZE)),
			   ip + FRAME_IPV4_CHECKSUM);
}

void xecho_frame_wrap(struct xecho_frame *frame, const u8 *to, const u8 *from)
{
	u16 type = frame->family == XECHO_AF_IPV4 ? ETH_P_IP : ETH_P_IPV6;
	u8 *at = frame->packet;

	if (frame->family == XECHO_AF_NSAP) {
		type = clnp_length_or_type(frame->len);
		at -= CLNP_LLC_SIZE;
		memcpy(at, CLNP_LLC, CLNP_LLC_SIZE);
	}
	at -= sizeof(type);
	put_unaligned_be16(type, at);
	if (frame->tag_type) {
		at -= FRAME_TAG_SIZE;
		put_unaligned_be32((u32)frame->tag_type << 16 | frame->tci, at);
	}
	at -= FRAME_TYPE;
	memcpy(at, to, ETH_ALEN);
	memcpy(at + FRAME_SOURCE, from, ETH_ALEN);
	frame->start = at;
}
