// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/counters.h"
#include "icn/daemon/echo.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/routes.h"
#include "icn/daemon/store.h"

/* Returns 0 if the request is not ours to answer. */
static enum echo_code look_up(const struct request *r, int64_t now,
			      const struct self **self)
{
	const struct packet *p = r->packet;
	struct span base = name_prefix(&p->name, packet_base(p));
	const struct name *name = &p->name;
	unsigned int count = packet_base(p);
	struct name hint;

	/*
	 * A request that still has a hint names something in another region, so
	 * neither our names nor our cache can match.
	 */
	if (!p->hints.len) {
		*self = identity_find(base);
		if (*self)
			return ECHO_FORWARDER;
	}
	*self = identity_first();
	if (!p->hints.len && !p->no_cache &&
	    store_holds(p->codec->format, base, now))
		return ECHO_OBJECT;
	if (p->hints.len) {
		name = routes_name_of(p, &hint);
		if (!name)
			return 0;
		count = name->count;
	}
	return match_is_app(routes_match(name, count)) ? ECHO_APPLICATION : 0;
}

/* A face that is over its own rate uses up none of the others' share. */
static bool admit(struct face *face, int64_t now)
{
	static struct bucket total;

	return bucket_ready(&face->signing, &config->sign_per_face, now) &&
	       bucket_take(&total, &config->sign_total, now) &&
	       bucket_take(&face->signing, &config->sign_per_face, now);
}

static bool reply(const struct request *r, const struct self *self,
		  enum echo_code code)
{
	const struct echo echo = {
		.sender = self->name,
		.code = code,
		.name_signature = SPAN(self->name_signature,
				       self->name_signature_len),
	};
	struct content content = { .name = &r->packet->name, .is_echo = true };
	uint8_t buf[MESSAGE_MAX];
	struct writer w = WRITER(buf);

	r->packet->codec->put_echo(&w, &echo);
	content.payload = written(&w, 0);
	return request_answer_with(r, &content, &self->signer);
}

bool echo_answer(const struct request *r, int64_t now)
{
	const struct self *self;
	enum echo_code code = look_up(r, now, &self);

	if (!code)
		return false;
	if (!admit(r->face, now))
		request_refuse(r, REASON_CONGESTION);
	else if (!reply(r, self, code))
		request_refuse(r, REASON_NO_RESOURCES);
	else
		counters.echo_replies++;
	return true;
}
