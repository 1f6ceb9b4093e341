// SPDX-License-Identifier: GPL-2.0
#include "icn/client/paths.h"
#include "icn/client/report.h"

#define TEXT_SIZE (NAME_TEXT_SIZE + PATH_TEXT_SIZE + 256)
#define KEYS_SHOWN_MAX 64

static const char *const reason_texts[] = {
	[REASON_NO_ROUTE] = "no route to the name",
	[REASON_HOP_LIMIT] = "the hop limit ran out",
	[REASON_NO_RESOURCES] = "no room for another pending Interest",
	[REASON_PATH_ERROR] = "the next hop is unreachable, or leads in a loop",
	[REASON_PROHIBITED] = "the request may not go there",
	[REASON_CONGESTION] = "congestion, or more echoes than it will sign",
	[REASON_TOO_LARGE] = "the request is too large",
	[REASON_UNSUPPORTED_HASH] = "the hash restriction is not supported",
	[REASON_MALFORMED] = "the request is malformed",
	[REASON_STALE_LABEL] = "stale path label",
};

/* What the summary's advice depends on. */
static bool missed_key, was_unreachable, had_no_route, was_prohibited;

void report_start(struct ping *ping)
{
	struct json_object *detail = client_detail(ping->c);
	char name[NAME_TEXT_SIZE], via[URI_TEXT_SIZE];

	name_format(name, &ping->name, ping->name.count);
	json_add_text(detail, "name", name);
	json_add_text(detail, "via", uri_format(via, &ping->via));
	json_add_text(detail, "format", ping->codec->name);
	client_note(ping->c, "start", detail, "icnping %s via %s (%s)", name,
		    via,
		    ping->ndnping	      ? "ndnping" :
		    ping->codec == &ndn_codec ? "NDN" :
						"CCNx");
}

static const char *code_word(uint16_t code)
{
	static const char *const words[] = {
		[ECHO_FORWARDER] = "forwarder",
		[ECHO_APPLICATION] = "application",
		[ECHO_OBJECT] = "cached object",
	};

	return code && code < ARRAY_SIZE(words) ? words[code] : "unknown code";
}

/* Prints each key once, in the form that --trust takes. */
static void introduce(struct ping *ping, const char *sender,
		      const struct key *key)
{
	static uint8_t shown[KEYS_SHOWN_MAX][DIGEST_SIZE];
	static unsigned int count;
	struct json_object *detail;

	for (unsigned int i = 0; i < count; i++)
		if (!memcmp(shown[i], key->digest, DIGEST_SIZE))
			return;
	if (count == KEYS_SHOWN_MAX)
		return;
	memcpy(shown[count++], key->digest, DIGEST_SIZE);
	detail = client_detail(ping->c);
	json_add_text(detail, "key", key->fingerprint);
	client_note(ping->c, "unpinned", detail,
		    "the key of %s is unpinned; to pin it, add --trust %s",
		    sender, key->fingerprint);
}

static void name_sender(char out[2 * NAME_TEXT_SIZE], const struct ping *ping,
			const struct echo *echo, const struct verdict *verdict)
{
	*out = '\0';
	if (!echo) {
		name_format(out, &ping->name, ping->name.count);
		return;
	}
	if (verdict->sender_behind_border)
		name_format(out, &ping->name, verdict->border);
	name_format(out + strlen(out), &echo->sender, echo->sender.count);
}

static char *describe_code(char *text, const struct echo *echo,
			   struct reply *reply)
{
	reply->status = echo ? code_word(echo->code) : "ndnping server";
	text = stpcpy(text, reply->status);
	if (!echo)
		return text;
	json_add_uint(reply->detail, "code", echo->code);
	if (!echo->code || echo->code > ECHO_OBJECT)
		text += sprintf(text, " %u", echo->code);
	return text;
}

static char *describe_trust(char *text, const struct ping *ping,
			    const struct verdict *verdict,
			    struct json_object *detail)
{
	char border[NAME_TEXT_SIZE];

	if (verdict->border) {
		json_add_text(detail, "border",
			      name_format(border, &ping->name,
					  verdict->border));
		text += sprintf(text, " behind %s", border);
	}
	json_add_text(detail, "trust",
		      !verdict->key   ? "unverified" :
		      verdict->pinned ? "pinned" :
					"unpinned");
	if (!verdict->key)
		return stpcpy(text, ", not verified");
	json_add_text(detail, "key", verdict->key->fingerprint);
	return stpcpy(text,
		      verdict->pinned ? ", key pinned" : ", key unpinned");
}

/* A partial label counts the forwarders up to the first that knows no labels. */
static void describe_hops(struct json_object *detail, const struct path *path)
{
	json_add_uint(detail, path_is_partial(path) ? "min_hops" : "hops",
		      path->hops);
}

static void describe_path(char *text, const struct ping *ping,
			  const struct probe *probe, const struct packet *data,
			  struct json_object *detail)
{
	bool steered = ((struct sent *)probe->data)->steered;
	const struct path *path = paths_label_of(data);
	char label[PATH_TEXT_SIZE] = "unknown";

	json_add_bool(detail, "steered", steered);
	if (path) {
		paths_describe(detail, label, path);
		describe_hops(detail, path);
	}
	/*
	 * With --explore, the search and each path number their requests
	 * separately, so the search's replies are marked.
	 */
	sprintf(text, "%s, path=%s%s",
		ping->explore && !steered ? ", search" : "", label,
		path && path_is_partial(path) ? " (partial)" : "");
}

void report_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, const struct echo *echo,
		  const struct verdict *verdict, int64_t when)
{
	char text[TEXT_SIZE], sender[2 * NAME_TEXT_SIZE], *end;
	struct reply reply = {
		.received = when,
		.text = text,
		.bytes = data->frame.len,
		.detail = client_detail(ping->c),
	};

	name_sender(sender, ping, echo, verdict);
	if (verdict->problem) {
		/* The name is only a claim, so it is not who this is "from". */
		snprintf(text, sizeof(text), "rejected a reply%s%s: %s",
			 echo ? " in the name of " : "", echo ? sender : "",
			 verdict->why);
		json_add_text(reply.detail, "rejected", verdict->problem);
		missed_key |= !strcmp(verdict->problem, "no-key");
		reply.result = RESULT_ERROR;
		reply.failed = true;
		reply.status = "rejected";
		probe_reply(ping->c, probe, &reply);
		return;
	}
	if (verdict->key && !verdict->pinned)
		introduce(ping, sender, verdict->key);
	reply.from = sender;
	end = describe_code(text, echo, &reply);
	end = describe_trust(end, ping, verdict, reply.detail);
	describe_path(end, ping, probe, data, reply.detail);
	if (probe_reply(ping->c, probe, &reply))
		paths_answered(ping, probe, data);
}

void report_nack(struct ping *ping, struct probe *probe,
		 const struct packet *nack, int64_t when)
{
	const struct path *path = paths_label_of_nack(ping, nack);
	char text[128], via[URI_TEXT_SIZE], *end = text;
	struct reply reply = {
		.result = RESULT_ERROR,
		.failed = true,
		.received = when,
		.from = uri_format(via, &ping->via),
		.text = text,
		.status = reason_word(nack->reason),
		.bytes = nack->frame.len,
		.detail = client_detail(ping->c),
	};

	end = stpcpy(end,
		     ping->codec == &ndn_codec ? "Nack" : "InterestReturn");
	/* Each forwarder on the way back has added a label. */
	if (path)
		describe_hops(reply.detail, path);
	if (path && path_is_partial(path))
		end += sprintf(end, " from beyond forwarder %u", path->hops);
	else if (path)
		end += sprintf(end, " at forwarder %u", path->hops + 1);
	had_no_route |= nack->reason == REASON_NO_ROUTE ||
			nack->reason == REASON_UNSTATED;
	was_prohibited |= nack->reason == REASON_PROHIBITED;
	if (nack->reason < ARRAY_SIZE(reason_texts))
		sprintf(end, ": %s", reason_texts[nack->reason]);
	else if (nack->reason == REASON_LOOP)
		strcpy(end, ": the routes lead in a loop");
	else if (nack->reason <= UINT8_MAX)
		sprintf(end, ": unknown reason %u", nack->reason);
	else
		strcpy(end, ": no reason that is known");
	json_add_text(reply.detail, "nack", reply.status);
	probe_reply(ping->c, probe, &reply);
}

void report_lost(struct ping *ping, struct probe *probe, const char *why)
{
	char via[URI_TEXT_SIZE];

	was_unreachable = true;
	probe_reply(ping->c, probe,
		    &(struct reply){ .result = RESULT_SILENT,
				     .failed = true,
				     .from = uri_format(via, &ping->via),
				     .text = why,
				     .status = "forwarder unreachable" });
}

void report_summary(struct client *c, struct json_object *detail)
{
	const struct stats *stats = &c->targets[0]->stats[0];
	const struct ping *ping = c->data;
	char via[URI_TEXT_SIZE];

	paths_summary(c, detail);
	if (missed_key)
		client_hint(
			c,
			"a reply is checked with the key at SENDER/KEY; add routes to the sender's name, or give its public key with --trust FILE");
	if (stats->received || !stats_settled(stats))
		return;
	if (was_unreachable)
		client_hint(c, "is a forwarder listening at %s?",
			    uri_format(via, &ping->via));
	else if (had_no_route && ping->codec == &ndn_codec && !ping->ndnping)
		client_hint(
			c,
			"if the name is an ndnping server's, only NAME/ping has a route; add --ndnping");
	else if (was_prohibited && ping->codec == &ccnx_codec &&
		 !name_has(&ping->name, 0, "localhost") &&
		 !name_has(&ping->name, 0, "localhop"))
		client_hint(
			c,
			"a setting keeps echoes off the next hop, as no-echo does in icnfwd; ordinary Interests may still pass");
	else if (!stats->errors && ping->ndnping)
		client_hint(
			c,
			"no ndnping server answered; a forwarder itself answers only without --ndnping");
	else if (!stats->errors)
		client_hint(
			c,
			"the forwarder may not allow this address or speak this format, or one further on does not answer ICN Ping%s",
			ping->codec == &ndn_codec ?
				"; other NDN software answers --ndnping" :
				"");
}
