// SPDX-License-Identifier: GPL-2.0
#include "icn/wire/ccnx.h"

const struct codec *const codecs[FORMATS] = {
	[FORMAT_NDN] = &ndn_codec,
	[FORMAT_CCNX] = &ccnx_codec,
};

/* CCNx starts with its version, 1, which is no NDN packet's type. */
static const struct codec *codec_of(struct span frame)
{
	return frame.data[0] == CCNX_VERSION ? &ccnx_codec : &ndn_codec;
}

ssize_t frame_length(struct span head)
{
	ssize_t len = head.len ? codec_of(head)->length(head) : 0;

	return len > FRAME_MAX ? -1 : len;
}

void packet_init(struct packet *p, const struct codec *codec)
{
	memset(p, 0, offsetof(struct packet, name));
	name_clear(&p->name);
	p->codec = codec;
	p->lifetime = NO_TIME;
	p->freshness = NO_TIME;
	p->expiry = NO_TIME;
}

enum decoded packet_decode(struct span frame, struct packet *p)
{
	if (!frame.len || frame_length(frame) != (ssize_t)frame.len)
		return DECODED_BAD;
	packet_init(p, codec_of(frame));
	p->frame = frame;
	return p->codec->decode(frame, p);
}

struct span packet_encode(const struct packet *p, uint8_t buf[FRAME_MAX])
{
	struct writer w = { .buf = buf, .size = FRAME_MAX };

	p->codec->encode(p, &w);
	return w.failed ? SPAN_NONE : written(&w, 0);
}

const char *reason_word(enum reason reason)
{
	static const char *const words[] = {
		[REASON_NO_ROUTE] = "no-route",
		[REASON_HOP_LIMIT] = "hop-limit",
		[REASON_NO_RESOURCES] = "no-resources",
		[REASON_PATH_ERROR] = "path-error",
		[REASON_PROHIBITED] = "prohibited",
		[REASON_CONGESTION] = "congestion",
		[REASON_TOO_LARGE] = "too-large",
		[REASON_UNSUPPORTED_HASH] = "unsupported-hash",
		[REASON_MALFORMED] = "malformed",
		[REASON_STALE_LABEL] = "stale-label",
	};

	if (reason == REASON_LOOP)
		return "loop";
	return reason && reason < ARRAY_SIZE(words) ? words[reason] : "unknown";
}
