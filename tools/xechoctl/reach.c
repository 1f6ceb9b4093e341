// SPDX-License-Identifier: GPL-2.0
/*
 * At most 17 LINKs cover a given name; see struct scopes. So each link updates
 * ("credits") the struct reach of just those LINKs, and the time is linear in
 * lines and links, not in their product.
 */
#include <ctype.h>
#include <string.h>
#include "xechoctl/reach.h"
#include "xechoctl/scopes.h"
#include "xechoctl/xechoctl.h"

struct survey {
	const struct table *draft;
	/* Maps each LINK of the draft to its struct reach. */
	struct table *reaches;
	/* Maps each possible LINK, in lower case, to a link that it covers. */
	struct table *folded;
	/* Links by name, and the set of domains that have a NET. */
	struct table *named, *nets;
};

static struct reach *find(const struct table *reaches, const char *dev)
{
	return table_find(reaches, dev, strlen(dev));
}

const struct reach *reach_of(const struct table *survey,
			     const struct line *line)
{
	return find(survey, line_dev(line));
}

static void note_net(struct survey *s, const char *dev)
{
	const struct device **device = table_find(s->named, dev, strlen(dev));
	struct domain_key key = domain_key(NULL, default_settings.domain);

	if (*dev && !device)
		return;
	if (*dev)
		key = domain_key((*device)->vrf,
				 in_force_for(s->draft, dev).settings.domain);
	must_get(s->nets, &key, sizeof(key));
}

static enum passage passage_by(const struct settings *settings)
{
	if (!settings->accept)
		return PASSAGE_RECEIVES;
	return settings->clnp ? PASSAGE_RUNS_CLNP : PASSAGE_ACCEPTS;
}

/*
 * A link that @dev covers could be created at any time. Its passage then counts
 * towards @ever for @dev and for every wider LINK.
 */
static void credit_dev(struct survey *s, const char *dev)
{
	struct settings settings;
	struct scopes scopes;

	scopes_of_dev(&scopes, dev);
	settings = in_force_in(s->draft, &scopes).settings;
	for (int i = 0; i < scopes.count; i++) {
		struct reach *reach = find(s->reaches, scopes.dev[i]);

		if (reach && reach->ever < passage_by(&settings))
			reach->ever = passage_by(&settings);
	}
}

static size_t specificity(const struct drafted *d)
{
	const char *dev = d ? d->line.key.dev : "*";

	return dev_is_pattern(dev) ? strlen(dev) : SIZE_MAX;
}

static void check_accept(struct survey *s, const struct device *device,
			 const struct in_force *own)
{
	const struct drafted *futile = NULL;
	struct in_force upper;

	if (device->receiver != device) {
		upper = in_force_for(s->draft, device->receiver->name);
		/* A more specific line for the master is a deliberate exception. */
		if (!own->settings.accept && upper.settings.accept &&
		    specificity(own->accept_line) >=
			    specificity(upper.accept_line))
			futile = own->accept_line;
	} else if (device->vrf && !own->accept_line) {
		upper = in_force_for(s->draft, device->vrf->name);
		if (!upper.settings.accept)
			futile = upper.accept_line;
	}
	if (futile)
		find(s->reaches, futile->line.key.dev)->still_accepted = device;
}

static size_t fold(char *out, const char *dev)
{
	size_t len;

	for (len = 0; dev[len]; len++)
		out[len] = tolower((uint8_t)dev[len]);
	return len;
}

static void credit_device(struct survey *s, const struct device *device)
{
	enum passage passage = PASSAGE_EXISTS;
	struct domain_key domain;
	struct scopes scopes;
	struct in_force now;

	scopes_of_name(&scopes, device->name);
	now = in_force_in(s->draft, &scopes);
	domain = domain_key(device->vrf, now.settings.domain);
	/*
	 * This host's own requests come in on lo and need no frame, so "clnp
	 * on" works there although lo cannot carry CLNP.
	 */
	if (now.settings.clnp && !device->carries_clnp &&
	    !device->is_loopback) {
		find(s->reaches, now.clnp_line->line.key.dev)->without_clnp =
			device;
		now.settings.clnp = false;
	}
	if (device->receiver == device)
		passage = passage_by(&now.settings);
	if (passage == PASSAGE_RUNS_CLNP &&
	    table_find(s->nets, &domain, sizeof(domain)))
		passage = PASSAGE_HAS_NET;
	check_accept(s, device, &now);

	for (int i = 0; i < scopes.count; i++) {
		struct reach *reach = find(s->reaches, scopes.dev[i]);
		const struct device **folded;
		char lower[IFNAMSIZ + 1];

		if (reach && reach->now < passage) {
			reach->now = passage;
			reach->device = device;
		}
		folded = must_get(s->folded, lower, fold(lower, scopes.dev[i]));
		*folded = device;
	}
}

static void credit_altname(struct survey *s, const struct device *device,
			   const char *altname)
{
	struct scopes scopes;

	scopes_of_name(&scopes, altname);
	for (int i = 0; i < scopes.count; i++) {
		struct reach *reach = find(s->reaches, scopes.dev[i]);

		if (reach && !reach->by_altname)
			reach->by_altname = device;
	}
}

static void credit_line(struct survey *s, const struct line *line)
{
	struct reach *reach = find(s->reaches, line_dev(line));
	const struct device **folded;
	char lower[IFNAMSIZ + 1];

	/* Many lines may share a LINK, which needs this only once. */
	if (!reach || reach->surveyed)
		return;
	reach->surveyed = true;
	credit_dev(s, line_dev(line));
	folded = table_find(s->folded, lower, fold(lower, line_dev(line)));
	reach->by_case = folded ? *folded : NULL;
}

struct table *reach_survey(const struct table *draft,
			   const struct devices *devices)
{
	struct survey s = {
		.draft = draft,
		.reaches = must_table(sizeof(struct reach)),
		.folded = must_table(sizeof(struct device *)),
		.named = must_table(sizeof(struct device *)),
		.nets = must_table(sizeof(bool)),
	};

	for (size_t n = 0; n < devices->count; n++) {
		const struct device *device = &devices->all[n];
		const struct device **named = must_get(s.named, device->name,
						       strlen(device->name));

		*named = device;
	}
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d)) {
		const char *dev = line_dev(&d->line);

		if (d->line.has & (HAS(DEV) | HAS(KINDS)))
			must_get(s.reaches, dev, strlen(dev));
		if (d->line.key.type == XECHO_LINE_TYPE_CLNP_NET)
			note_net(&s, d->line.key.dev);
	}
	for (size_t n = 0; n < devices->count; n++) {
		const struct device *device = &devices->all[n];

		credit_device(&s, device);
		for (size_t i = 0; i < device->altname_count; i++)
			credit_altname(&s, device, device->altnames[i]);
	}
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d))
		credit_line(&s, &d->line);
	table_free(s.folded);
	table_free(s.named);
	table_free(s.nets);
	return s.reaches;
}
