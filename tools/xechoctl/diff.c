// SPDX-License-Identifier: GPL-2.0
/* What "apply" would change. Where @json is NULL, a function prints text. */
#include <stdlib.h>
#include <string.h>
#include "xechoctl/exposure.h"
#include "lib/config.h"
#include "lib/json.h"
#include "xechoctl/load.h"
#include "xechoctl/review.h"

/*
 * The most link names in a list of the text output, and in a list of viewers in
 * JSON. The rest are only counted.
 */
#define DIFF_TEXT_NAMES_MAX 32
#define DIFF_JSON_VIEWERS_MAX 256

static void print_line(const char *mark, const struct line *line)
{
	fputs(mark, stdout);
	line_print(stdout, line);
}

/* Returns how many lines of @draft have a key that @other lacks. */
static size_t put_unmatched(struct json_object *json, const char *mark,
			    const struct table *draft,
			    const struct table *other)
{
	size_t count = 0;

	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d)) {
		if (draft_find(other, &d->line.key))
			continue;
		count++;
		if (json)
			line_json(json_add_object(json, NULL), &d->line);
		else
			print_line(mark, &d->line);
	}
	return count;
}

static size_t put_changed(struct json_object *json, const struct table *old,
			  const struct table *new)
{
	size_t count = 0;

	for (const struct drafted *d = table_oldest(new); d;
	     d = table_newer(d)) {
		const struct drafted *was = draft_find(old, &d->line.key);
		struct json_object *pair;

		if (!was || line_equal(&was->line, &d->line))
			continue;
		count++;
		pair = json_add_object(json, NULL);
		if (pair) {
			line_json(json_add_object(pair, "old"), &was->line);
			line_json(json_add_object(pair, "new"), &d->line);
		} else {
			print_line("< ", &was->line);
			print_line("> ", &d->line);
		}
	}
	return count;
}

static void put_link(struct json_object *json, const struct device *device,
		     const struct settings *old, const struct settings *new)
{
	bool changed = false;

	for (const struct setting *s = NULL; (s = setting_next_shown(s));) {
		char old_text[SETTING_TEXT_SIZE], new_text[SETTING_TEXT_SIZE];
		const char *was = setting_text(old_text, old, s);
		const char *is = setting_text(new_text, new, s);

		if (!strcmp(was, is))
			continue;
		changed = true;
		if (json)
			break;
		fputs("link ", stdout);
		config_write_word(stdout, device->name);
		printf(": %s %s -> %s\n", s->keyword, was, is);
	}
	if (!json || !changed)
		return;
	json = json_add_object(json, NULL);
	json_add_uint(json, "ifindex", device->ifindex);
	json_add_text(json, "name", device->name);
	json_add_text(json, "vrf", device->vrf ? device->vrf->name : NULL);
	settings_json(json_add_object(json, "old"), old);
	settings_json(json_add_object(json, "new"), new);
}

struct exposure_printer {
	const struct devices *devices;
	const char *heading;
	struct json_object *json;
};

static void put_names(struct json_object *json, const struct devices *devices,
		      const size_t *positions, size_t count, size_t most)
{
	for (size_t i = 0; i < count && i < most; i++) {
		const char *name = devices->all[positions[i]].name;

		json_add_text(json, NULL, name);
		if (!json) {
			putchar(' ');
			config_write_word(stdout, name);
		}
	}
	if (!json && count > most)
		printf(" and %zu more", count - most);
}

static void put_ways(struct json_object *json, unsigned int ways)
{
	char joint = ' ';

	for (int i = 0; i < WAYS; i++) {
		if (!(ways & 1U << i))
			continue;
		json_add_text(json, NULL, way_names[i]);
		if (!json)
			printf("%c%s", joint, way_names[i]);
		joint = ',';
	}
}

static void put_exposure(const struct exposure *e, void *ctx)
{
	const struct exposure_printer *p = ctx;
	struct json_object *obj = json_add_object(p->json, NULL);

	if (obj) {
		put_names(json_add_array(obj, "links"), p->devices, e->targets,
			  e->target_count, SIZE_MAX);
		put_ways(json_add_array(obj, "by"), e->ways);
		put_names(json_add_array(obj, "viewers"), p->devices,
			  e->viewers, e->viewer_count, DIFF_JSON_VIEWERS_MAX);
		json_add_uint(obj, "viewer_count", e->viewer_count);
		return;
	}
	printf("%s:", p->heading);
	put_names(NULL, p->devices, e->targets, e->target_count,
		  DIFF_TEXT_NAMES_MAX);
	fputs("\n  by", stdout);
	put_ways(NULL, e->ways);
	fputs(" to requests on", stdout);
	put_names(NULL, p->devices, e->viewers, e->viewer_count,
		  DIFF_TEXT_NAMES_MAX);
	putchar('\n');
}

static void put_links(struct json_object *root, const struct devices *devices,
		      const struct table *old, const struct table *new)
{
	struct view *before = views_new(old, devices);
	struct view *after = views_new(new, devices);
	struct json_object *links = json_add_array(root, "links");
	struct exposure_printer printer = { devices, "becomes visible",
					    json_add_array(root, "visible") };

	for (size_t i = 0; i < devices->count; i++)
		put_link(links, &devices->all[i], &before[i].settings,
			 &after[i].settings);
	for_each_exposure(before, after, devices->count, put_exposure,
			  &printer);
	printer.heading = "becomes hidden";
	printer.json = json_add_array(root, "hidden");
	for_each_exposure(after, before, devices->count, put_exposure,
			  &printer);
	free(before);
	free(after);
}

int cmd_diff(struct ctl *ctl, struct words *w)
{
	struct review review = { .strict = ctl->strict, .here = true };
	struct table *new = load_file(w, &review.file), *old;
	struct json_object *root;
	struct devices devices;
	size_t count;

	kernel_open(&ctl->nl, draft_protocols(new));
	old = load_kernel(&ctl->nl);
	if (devices_read(&devices))
		die("cannot read the links: %m");
	review_draft(&review, new, &devices);
	review_print(&review);

	root = ctl->json ? output_object() : NULL;
	count = put_unmatched(json_add_array(root, "removed"), "- ", old, new);
	count += put_unmatched(json_add_array(root, "added"), "+ ", new, old);
	count += put_changed(json_add_array(root, "changed"), old, new);
	put_links(root, &devices, old, new);
	json_add_int(root, "exit_code", count ? EXIT_DIFFERENT : 0);
	json_print(stdout, root);
	devices_free(&devices);
	table_free(old);
	table_free(new);
	return count ? EXIT_DIFFERENT : 0;
}
