/* SPDX-License-Identifier: GPL-2.0 */
/* NDN packet format 0.3 and its link protocol, NDNLPv2. */
#ifndef XECHO_ICN_NDN_H
#define XECHO_ICN_NDN_H

#include "icn/wire/packet.h"
#include "icn/wire/unassigned.h"

enum {
	NDN_INTEREST = 5,
	NDN_DATA = 6,
	NDN_NAME = 7,
	NDN_NONCE = 10,
	NDN_LIFETIME = 12,
	NDN_MUST_BE_FRESH = 18,
	NDN_META_INFO = 20,
	NDN_CONTENT = 21,
	NDN_SIGNATURE_INFO = 22,
	NDN_SIGNATURE_VALUE = 23,
	NDN_CONTENT_TYPE = 24,
	NDN_FRESHNESS = 25,
	NDN_FINAL_BLOCK = 26,
	NDN_SIGNATURE_TYPE = 27,
	NDN_KEY_LOCATOR = 28,
	NDN_FORWARDING_HINT = 30,
	NDN_CAN_BE_PREFIX = 33,
	NDN_HOP_LIMIT = 34,
	NDN_PARAMETERS = 36,
	NDN_VALIDITY = 253,
	NDN_NOT_BEFORE = 254,
	NDN_NOT_AFTER = 255,

	LP_FRAGMENT = 80,
	LP_SEQUENCE = 81,
	LP_FRAG_INDEX = 82,
	LP_FRAG_COUNT = 83,
	LP_PIT_TOKEN = 98,
	LP_PACKET = 100,
	LP_NACK = 800,
	LP_NACK_REASON = 801,
	LP_CACHE_POLICY = 820,
	LP_CACHE_POLICY_TYPE = 821,
	LP_CONGESTION_MARK = 832,
};

enum {
	NDN_CONTENT_BLOB = 0,
	NDN_CONTENT_KEY = 2,
};

enum {
	NDN_SIGNATURE_DIGEST = 0,
	NDN_SIGNATURE_RSA = 1,
	NDN_SIGNATURE_ECDSA = 3,
};

enum {
	LP_NACK_CONGESTION = 50,
	LP_NACK_DUPLICATE = 100,
	LP_NACK_NO_ROUTE = 150,
};

#define LP_NO_CACHE 1

#define NDN_ECHO_KEYWORD "ping"

/* ndn_tlv.c */
ssize_t ndn_length(struct span head);
bool ndn_take(struct span *from, struct tlv *t);
/* The first element of @type among those of @in. */
bool ndn_find(struct span in, uint32_t type, struct tlv *t);
bool ndn_number(struct span value, uint64_t *number);
/* The number in the first element of @type, or @absent. */
uint64_t ndn_find_number(struct span in, uint32_t type, uint64_t absent);
bool ndn_take_name(struct span *from, struct name *name);

void ndn_put(struct writer *w, uint32_t type, struct span value);
void ndn_put_fixed(struct writer *w, uint32_t type, uint64_t value,
		   size_t width);
void ndn_put_number(struct writer *w, uint32_t type, uint64_t value);
/* Call these before and after writing a value of unknown length. */
size_t ndn_open(struct writer *w, uint32_t type);
void ndn_close(struct writer *w, size_t opened);
void ndn_put_components(struct writer *w, const struct name *name);
void ndn_put_name(struct writer *w, const struct name *name);

/* ndn_decode.c */
enum decoded ndn_decode(struct span frame, struct packet *p);
bool ndn_take_hint(struct span *from, struct name *name);
bool ndn_read_echo(struct span payload, struct echo *echo);
/*
 * The position of an element in an Interest, counted from 1; or 0 if struct
 * packet has no field for that type.
 */
int ndn_interest_order(uint32_t type);

#endif
