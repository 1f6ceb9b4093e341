// SPDX-License-Identifier: GPL-2.0
/*
 * The first target is the name. By default it holds the path of its first reply.
 * With --explore it only discovers, and each path found is a target of its own.
 */
#include <stdlib.h>
#include "icn/client/paths.h"
#include "lib/prom.h"

#define PATHS_MAX 64
/*
 * The search ends after this many replies in a row with nothing new, for each
 * path known: the more there are, the rarer the last one is.
 */
#define DRY_PER_PATH 8
/* A path that is silent this often in a row is given up. */
#define LOSSES_MAX 3

/* The path that a target's probes take. It is the target's data. */
struct course {
	bool held;
	struct path path; /* the newest label: forwarders renew theirs */
	struct path first; /* the one in the target's name */
	unsigned int generation; /* counts the paths that it has held */
	unsigned int losses;
	/* It proved to be another target's path under a new label. */
	bool merged;
};

/* The search's replies in a row that brought no new path. */
static unsigned int dry;
/* A reply has come through a forwarder that knows no path labels. */
static bool hidden;
/* A reply has had a label, so the first forwarder knows them. */
static bool labelled;

static struct target *add_target(struct ping *ping, const struct path *path)
{
	struct course *course = xcalloc(1, sizeof(*course));
	char name[NAME_TEXT_SIZE + PATH_TEXT_SIZE + sizeof(" path ")];
	char label[PATH_TEXT_SIZE];

	name_format(name, &ping->name, ping->name.count);
	if (path) {
		sprintf(name + strlen(name), " path %s",
			path_format(label, path));
		*course = (struct course){ .held = true,
					   .path = *path,
					   .first = *path };
	}
	return client_add_target(ping->c, name, course);
}

void paths_start(struct ping *ping)
{
	struct course *course = add_target(ping, NULL)->data;

	course->held = ping->path_given;
	course->path = ping->path;
}

void paths_stop(struct ping *ping)
{
	for (size_t i = 0; i < ping->c->target_count; i++)
		free(ping->c->targets[i]->data);
}

void paths_steer(const struct ping *ping, struct probe *probe, struct packet *p)
{
	const struct course *course = probe->target->data;
	struct sent *sent = probe->data;

	p->has_path = true;
	sent->steered = course->held;
	sent->generation = course->generation;
	if (course->held) {
		p->path = course->path;
		p->path.mode = ping->mode;
		sent->hops = p->path.hops;
	}
}

const struct path *paths_label_of(const struct packet *answer)
{
	return answer->has_path && path_is_built(&answer->path) ?
		       &answer->path :
		       NULL;
}

/*
 * A first forwarder that knows no labels may return a request with the label as
 * we sent it. Only one that knows them can call a label stale.
 */
const struct path *paths_label_of_nack(const struct ping *ping,
				       const struct packet *nack)
{
	const struct path *path = paths_label_of(nack);

	if (path && ping->path_given && !labelled && path->hops &&
	    !path_is_partial(path) && path_equal(path, &ping->path) &&
	    nack->reason != REASON_STALE_LABEL)
		return NULL;
	return path;
}

/*
 * Forwarders renew their labels, so the reply's may differ from those asked for.
 * But each forwarder that obeyed a label has added one, so the number must agree.
 */
const char *paths_strayed(const struct ping *ping, const struct probe *probe,
			  const struct packet *data)
{
	const struct path *path = paths_label_of(data);
	const struct sent *sent = probe->data;

	if (!ping->path_given || ping->mode != PATH_STRICT ||
	    (path && path->hops == sent->hops))
		return NULL;
	if (!path || path_is_partial(path))
		return "it crossed a forwarder without path labels, so it is not known to have taken the path of --path";
	return "it did not take the whole path of --path";
}

/* The course that steered @probe, unless it has moved on since. */
static struct course *course_of(const struct probe *probe)
{
	struct course *course = probe->target->data;
	const struct sent *sent = probe->data;

	return sent->steered && course->held &&
			       sent->generation == course->generation ?
		       course :
		       NULL;
}

void paths_describe(struct json_object *detail, char label[PATH_TEXT_SIZE],
		    const struct path *path)
{
	json_add_text(detail, "path", path_format(label, path));
	if (path_is_partial(path))
		json_add_bool(detail, "partial", true);
}

static void note(struct ping *ping, const char *kind, const struct path *path,
		 const char *what)
{
	struct json_object *detail = client_detail(ping->c);
	char label[PATH_TEXT_SIZE];

	paths_describe(detail, label, path);
	client_note(ping->c, kind, detail, "path %s%s %s", label,
		    path_is_partial(path) ? " (partial)" : "", what);
}

static struct target *find_path(struct ping *ping, const struct path *path,
				const struct target *except)
{
	for (size_t i = 1; i < ping->c->target_count; i++) {
		struct target *t = ping->c->targets[i];
		const struct course *course = t->data;

		if (t != except && !course->merged &&
		    (path_equal(path, &course->path) ||
		     path_equal(path, &course->first)))
			return t;
	}
	return NULL;
}

static void discovered(struct ping *ping, const struct path *path)
{
	struct target *known = find_path(ping, path, NULL);
	struct client *c = ping->c;

	if (known && known->stopped) {
		known->stopped = false;
		((struct course *)known->data)->held = true;
		note(ping, "path-found", path, "is back");
	} else if (!known && c->target_count <= PATHS_MAX) {
		add_target(ping, path);
		note(ping, "path-found", path, "found");
		dry = 0;
	} else if (!known && !c->targets[0]->stopped) {
		client_hint(
			c,
			"there are more than %d paths; the rest are not probed",
			PATHS_MAX);
		c->targets[0]->stopped = true;
	} else if (++dry >= DRY_PER_PATH * (c->target_count - 1)) {
		c->targets[0]->stopped = true;
	}
}

/* Discovery may meet a path's new label before the path's own probe does. */
static void merge_twin(struct ping *ping, const struct target *target)
{
	const struct course *course = target->data;
	struct target *twin = find_path(ping, &course->path, target);
	struct course *other;

	if (!twin)
		return;
	other = twin->data;
	other->merged = true;
	twin->stopped = true;
	note(ping, "path-merged", &other->first,
	     "was a known path under a new label");
}

void paths_answered(struct ping *ping, const struct probe *probe,
		    const struct packet *data)
{
	struct course *course = probe->target->data;
	const struct sent *sent = probe->data;

	if (course_of(probe))
		course->losses = 0;
	labelled |= !!paths_label_of(data);
	hidden |= !paths_label_of(data) || path_is_partial(&data->path);
	if (!paths_label_of(data) || ping->mode == PATH_DISCOVERY)
		return;
	if (course_of(probe)) {
		course->path = data->path;
		if (!course->merged)
			merge_twin(ping, probe->target);
	} else if (!sent->steered && ping->explore) {
		discovered(ping, &data->path);
	} else if (!sent->steered && !course->held) {
		course->held = true;
		course->path = data->path;
		course->losses = 0;
	}
}

static void give_up(struct ping *ping, const struct probe *probe)
{
	struct course *course = probe->target->data;

	/* The user asked about that path and no other. */
	if (ping->path_given)
		return;
	course->held = false;
	course->generation++;
	note(ping, "path-lost", &course->path,
	     "is broken; looking for another");
	if (!ping->explore)
		return;
	probe->target->stopped = true;
	ping->c->targets[0]->stopped = false;
	dry = 0;
}

void paths_returned(struct ping *ping, const struct probe *probe,
		    enum reason reason)
{
	/*
	 * Other software has no code for a stale label, and reports it as no
	 * route or as a path error.
	 */
	if (course_of(probe) &&
	    (reason == REASON_STALE_LABEL || reason == REASON_NO_ROUTE ||
	     reason == REASON_PATH_ERROR))
		give_up(ping, probe);
}

void paths_expired(struct client *c, struct probe *probe, struct reply *event)
{
	struct course *course = course_of(probe);
	static char text[PATH_TEXT_SIZE + 32];
	struct ping *ping = c->data;
	char label[PATH_TEXT_SIZE];

	if (!course)
		return;
	event->detail = client_detail(c);
	paths_describe(event->detail, label, &course->path);
	sprintf(text, "no answer, path=%s", label);
	event->text = text;
	/*
	 * With --explore a silent path is kept, since its loss is being
	 * measured.
	 */
	if (++course->losses >= LOSSES_MAX && !ping->explore)
		give_up(ping, probe);
}

/*
 * A path that was found just before the end may have had no answer to a probe
 * of its own. The reply that revealed it shows that it is up.
 */
void paths_finish(struct client *c)
{
	for (size_t i = 1; i < c->target_count; i++) {
		struct target *t = c->targets[i];
		const struct course *course = t->data;

		if (t->result == RESULT_SILENT && !course->losses &&
		    !t->stats[0].errors)
			t->result = RESULT_UP;
	}
}

void paths_statistics(struct client *c UNUSED, struct target *target,
		      unsigned int channel UNUSED, struct json_object *detail)
{
	const struct course *course = target->data;
	char label[PATH_TEXT_SIZE];

	if (course->held || course->generation)
		paths_describe(detail, label, &course->path);
}

static size_t count_paths(const struct client *c)
{
	size_t count = 0;

	for (size_t i = 1; i < c->target_count; i++)
		count += !((struct course *)c->targets[i]->data)->merged;
	return count;
}

void paths_summary(struct client *c, struct json_object *detail)
{
	size_t count = count_paths(c);

	if (!((struct ping *)c->data)->explore)
		return;
	json_add_uint(detail, "paths", count);
	client_print(c, "%s", "");
	client_print(c, "%zu path%s found%s", count, count == 1 ? "" : "s",
		     c->targets[0]->stopped || (hidden && !count) ?
			     "" :
			     " so far; a longer run may find more");
	if (!hidden)
		return;
	json_add_bool(detail, "partial", true);
	client_print(
		c, "%s",
		"replies crossed a forwarder without path labels; the paths behind it cannot be told apart");
}

void paths_metrics(struct client *c, FILE *out)
{
	if (!((struct ping *)c->data)->explore)
		return;
	prom_header(out, "xecho_icnping_paths", "gauge",
		    "Paths that --explore found.");
	prom_uint(out, "xecho_icnping_paths",
		  PROM_LABELS("target", c->targets[0]->name), count_paths(c));
}
