// SPDX-License-Identifier: GPL-2.0
/*
 * A reply counts only if one key signed the whole of it, nonce included, and that
 * key is pinned or is what the network serves under the sender's own name.
 */
#include <stdlib.h>
#include "icn/client/fetch.h"
#include "icn/client/paths.h"
#include "icn/client/report.h"
#include "icn/client/verify.h"

#define WAITING_MAX 1024

/* A reply whose key is on its way. */
struct waiting {
	TAILQ_ENTRY(waiting) queue;
	const struct fetch *fetch;
	uint32_t probe;
	int64_t when;
	size_t len;
	uint8_t frame[];
};

/* A reply that has yet to be verified. */
struct claim {
	struct ping *ping;
	struct probe *probe;
	const struct packet *data;
	const struct echo *echo; /* NULL with ndnping */
	int64_t when;
};

static TAILQ_HEAD(, waiting) waiting = TAILQ_HEAD_INITIALIZER(waiting);
static unsigned int waiting_count;

static void conclude(const struct claim *claim, const struct verdict *verdict)
{
	const struct verdict strayed = {
		.problem = "off-path",
		.why = paths_strayed(claim->ping, claim->probe, claim->data),
	};

	report_reply(claim->ping, claim->probe, claim->data, claim->echo,
		     strayed.why && !verdict->problem ? &strayed : verdict,
		     claim->when);
}

static void reject(const struct claim *claim, const char *problem,
		   const char *why)
{
	conclude(claim, &(struct verdict){ .problem = problem, .why = why });
}

/* Whether @key signed the Data, before a border made its name @border longer. */
static bool signed_behind(const struct packet *data, const struct key *key,
			  unsigned int border)
{
	uint8_t buf[FRAME_MAX];
	struct packet inner;

	if (border) {
		inner = *data;
		inner.has_path = false;
		name_strip(&inner.name, border);
		if (packet_decode(packet_encode(&inner, buf), &inner) !=
		    DECODED)
			return false;
		data = &inner;
	}
	return key_verify(key, data->signature.covered, data->signature.value);
}

/* Tries borders of @verdict->border to @longest components. */
static bool is_signed(const struct claim *claim, struct verdict *verdict,
		      unsigned int longest)
{
	const struct key *key = verdict->key;
	const struct echo *echo = claim->echo;

	if (claim->data->signature.algorithm != key->algorithm)
		return false;
	if (claim->ping->codec->signs_sender &&
	    !key_verify(key, echo->name_tlv, echo->name_signature))
		return false;
	for (; verdict->border <= longest; verdict->border++)
		if (signed_behind(claim->data, key, verdict->border))
			return true;
	return false;
}

static bool is_pinned(const struct ping *ping, const struct key *key)
{
	for (unsigned int i = 0; i < ping->pin_count; i++)
		if (!memcmp(ping->pins[i].digest, key->digest, DIGEST_SIZE))
			return true;
	return false;
}

static void judge_fetched(const struct claim *claim, const struct fetch *fetch)
{
	struct verdict verdict = {
		.key = fetch->key,
		.border = fetch->border,
		.sender_behind_border = fetch->border,
	};
	char why[128];

	if (!fetch->key) {
		snprintf(why, sizeof(why), "its key cannot be fetched (%s)",
			 fetch->unusable ? "what came is no usable key" :
			 fetch->reason	 ? reason_word(fetch->reason) :
					   "no answer");
		reject(claim, "no-key", why);
		return;
	}
	verdict.pinned = is_pinned(claim->ping, fetch->key);
	/* A key from behind a prefix speaks only for names behind that prefix. */
	if (!is_signed(claim, &verdict,
		       fetch->border ?: border_limit(claim->ping)))
		reject(claim, "bad-signature",
		       "the sender's key did not sign it");
	else if (claim->ping->pin_count && !verdict.pinned)
		reject(claim, "untrusted", "no trusted key signed it");
	else
		conclude(claim, &verdict);
}

static void drop(struct waiting *w)
{
	TAILQ_REMOVE(&waiting, w, queue);
	waiting_count--;
	free(w);
}

static void resume(struct ping *ping, const struct waiting *w)
{
	struct packet data;
	struct echo echo;
	struct claim claim = {
		.ping = ping,
		.probe = probe_find(ping->c, w->probe),
		.data = &data,
		.when = w->when,
	};

	packet_decode(SPAN(w->frame, w->len), &data);
	if (!ping->ndnping && ping->codec->read_echo(data.payload, &echo))
		claim.echo = &echo;
	if (claim.probe)
		judge_fetched(&claim, w->fetch);
}

static void fetched(struct ping *ping, const struct fetch *fetch)
{
	struct waiting *w, *next;

	for (w = TAILQ_FIRST(&waiting); w; w = next) {
		next = TAILQ_NEXT(w, queue);
		if (w->fetch == fetch) {
			resume(ping, w);
			drop(w);
		}
	}
}

static void await(const struct claim *claim, const struct fetch *fetch)
{
	struct span frame = claim->data->frame;
	struct client *c = claim->ping->c;
	struct waiting *w = xcalloc(1, sizeof(*w) + frame.len);

	w->fetch = fetch;
	w->probe = claim->probe->id;
	w->when = claim->when;
	w->len = frame.len;
	memcpy(w->frame, frame.data, frame.len);
	TAILQ_INSERT_TAIL(&waiting, w, queue);
	waiting_count++;
	probe_extend(c, claim->probe, 2 * c->opt.timeout + SEC);
}

/*
 * The key must be SENDER/KEY or under it. Any other would let a forwarder sign
 * with its own key in the name of another.
 */
static bool name_key(const struct claim *claim, struct name *name)
{
	struct span locator = claim->data->signature.key_name;
	const struct echo *echo = claim->echo;

	if (locator.data && !claim->ping->codec->take_name(&locator, name))
		return false;
	if (!echo)
		return locator.data;
	if (!locator.data) {
		*name = echo->sender;
		return name_add_text(name, KEY_COMPONENT);
	}
	return name_is_under(name, &echo->sender) &&
	       name_has(name, echo->sender.count, KEY_COMPONENT);
}

static void judge_by_name(const struct claim *claim)
{
	const struct fetch *fetch;
	struct name key_name;

	if (!name_key(claim, &key_name)) {
		reject(claim, "wrong-name",
		       "its key is not under the sender's name");
		return;
	}
	fetch = fetch_key(claim->ping, &key_name, fetched);
	if (fetch && fetch->state == FETCH_DONE)
		judge_fetched(claim, fetch);
	else if (fetch && waiting_count < WAITING_MAX)
		await(claim, fetch);
	else
		reject(claim, "no-key",
		       "too many replies are waiting for keys");
}

static void judge(const struct claim *claim)
{
	const struct ping *ping = claim->ping;
	enum algorithm algorithm = claim->data->signature.algorithm;
	bool must_fetch = !ping->pin_count;

	if (algorithm != ALGORITHM_RSA && algorithm != ALGORITHM_ECDSA) {
		reject(claim, "unsigned", "it has no RSA or ECDSA signature");
		return;
	}
	for (const struct pin *pin = ping->pins;
	     pin < ping->pins + ping->pin_count; pin++) {
		struct verdict verdict = { .key = pin->key, .pinned = true };

		must_fetch |= !pin->key;
		if (pin->key &&
		    is_signed(claim, &verdict, border_limit(ping))) {
			conclude(claim, &verdict);
			return;
		}
	}
	if (must_fetch)
		judge_by_name(claim);
	else
		reject(claim, "untrusted", "no trusted key signed it");
}

void verify_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, int64_t when)
{
	struct claim claim = { ping, probe, data, NULL, when };
	struct echo echo;

	/* ndnping's servers name no sender, and most sign with a bare digest. */
	if (ping->ndnping && !ping->pin_count) {
		conclude(&claim, &(struct verdict){});
		return;
	}
	if (!ping->ndnping) {
		if (!ping->codec->read_echo(data->payload, &echo) ||
		    !echo.sender.count) {
			reject(&claim, "not-echo",
			       "it holds no sender and code");
			return;
		}
		claim.echo = &echo;
	}
	judge(&claim);
}

void verify_stop(void)
{
	struct waiting *w, *next;

	for (w = TAILQ_FIRST(&waiting); w; w = next) {
		next = TAILQ_NEXT(w, queue);
		drop(w);
	}
	fetch_stop();
}
