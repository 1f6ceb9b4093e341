// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include "multicast/client/remote.h"

#define TIMEOUT_MAX (60 * SEC)

static bool holds_run(enum phase phase)
{
	return phase == PHASE_GREETING || phase == PHASE_JOINING;
}

void remote_enter(struct remote *r, enum phase phase)
{
	struct client *c = r->m->c;

	if (holds_run(phase))
		client_hold(c);
	if (holds_run(r->phase))
		client_release(c);
	r->phase = phase;
	if (phase == PHASE_PING)
		target_resume(c, r->target);
	else
		r->target->stopped = true;
}

void remote_hold_run(struct remote *r, bool *held, bool wanted)
{
	if (wanted && !*held)
		client_hold(r->m->c);
	else if (!wanted && *held)
		client_release(r->m->c);
	*held = wanted;
}

bool remote_is_awaited(const struct remote *r)
{
	return r->m->mesh || r->m->c->opt.watch;
}

bool remote_has_replied(const struct remote *r)
{
	return r->target->stats[UNICAST].received ||
	       r->target->stats[MULTICAST].received;
}

void remote_took(struct remote *r, int64_t rtt)
{
	struct client_options *o = &r->m->c->opt;
	int64_t wanted = 2 * rtt < TIMEOUT_MAX ? 2 * rtt : TIMEOUT_MAX;

	/* A watch has its own allowance, which shrinks again. */
	if (!o->timeout_given && !o->watch && wanted > o->timeout)
		o->timeout = wanted;
}

void remote_hint(const struct remote *r, const char *fmt, ...)
{
	char text[1024];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	if (r->m->mesh)
		client_hint(r->m->c, "%s: %s", r->target->name, text);
	else
		client_hint(r->m->c, "%s", text);
}
