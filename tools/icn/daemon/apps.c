// SPDX-License-Identifier: GPL-2.0
/*
 * An application says /localhost/icnfwd/register/PREFIX in either format, or
 * uses NFD's command, as every NDN library does. Being able to open the socket
 * is its authority, so the signature on a command is not checked.
 */
#include <sys/param.h>
#include "icn/daemon/apps.h"
#include "icn/wire/ndn.h"
#include "lib/log.h"

enum {
	NFD_RESPONSE = 101,
	NFD_STATUS_CODE = 102,
	NFD_STATUS_TEXT = 103,
	NFD_PARAMETERS = 104,
	NFD_FACE_ID = 105,
	NFD_COST = 106,
	NFD_FLAGS = 108,
	NFD_ORIGIN = 111,
};

#define NFD_CHILD_INHERIT 1

struct fib *apps_fib;

static bool add_prefix(struct face *face, const struct name *prefix,
		       uint32_t cost)
{
	int added = fib_add(apps_fib, prefix,
			    (struct nexthop){ face->id, cost });

	if (added > 0 && face->prefixes == APP_PREFIXES_MAX) {
		fib_remove(apps_fib, prefix, face->id);
		return false;
	}
	face->prefixes += added > 0;
	return added >= 0;
}

static bool change(struct face *face, bool add, const struct name *prefix,
		   uint32_t cost)
{
	char text[NAME_TEXT_SIZE];

	if (!add) {
		face->prefixes -= fib_remove(apps_fib, prefix, face->id);
	} else if (!add_prefix(face, prefix, cost)) {
		log_limited(
			"refused to register %s: too many prefixes, or applications for it",
			name_format(text, prefix, prefix->count));
		return false;
	}
	log_debug("face %u %s %s", face->id,
		  add ? "registered" : "unregistered",
		  name_format(text, prefix, prefix->count));
	return true;
}

static void answer(const struct request *r, struct span payload)
{
	struct content content = { .name = &r->packet->name,
				   .payload = payload };

	request_answer_with(r, &content, NULL);
}

static void plain_command(const struct request *r, bool add)
{
	struct name prefix = r->packet->name;

	name_strip(&prefix, 3);
	if (change(r->face, add, &prefix, 0))
		answer(r, SPAN_NONE);
	else
		origin_send_nack(&r->origin, REASON_NO_RESOURCES, &path_here);
}

static uint64_t nfd_number(struct span parameters, uint32_t type,
			   uint64_t absent)
{
	struct tlv t;

	return ndn_find(parameters, type, &t) ? span_number(t.value) : absent;
}

static void nfd_status(struct writer *w, int code, const char *text)
{
	ndn_put_number(w, NFD_STATUS_CODE, code);
	ndn_put(w, NFD_STATUS_TEXT, span_of(text));
}

static void nfd_execute(struct face *face, bool add, struct span argument,
			struct writer *w)
{
	struct tlv parameters, name;
	struct name prefix;
	uint64_t id, cost;
	size_t opened;

	if (!ndn_find(argument, NFD_PARAMETERS, &parameters) ||
	    !ndn_find(parameters.value, NDN_NAME, &name) ||
	    !ndn_take_name(&name.whole, &prefix))
		return nfd_status(w, 400, "no name in the parameters");
	id = nfd_number(parameters.value, NFD_FACE_ID, 0);
	if (id && id != face->id)
		return nfd_status(w, 403,
				  "only for the application's own face");
	cost = MIN(nfd_number(parameters.value, NFD_COST, 0), UINT32_MAX);
	if (!change(face, add, &prefix, cost))
		return nfd_status(
			w, 503,
			"too many prefixes, or applications for this one");

	nfd_status(w, 200, "OK");
	opened = ndn_open(w, NFD_PARAMETERS);
	ndn_put_name(w, &prefix);
	ndn_put_number(w, NFD_FACE_ID, face->id);
	ndn_put_number(w, NFD_ORIGIN,
		       nfd_number(parameters.value, NFD_ORIGIN, 0));
	if (add) {
		ndn_put_number(w, NFD_COST, cost);
		ndn_put_number(w, NFD_FLAGS,
			       nfd_number(parameters.value, NFD_FLAGS,
					  NFD_CHILD_INHERIT));
	}
	ndn_close(w, opened);
}

/* /localhost/nfd/rib/VERB/PARAMETERS, and perhaps a signature's components. */
static void nfd_command(const struct request *r, bool add)
{
	const struct name *name = &r->packet->name;
	uint8_t buf[MESSAGE_MAX];
	struct writer w = WRITER(buf);
	size_t opened = ndn_open(&w, NFD_RESPONSE);

	nfd_execute(r->face, add,
		    name->count > 4 ? name_value(name, 4) : SPAN_NONE, &w);
	ndn_close(&w, opened);
	answer(r, written(&w, 0));
}

static bool is_verb(const struct name *name, unsigned int i, bool *add)
{
	*add = name_has(name, i, "register");
	return *add || name_has(name, i, "unregister");
}

bool apps_command(const struct request *r)
{
	const struct name *name = &r->packet->name;
	bool add;

	if (!r->face->local || !name_has(name, 0, "localhost"))
		return false;
	if (name_has(name, 1, "icnfwd") && is_verb(name, 2, &add))
		plain_command(r, add);
	else if (r->packet->codec == &ndn_codec && name_has(name, 1, "nfd") &&
		 name_has(name, 2, "rib") && is_verb(name, 3, &add))
		nfd_command(r, add);
	else
		return false;
	return true;
}

void apps_forget(const struct face *face)
{
	if (face->prefixes)
		fib_remove_face(apps_fib, face->id);
}

void apps_start(void)
{
	apps_fib = fib_new(APPS_PREFIXES_MAX);
	if (!apps_fib)
		die("out of memory");
}

void apps_stop(void)
{
	fib_free(apps_fib);
}
