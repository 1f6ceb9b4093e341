// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <json-c/json.h>
#include <stdlib.h>
#include <unistd.h>
#include "icn/link/uri.h"
#include "icn/status/ask.h"
#include "icn/status/show.h"
#include "icn/wire/ndn.h"
#include "icn/wire/nfd.h"
#include "lib/escape.h"
#include "lib/json.h"

/*
 * One line about one thing. As text it reads like a line of the configuration:
 * its kind, and then words and values. In JSON each of those is a member.
 */
struct line {
	struct json_object *json; /* NULL for text */
};

static bool as_json;
static unsigned int pid; /* of the forwarder that is being shown */

static struct line begin(const char *kind)
{
	struct line line = { as_json ? json_object_new_object() : NULL };

	if (as_json && !line.json)
		die("out of memory");
	json_add_text(line.json, "kind", kind);
	json_add_uint(line.json, "pid", pid);
	if (!as_json)
		fputs(kind, stdout);
	return line;
}

static void end(struct line line)
{
	if (line.json)
		json_print(stdout, line.json);
	else
		putchar('\n');
}

/* In these, @key is the member's name, and @word stands before it in text. */
static void add_text(struct line line, const char *key, const char *word,
		     struct span value)
{
	char safe[ESCAPED_SIZE(URI_TEXT_SIZE) + NAME_TEXT_SIZE];

	if (line.json)
		json_add_textn(line.json, key, value.data, value.len);
	else
		printf("%s %s", word,
		       escape_text(safe, sizeof(safe), value.data, value.len));
}

static void add_field(struct line line, const char *key, const char *word,
		      struct span record, uint32_t type)
{
	struct tlv t;

	if (ndn_find(record, type, &t))
		add_text(line, key, word, t.value);
}

static void add_number(struct line line, const char *key, const char *word,
		       struct span record, uint32_t type)
{
	struct tlv t;

	if (!ndn_find(record, type, &t))
		return;
	if (line.json)
		json_add_uint(line.json, key, span_number(t.value));
	else if (word)
		printf("%s %" PRIu64, word, span_number(t.value));
}

static void add_flag(struct line line, const char *key, const char *word,
		     bool set)
{
	json_add_bool(line.json, key, set);
	if (!line.json && set)
		fputs(word, stdout);
}

static bool has(struct span record, uint32_t type)
{
	struct tlv t;

	return ndn_find(record, type, &t);
}

static bool name_in(struct span record, struct name *name)
{
	struct tlv t;

	return ndn_find(record, NDN_NAME, &t) && ndn_take_name(&t.whole, name);
}

static void add_name(struct line line, const char *key, const struct name *name)
{
	char text[NAME_TEXT_SIZE];

	add_text(line, key, "", span_of(name_format(text, name, name->count)));
}

/* Takes the next of the forwarder's own names from its general status. */
static bool take_own_name(struct span *general, struct name *name)
{
	struct tlv t;

	while (ndn_take(general, &t))
		if (t.type == STATUS_NAME && name_in(t.value, name))
			return true;
	return false;
}

static bool is_named(struct span general, const struct name *wanted)
{
	struct name name;

	while (take_own_name(&general, &name))
		if (span_equal(name_bytes(&name), name_bytes(wanted)))
			return true;
	return false;
}

static void show_forwarder(struct span general)
{
	struct line line = begin("forwarder");
	struct line names = { json_add_array(line.json, "names") };
	struct name name;

	for (struct span rest = general; take_own_name(&rest, &name);)
		add_name(names, NULL, &name);
	if (!as_json)
		printf(" pid %u", pid);
	add_number(line, "pending", " pending", general, NFD_PIT_ENTRIES);
	add_number(line, "cached", " cached", general, NFD_STORE_ENTRIES);
	end(line);
}

static void show_listener(struct span record)
{
	struct line line = begin("listen");

	add_field(line, "uri", "", record, NFD_LOCAL_URI);
	end(line);
}

static const char *role_of(struct span face)
{
	if (ndn_find_number(face, NFD_FACE_SCOPE, 0))
		return "application";
	return ndn_find_number(face, NFD_PERSISTENCY, 0) ? "next-hop" :
							   "neighbour";
}

static void show_face(struct span face)
{
	struct line line = begin("face");

	add_number(line, "face", "", face, NFD_FACE_ID);
	add_field(line, "uri", "", face, NFD_URI);
	add_text(line, "role", "", span_of(role_of(face)));
	add_flag(line, "unreachable", " unreachable",
		 has(face, STATUS_UNREACHABLE));
	add_number(line, "mtu", " mtu", face, NFD_MTU);
	add_flag(line, "no_echo", " no-echo", has(face, STATUS_NO_ECHO));
	add_number(line, "in_interests", " in: interests", face,
		   NFD_IN_INTERESTS);
	add_number(line, "in_data", " data", face, NFD_IN_DATA);
	add_number(line, "in_nacks", " nacks", face, NFD_IN_NACKS);
	add_number(line, "in_bytes", NULL, face, NFD_IN_BYTES);
	add_number(line, "out_interests", " out: interests", face,
		   NFD_OUT_INTERESTS);
	add_number(line, "out_data", " data", face, NFD_OUT_DATA);
	add_number(line, "out_nacks", " nacks", face, NFD_OUT_NACKS);
	add_number(line, "out_bytes", NULL, face, NFD_OUT_BYTES);
	end(line);
}

static void show_route(const struct name *prefix, struct span route)
{
	bool resolved = ndn_find_number(route, NFD_FACE_ID, 0);
	struct line line = begin("route");

	add_name(line, "prefix", prefix);
	add_field(line, "via", " via", route, STATUS_NEXT_HOP);
	add_number(line, "cost", " cost", route, NFD_COST);
	add_flag(line, "no_echo", " no-echo", has(route, STATUS_NO_ECHO));
	add_flag(line, "unresolved", " unresolved", !resolved);
	if (resolved)
		add_number(line, "face", " face", route, NFD_FACE_ID);
	end(line);
}

static void show_registration(const struct name *prefix, struct span route)
{
	uint64_t flags = ndn_find_number(route, NFD_FLAGS, 0);
	struct line line = begin("registration");

	add_name(line, "prefix", prefix);
	add_number(line, "face", " face", route, NFD_FACE_ID);
	add_number(line, "cost", " cost", route, NFD_COST);
	add_number(line, "origin", " origin", route, NFD_ORIGIN);
	add_flag(line, "child_inherit", " child-inherit",
		 flags & NFD_CHILD_INHERIT);
	add_flag(line, "capture", " capture", flags & NFD_CAPTURE);
	add_number(line, "expires_ms", " expires-ms", route, NFD_EXPIRATION);
	end(line);
}

static void show_prefix(struct span record)
{
	struct name prefix;
	struct tlv t;

	if (!name_in(record, &prefix))
		return;
	while (ndn_take(&record, &t)) {
		if (t.type != NFD_ROUTE)
			continue;
		if (has(t.value, STATUS_NEXT_HOP))
			show_route(&prefix, t.value);
		else
			show_registration(&prefix, t.value);
	}
}

static void show_strategy(struct span record)
{
	struct name prefix, strategy;
	struct line line;
	struct tlv t;

	if (!name_in(record, &prefix) || !ndn_find(record, NFD_STRATEGY, &t) ||
	    !name_in(t.value, &strategy) || !strategy.count)
		return;
	line = begin("strategy");
	add_name(line, "prefix", &prefix);
	add_text(line, "strategy", "",
		 name_value(&strategy, strategy.count - 1));
	end(line);
}

static int show_tables(int fd, struct error *err)
{
	static const struct {
		const char *module, *name;
		void (*show)(struct span record);
	} tables[] = {
		{ "faces", "channels", show_listener },
		{ "faces", "list", show_face },
		{ "rib", "list", show_prefix },
		{ "strategy-choice", "list", show_strategy },
	};

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		struct span all = forwarder_fetch(fd, tables[i].module,
						  tables[i].name, err);
		struct tlv record;

		if (!all.data)
			return -1;
		for (struct span rest = all; ndn_take(&rest, &record);)
			tables[i].show(record.value);
		free((void *)all.data);
	}
	return 0;
}

/*
 * Shows the current forwarder and counts it in @shown, unless it lacks the name
 * @wanted. 0 or -1.
 */
static int show_one(const struct name *wanted, size_t *shown, struct error *err)
{
	int fd = forwarder_connect(pid, err), ret = -1;
	struct span general;

	if (fd < 0)
		return -1;
	general = forwarder_fetch(fd, "status", "general", err);
	if (general.data && wanted && !is_named(general, wanted)) {
		ret = 0;
	} else if (general.data) {
		if ((*shown)++ && !as_json)
			putchar('\n');
		show_forwarder(general);
		ret = show_tables(fd, err);
	}
	free((void *)general.data);
	close(fd);
	return ret;
}

int status_show(const struct name *name, bool json)
{
	size_t count, shown = 0;
	unsigned int *pids = running_forwarders(&count);
	char text[NAME_TEXT_SIZE];
	bool failed = false;
	struct error err;

	as_json = json;
	for (size_t i = 0; i < count; i++) {
		size_t before = shown;

		pid = pids[i];
		if (!show_one(name, &shown, &err))
			continue;
		complain("the forwarder with pid %u: %s", pid, err.text);
		/*
		 * A forwarder that failed before it gave its name may not be
		 * the one that was asked for, so it does not fail the run.
		 */
		failed |= !name || shown > before;
	}
	free(pids);
	if (!count)
		complain("no forwarder is running in this network namespace");
	else if (!shown && name)
		complain("found no forwarder with the name %s",
			 name_format(text, name, name->count));
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %m");
	return failed || !shown ? EXIT_LOCAL : 0;
}
