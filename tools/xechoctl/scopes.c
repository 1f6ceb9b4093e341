// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "xechoctl/scopes.h"

static void add_patterns(struct scopes *scopes, const char *name, size_t len)
{
	memset(scopes, 0, sizeof(*scopes));
	for (size_t i = 0; i <= len && i < IFNAMSIZ; i++) {
		char *dev = scopes->dev[scopes->count++];

		memcpy(dev, name, i);
		dev[i] = '*';
	}
}

void scopes_of_name(struct scopes *scopes, const char *name)
{
	size_t len = strlen(name);

	add_patterns(scopes, name, len);
	/* A line would take a name that ends in "*" for a pattern. */
	if (len < IFNAMSIZ && !dev_is_pattern(name))
		memcpy(scopes->dev[scopes->count++], name, len);
}

void scopes_of_dev(struct scopes *scopes, const char *dev)
{
	if (dev_is_pattern(dev))
		add_patterns(scopes, dev, strlen(dev) - 1);
	else
		scopes_of_name(scopes, dev);
}

static void override(struct in_force *now, const struct drafted *d)
{
	const struct line *line = &d->line;

	for_each_setting(s)
		if (line_gives(line, s))
			memcpy(setting_value(&now->settings, s),
			       setting_value(&line->value.link, s), s->size);
	if (line->has & HAS(ACCEPT))
		now->accept_line = d;
	if (line->has & HAS(CLNP))
		now->clnp_line = d;
}

struct in_force in_force_in(const struct table *draft,
			    const struct scopes *scopes)
{
	struct in_force now = { .settings = default_settings };
	struct line_key key;

	memset(&key, 0, sizeof(key));
	key.type = XECHO_LINE_TYPE_LINK;
	for (int i = 0; i < scopes->count; i++) {
		const struct drafted *d;

		memcpy(key.dev, scopes->dev[i], sizeof(key.dev));
		d = draft_find(draft, &key);
		if (d)
			override(&now, d);
	}
	return now;
}

struct in_force in_force_for(const struct table *draft, const char *name)
{
	struct scopes scopes;

	scopes_of_name(&scopes, name);
	return in_force_in(draft, &scopes);
}

struct domain_key domain_key(const struct device *vrf, const char *label)
{
	struct domain_key key = { .vrf = vrf ? vrf->ifindex : 0 };

	memcpy(key.label, label, strlen(label));
	return key;
}
