// SPDX-License-Identifier: GPL-2.0
#include "clnp/wire/llc.h"
#include "clnp/wire/pdu.h"
#include "icmp/codec.h"

#include "frame.h"

#define IPV4_FRAGMENT_MASK 0x3fff
#define REQUEST_ICMP 42
#define REQUEST_ICMPV6 160

/*
 * The stack has special rules for sources in networks 0 and 127, and from 224
 * on, so those are left to it.
 */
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
	const u32 least = PROBE_IPV4_SIZE + PROBE_EXTENSION;

	if (size < least || ip[PROBE_IPV4_PROTOCOL] != PROBE_ICMP ||
	    ip[PROBE_IPV4_SIZE] != REQUEST_ICMP || ip[0] != PROBE_IPV4_PLAIN)
		return false;
	frame->family = XECHO_AF_IPV4;
	frame->header_len = PROBE_IPV4_SIZE;
	frame->len = get_unaligned_be16(ip + PROBE_IPV4_LENGTH);
	return frame->len >= least && frame->len <= size &&
	       !(get_unaligned_be16(ip + PROBE_IPV4_FRAGMENT) &
		 IPV4_FRAGMENT_MASK) &&
	       is_ipv4_host(ip + PROBE_IPV4_SOURCE) &&
	       probe_sum_is_right(probe_sum(ip, PROBE_IPV4_SIZE));
}

static bool recognise_ipv6(struct xecho_frame *frame, const u8 *ip, u32 size)
{
	const u32 least = PROBE_IPV6_SIZE + PROBE_EXTENSION;

	if (size < least || ip[PROBE_IPV6_PROTOCOL] != PROBE_ICMPV6 ||
	    ip[PROBE_IPV6_SIZE] != REQUEST_ICMPV6 || ip[0] >> 4 != 6)
		return false;
	frame->family = XECHO_AF_IPV6;
	frame->header_len = PROBE_IPV6_SIZE;
	frame->len = PROBE_IPV6_SIZE +
		     get_unaligned_be16(ip + PROBE_IPV6_LENGTH);
	return frame->len >= least && frame->len <= size &&
	       is_ipv6_host(ip + PROBE_IPV6_SOURCE);
}

/* @type is the field that holds an EtherType or a length. */
static bool recognise_clnp(struct xecho_frame *frame, u16 type, u32 size)
{
	const u8 *llc = frame->packet;
	u32 len = type == ETH_P_JUMBO_LLC ? size : type;

	if ((type != ETH_P_JUMBO_LLC && type > ETH_DATA_LEN) ||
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
