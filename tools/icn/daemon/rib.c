// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "icn/daemon/rib.h"
#include "lib/log.h"

struct prefixes *rib;

static struct registration *find(const struct served *served,
				 const struct face *face, uint64_t origin)
{
	struct registration *member;

	LIST_FOREACH(member, &served->members, members)
		if (member->face == face && member->terms.origin == origin)
			return member;
	return NULL;
}

static void log_change(const struct registration *member, const char *what)
{
	char text[NAME_TEXT_SIZE];
	struct name name;

	if (!log_verbose)
		return;
	prefix_name(&member->served->prefix, &name);
	log_debug("face %u %s %s", member->face->id, what,
		  name_format(text, &name, name.count));
}

static void drop(struct registration *member)
{
	log_change(member, "unregistered");
	LIST_REMOVE(member, members);
	LIST_REMOVE(member, by_face);
	member->face->prefixes--;
	if (!--member->served->count)
		prefixes_remove(rib, member->served);
	if (member->timer)
		event_free(member->timer);
	free(member);
}

static void expire(evutil_socket_t fd UNUSED, short what UNUSED, void *member)
{
	drop(member);
}

static struct registration *add(struct served *served, struct face *face)
{
	struct registration *member;

	if (served->count == MEMBERS_MAX || face->prefixes == APP_PREFIXES_MAX)
		return NULL;
	member = calloc(1, sizeof(*member));
	if (!member)
		return NULL;
	member->face = face;
	member->served = served;
	LIST_INSERT_HEAD(&served->members, member, members);
	LIST_INSERT_HEAD(&face->registrations, member, by_face);
	served->count++;
	face->prefixes++;
	return member;
}

static bool set_timer(struct registration *member)
{
	struct timeval left;

	if (!member->terms.expires)
		return !member->timer || !evtimer_del(member->timer);
	left = to_timeval(member->terms.expires - clock_now());
	member->timer = member->timer ?: evtimer_new(face_base, expire, member);
	return member->timer && !evtimer_add(member->timer, &left);
}

bool rib_register(struct face *face, const struct name *prefix,
		  const struct terms *terms)
{
	struct served *served = prefixes_get(rib, prefix);
	struct registration *member;

	if (!served)
		return false;
	member = find(served, face, terms->origin) ?: add(served, face);
	if (!member) {
		if (!served->count)
			prefixes_remove(rib, served);
		return false;
	}
	member->terms = *terms;
	log_change(member, "registered");
	if (set_timer(member))
		return true;
	drop(member);
	return false;
}

void rib_unregister(struct face *face, const struct name *prefix,
		    uint64_t origin)
{
	const struct served *served = prefixes_find(rib, prefix);
	struct registration *member = served ? find(served, face, origin) :
					       NULL;

	if (member)
		drop(member);
}

void rib_forget(struct face *face)
{
	struct registration *member = LIST_FIRST(&face->registrations), *next;

	for (; member; member = next) {
		next = LIST_NEXT(member, by_face);
		drop(member);
	}
}

void rib_start(void)
{
	rib = prefixes_new(APPS_PREFIXES_MAX, sizeof(struct served));
	if (!rib)
		die("out of memory");
}

void rib_stop(void)
{
	prefixes_free(rib);
}
