// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include "xechoctl/lookalike.h"
#include "xechoctl/reach.h"
#include "xechoctl/review.h"
#include "xechoctl/scopes.h"
#include "xechoctl/xechoctl.h"

struct reviewer {
	struct review *review;
	const struct table *survey;
	/* Whether the links were read, and are those that the draft is for. */
	bool here;
	/* The protocols that the draft switches on, and those warned of as off. */
	unsigned int on, told;
	bool has_net;
	const struct table *draft;
	/* The set of the draft's NETs. The keys are struct own_net. */
	struct table *nets;
};

static PRINTF(4, 5) void note(struct review *review, enum review_topic topic,
			      unsigned int number, const char *fmt, ...)
{
	struct error text;
	va_list ap;

	if (review->count[topic]++ >= REVIEW_SHOWN_MAX)
		return;
	va_start(ap, fmt);
	vsnprintf(text.text, sizeof(text.text), fmt, ap);
	va_end(ap);
	review->shown[review->shown_count++] =
		(struct finding){ number, xasprintf("%s", text.text) };
}

/* Whether the line gives a domain, or turns a switch off. */
static bool restricts(const struct line *line)
{
	for_each_setting(s)
		if (line_gives(line, s) &&
		    (s->form == SETTING_LABEL ||
		     (s->form == SETTING_SWITCH &&
		      !setting_number(&line->value.link, s))))
			return true;
	return false;
}

/*
 * Warns of a LINK that matches no link. A file is applied at boot, before many
 * links exist, so only its link lines draw this warning; an allow line without
 * its link merely allows nothing. On the command line, a pattern draws it only
 * if the line restricts something.
 */
static void review_absent(struct reviewer *r, const struct drafted *d)
{
	const char *dev = d->line.key.dev;
	bool pattern = dev_is_pattern(dev);

	if (r->review->file ? d->line.key.type != XECHO_LINE_TYPE_LINK :
			      pattern && !restricts(&d->line))
		return;
	note(r->review, TOPIC_ABSENT, d->number.first,
	     "there is no link \"%s\"; the line will hold once there is one",
	     dev);
}

static void review_dev(struct reviewer *r, const struct drafted *d,
		       const struct reach *reach)
{
	const char *dev = d->line.key.dev;
	unsigned int number = d->number.first;
	struct error advice;

	/* A link that really has such a name settles what was meant. */
	if (reach->now != PASSAGE_NO_LINK)
		return;
	if (reach->by_altname) {
		note(r->review, TOPIC_LINK, number,
		     "\"%s\" %s only an altname, which lines do not match; write \"%s\"",
		     dev, dev_is_pattern(dev) ? "fits" : "is",
		     reach->by_altname->name);
	} else if (reach->by_case) {
		note(r->review, TOPIC_LINK, number,
		     "\"%s\" does not match the link \"%s\", since case matters; write it in that case",
		     dev, reach->by_case->name);
	} else if (lookalike(&d->line, &advice)) {
		note(r->review, TOPIC_LINK, number, "\"%s\" %s", dev,
		     advice.text);
	} else if (r->here) {
		review_absent(r, d);
	}
}

static void note_port(struct reviewer *r, unsigned int number, const char *what,
		      const struct device *port)
{
	note(r->review, TOPIC_EFFECT, number,
	     "%s has no effect on \"%s\", a port whose requests come in on \"%s\"; name that link",
	     what, port->name, port->receiver->name);
}

static void note_no_clnp(struct reviewer *r, unsigned int number,
			 const char *what, const struct device *device)
{
	note(r->review, TOPIC_EFFECT, number,
	     "%s has no effect on \"%s\", which cannot carry clnp; %s", what,
	     device->name, CLNP_CARRIERS);
}

static void review_link(struct reviewer *r, const struct drafted *d,
			const struct reach *reach)
{
	const struct device *open = reach->still_accepted;

	if (open && d->number.accept && open->receiver != open)
		note_port(r, d->number.accept, "\"accept off\"", open);
	else if (open && d->number.accept)
		note(r->review, TOPIC_EFFECT, d->number.accept,
		     "\"accept off\" on the VRF \"%s\" does not cover its member \"%s\"; give each member \"accept off\" or \"accept on\"",
		     open->vrf->name, open->name);
	if (!d->line.value.link.clnp || !d->number.clnp)
		return;
	/*
	 * "*" always covers some links that cannot carry CLNP, so it is taken
	 * to mean the others, and draws no warning about that.
	 */
	if (reach->now == PASSAGE_EXISTS)
		note_port(r, d->number.clnp, "\"clnp on\"", reach->device);
	else if (reach->without_clnp && strcmp(d->line.key.dev, "*") != 0)
		note_no_clnp(r, d->number.clnp, "\"clnp on\"",
			     reach->without_clnp);
}

struct own_net {
	struct domain_key domain;
	struct nsap net;
};

/*
 * Makes the key for @net in the security domain of @line. Returns false if the
 * line's link is missing.
 */
static bool own_net_of(const struct reviewer *r, const struct line *line,
		       const struct nsap *net, struct own_net *key)
{
	const struct device *device = NULL;

	memset(key, 0, sizeof(*key));
	key->net = *net;
	key->domain = domain_key(NULL, default_settings.domain);
	if (!(line->has & HAS(DEV)))
		return true;
	device = reach_of(r->survey, line)->device;
	if (device)
		key->domain = domain_key(
			device->vrf,
			in_force_for(r->draft, device->name).settings.domain);
	return device;
}

static bool is_own_net(const struct reviewer *r, const struct line *line,
		       const struct nsap *net)
{
	struct own_net key;

	return own_net_of(r, line, net, &key) &&
	       table_find(r->nets, &key, sizeof(key));
}

static void note_net(struct reviewer *r, const struct line *line)
{
	struct own_net key;

	r->has_net = true;
	if (own_net_of(r, line, &line->key.net, &key))
		must_get(r->nets, &key, sizeof(key));
}

/* Reviews a route or a neighbor line, whose LINK is always a single name. */
static void review_hop(struct reviewer *r, const struct drafted *d,
		       const struct reach *reach)
{
	if (reach->now == PASSAGE_EXISTS)
		note_port(r, d->number.first, "the line", reach->device);
	else if (reach->now && !reach->device->carries_clnp)
		note_no_clnp(r, d->number.first, "the line", reach->device);
	else if (is_own_net(r, &d->line, &d->line.value.via))
		note(r->review, TOPIC_EFFECT, d->number.first,
		     "the route leads nowhere: its next hop is this system's own NET");
	else if (is_own_net(r, &d->line, &d->line.key.prefix) ||
		 is_own_net(r, &d->line, &d->line.key.net))
		note(r->review, TOPIC_EFFECT, d->number.first,
		     "the line has no effect: it is for this system's own NET");
}

/* What the whole draft lacks for @protocol to be answered, or NULL. */
static const char *missing_switch(const struct reviewer *r,
				  enum xecho_proto protocol)
{
	if (protocol == XECHO_PROTO_PROBE)
		return r->on & 1U << protocol ?
			       NULL :
			       "PROBE is allowed but not switched on; add \"probe on\"";
	if (!(r->on & 1U << protocol))
		return "clnp is allowed but runs on no link; add \"link LINK clnp on\"";
	return r->has_net ?
		       NULL :
		       "clnp is allowed but has no NET to answer for; add \"clnp net NET\"";
}

/* How far the requests get that an allow line is about. */
static enum passage passage_of(const struct reviewer *r,
			       const struct line *line,
			       const struct reach *reach)
{
	/*
	 * A line without "dev" also covers links that are created later, so it
	 * is mostly judged by what any link could do, not by the present links.
	 */
	if (reach->now == PASSAGE_EXISTS ||
	    (r->here && (reach->now == PASSAGE_RUNS_CLNP ||
			 (reach->now && line->has & HAS(DEV)))))
		return reach->now;
	return reach->ever == PASSAGE_RUNS_CLNP ? PASSAGE_HAS_NET : reach->ever;
}

static bool is_answered(const struct reviewer *r, enum xecho_proto protocol,
			enum passage passage)
{
	return !missing_switch(r, protocol) &&
	       passage >= (protocol == XECHO_PROTO_PROBE ? PASSAGE_ACCEPTS :
							   PASSAGE_HAS_NET);
}

static void review_protocol(struct reviewer *r, const struct drafted *d,
			    enum xecho_proto protocol, enum passage passage)
{
	unsigned int number = protocol == XECHO_PROTO_PROBE ? d->number.probe :
							      d->number.clnp;
	const char *missing = missing_switch(r, protocol);
	const char *dev = line_dev(&d->line);

	if (!number || is_answered(r, protocol, passage))
		return;
	if (missing) {
		/* On the command line, the switch may well be the next command. */
		if (r->review->file && !(r->told & 1U << protocol))
			note(r->review, TOPIC_WHOLE, number, "%s", missing);
		r->told |= 1U << protocol;
	} else if (passage == PASSAGE_RECEIVES) {
		note(r->review, TOPIC_EFFECT, number,
		     "the line allows nothing: every link that \"%s\" covers has accept off",
		     dev);
	} else if (passage == PASSAGE_ACCEPTS) {
		note(r->review, TOPIC_EFFECT, number,
		     "the line allows no clnp: no link that \"%s\" covers has both clnp on and accept on",
		     dev);
	} else {
		note(r->review, TOPIC_EFFECT, number,
		     "the line allows no clnp: no link that \"%s\" covers has a NET in its security domain; add \"clnp net NET dev LINK\"",
		     dev);
	}
}

static void review_allow(struct reviewer *r, const struct drafted *d,
			 const struct reach *reach)
{
	enum passage passage = passage_of(r, &d->line, reach);
	uint32_t kinds = d->line.value.kinds;

	if (passage == PASSAGE_EXISTS) {
		note_port(r, d->number.first, "\"dev\"", reach->device);
		return;
	}
	/* "all" asks for no protocol in particular, so one that runs is enough. */
	if (kinds == KINDS_ALL) {
		if (is_answered(r, XECHO_PROTO_CLNP, passage))
			return;
		kinds = r->on == 1U << XECHO_PROTO_CLNP ? XECHO_KIND_CLNP :
							  KINDS_PROBE;
	}
	if (kinds & KINDS_PROBE)
		review_protocol(r, d, XECHO_PROTO_PROBE, passage);
	if (kinds & XECHO_KIND_CLNP)
		review_protocol(r, d, XECHO_PROTO_CLNP, passage);
}

static void review_line(struct reviewer *r, const struct drafted *d)
{
	const struct reach *reach = reach_of(r->survey, &d->line);

	if (!d->number.first || !reach)
		return;
	if (d->line.has & HAS(DEV))
		review_dev(r, d, reach);
	if (d->line.key.type == XECHO_LINE_TYPE_LINK)
		review_link(r, d, reach);
	if (d->line.key.type == XECHO_LINE_TYPE_ALLOW)
		review_allow(r, d, reach);
	if (d->line.has & (HAS(VIA) | HAS(LLADDR)))
		review_hop(r, d, reach);
}

static int by_number(const void *a, const void *b)
{
	const struct finding *left = a, *right = b;

	if (left->number == right->number)
		return strcmp(left->text, right->text);
	return left->number < right->number ? -1 : 1;
}

void review_print(struct review *review)
{
	const char *level = review->strict ? "error" : "warning";
	size_t total = 0;

	qsort(review->shown, review->shown_count, sizeof(*review->shown),
	      by_number);
	for (size_t i = 0; i < review->shown_count; i++) {
		const struct finding *f = &review->shown[i];

		if (review->file && f->number)
			complain("%s:%u: %s: %s", review->file, f->number,
				 level, f->text);
		else
			complain("%s: %s", level, f->text);
		free(f->text);
	}
	for (int topic = 0; topic < TOPICS; topic++)
		total += review->count[topic];
	if (total > review->shown_count)
		complain("%s: and %zu more of these kinds", level,
			 total - review->shown_count);
}

void review_draft(struct review *review, const struct table *draft,
		  const struct devices *devices)
{
	struct reviewer r = { review, .here = review->here,
			      .on = draft_protocols(draft), .draft = draft,
			      .nets = must_table(sizeof(bool)) };
	struct devices own = {};
	struct table *survey;

	if (!devices && devices_read(&own) && r.here) {
		note(review, TOPIC_WHOLE, 0,
		     "cannot read the links, so the lines are not checked against them: %s",
		     strerror(errno));
		r.here = false;
	}
	r.survey = survey = reach_survey(draft, devices ?: &own);
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d))
		if (d->line.key.type == XECHO_LINE_TYPE_CLNP_NET)
			note_net(&r, &d->line);
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d))
		review_line(&r, d);
	table_free(r.nets);
	table_free(survey);
	devices_free(&own);
	if (review->strict && review->shown_count) {
		review_print(review);
		die("refused because of --strict; nothing has changed");
	}
}
