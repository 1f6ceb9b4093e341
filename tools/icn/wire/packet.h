/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A packet of either format, and the interface of the two codecs. A codec is
 * pure: it turns bytes into a struct that points into them, and back.
 */
#ifndef XECHO_ICN_PACKET_H
#define XECHO_ICN_PACKET_H

#include <sys/types.h>
#include "icn/wire/name_text.h"
#include "icn/wire/path.h"
#include "lib/sha256.h"

#define MESSAGE_MAX 8800 /* an Interest or Data, as in other NDN software */
#define FRAME_MAX 9216 /* a message with its hop-by-hop headers */
#define FRAME_HEADER_MAX 10 /* enough of a frame to tell its length */
#define HINTS_MAX 8
#define DIGEST_SIZE SHA256_SIZE
#define SIGNATURE_MAX 512 /* RSA with 4096 bits */
#define ECHO_NONCE_SIZE 8
#define NO_TIME UINT64_MAX

enum format {
	FORMAT_NDN,
	FORMAT_CCNX,
	FORMATS,
};

enum packet_kind {
	PACKET_INTEREST,
	PACKET_DATA, /* or Content Object */
	PACKET_NACK, /* or InterestReturn */
};

/* Why an Interest came back. Up to 255, these are CCNx's return codes. */
enum reason {
	REASON_NONE,
	REASON_NO_ROUTE,
	REASON_HOP_LIMIT,
	REASON_NO_RESOURCES,
	REASON_PATH_ERROR,
	REASON_PROHIBITED,
	REASON_CONGESTION,
	REASON_TOO_LARGE,
	REASON_UNSUPPORTED_HASH,
	REASON_MALFORMED,
	REASON_STALE_LABEL,
	REASON_LOOP = 256,
	REASON_UNSTATED,
};

enum echo_code {
	ECHO_FORWARDER = 1,
	ECHO_APPLICATION,
	ECHO_OBJECT,
};

/* Signature algorithms. Those that are named here all hash with SHA-256. */
enum algorithm {
	ALGORITHM_NONE,
	ALGORITHM_DIGEST,
	ALGORITHM_RSA,
	ALGORITHM_ECDSA,
	ALGORITHM_OTHER,
};

struct signature {
	enum algorithm algorithm;
	struct span covered;
	struct span value;
	struct span key_name; /* starts with a Name TLV */
};

struct packet {
	const struct codec *codec;
	enum packet_kind kind;
	/* How many components an echo adds to the name pinged; 0 if no echo. */
	unsigned int echo_suffix;
	/* An echo request that declines code 3, or Data not to be stored. */
	bool no_cache;
	/*
	 * CCNx: an Interest's KeyId restriction, or the KeyId that signed Data.
	 */
	struct span key_id;

	/* What changes from hop to hop. */
	enum reason reason;
	/* NDN: the neighbour's tag, which the answer must carry back. */
	struct span token;
	uint64_t congestion_mark; /* NDN; 0 is none */
	bool has_path;
	struct path path;

	/* Interests and Nacks. */
	bool can_be_prefix, must_be_fresh, has_nonce, has_hop_limit;
	bool unsupported_hash;
	uint8_t hop_limit;
	uint32_t nonce;
	uint64_t lifetime; /* ms, or NO_TIME */
	struct span hints; /* Name TLVs */
	struct span digest; /* the SHA-256 that the Data must have */

	/* Data. */
	bool nameless; /* CCNx: found by its digest alone */
	uint64_t freshness; /* ms, or NO_TIME */
	uint64_t expiry; /* ms since 1970, or NO_TIME */
	struct span payload;
	struct signature signature;

	/*
	 * These belong to the codec. They let it pass on, untouched, whatever
	 * the fields above leave out.
	 */
	uint16_t message_type;
	uint8_t flags;
	struct span frame, headers, message, rest, validation;

	struct name name; /* last, so that packet_init() need not clear it */
};

/* The payload of an echo reply. */
struct echo {
	struct name sender;
	uint16_t code;
	/* Set by read_echo(): the bytes that @name_signature covers. */
	struct span name_tlv;
	struct span name_signature; /* CCNx only */
};

/* Data to be built. */
struct content {
	const struct name *name;
	struct span payload;
	bool is_key, is_echo;
	/* NDN: the last segment's component, encoded. */
	struct span final_block;
	/* In ms. CCNx has no such period, and takes 0 as "do not cache". */
	uint64_t freshness;
};

/* Signs with RSA-SHA256. */
struct signer {
	const struct name *key_name;
	struct span key_digest;
	/* Returns the length of the signature, or 0. */
	size_t (*sign)(const void *key, struct span data,
		       uint8_t out[SIGNATURE_MAX]);
	const void *key;
};

enum decoded {
	DECODED,
	/* Well formed, but a keepalive or of a type that we ignore. */
	DECODED_NOTHING,
	DECODED_FRAGMENT, /* NDN: a part of a packet, see fragment.h */
	DECODED_BAD,
};

struct codec {
	enum format format;
	const char *name;
	uint16_t port;
	uint64_t default_lifetime; /* ms */
	bool has_nonces;
	bool signs_sender; /* whether an echo has a name_signature */

	/* As frame_length(). */
	ssize_t (*length)(struct span head);
	enum decoded (*decode)(struct span frame, struct packet *p);
	void (*encode)(const struct packet *p, struct writer *w);
	/* Writes new Data; without @signer, as plainly as the format allows. */
	void (*build)(const struct content *content,
		      const struct signer *signer, struct writer *w);

	/* Reads a Name TLV, and advances @from past it. */
	bool (*take_name)(struct span *from, struct name *name);
	/* The next name of a forwarding hint. */
	bool (*take_hint)(struct span *from, struct name *name);
	void (*put_name)(struct writer *w, const struct name *name);

	/* Turns a new Interest into an echo request; false if too long. */
	bool (*make_echo)(struct packet *p, struct span nonce, bool no_cache);
	bool (*read_echo)(struct span payload, struct echo *echo);
	void (*put_echo)(struct writer *w, const struct echo *echo);
};

extern const struct codec ndn_codec, ccnx_codec;
extern const struct codec *const codecs[FORMATS];

/*
 * The length of the frame that starts with @head; 0 if more bytes are needed to
 * tell, or -1 if it is no frame.
 */
ssize_t frame_length(struct span head);

/* Starts an Interest with no name. */
void packet_init(struct packet *p, const struct codec *codec);
/* The first byte tells the format. @p is valid as long as @frame is. */
enum decoded packet_decode(struct span frame, struct packet *p);
/* Returns the frame, or SPAN_NONE if it would be too large. */
struct span packet_encode(const struct packet *p, uint8_t buf[FRAME_MAX]);

/* The number of components in the name, less those that an echo adds. */
static inline unsigned int packet_base(const struct packet *p)
{
	return p->name.count - p->echo_suffix;
}

/* A stable word, such as "no-route". */
const char *reason_word(enum reason reason);
/* Whether @hints is one to HINTS_MAX names and nothing else. */
static inline bool hints_are_valid(const struct codec *codec, struct span hints)
{
	struct name name;

	for (int i = 0; i < HINTS_MAX && codec->take_hint(&hints, &name); i++)
		if (!hints.len)
			return true;
	return false;
}

#endif
