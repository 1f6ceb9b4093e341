// SPDX-License-Identifier: GPL-2.0
/*
 * --scan. PROBE cannot list interfaces, so this asks for one index after
 * another, and shows only the targets that turn out to exist.
 */
#include <arpa/inet.h>
#include <string.h>
#include "eping/eping.h"

/* A scan ends after so many indexes in a row that no interface has. */
#define SCAN_GAP 1024
#define SCAN_INDEX_MAX 65536

static bool exists(const struct wire_header *h)
{
	return h->code == CODE_OK || h->code == CODE_MULTIPLE;
}

static bool is_absent(const struct wire_header *h)
{
	return h->code == CODE_NO_INTERFACE || h->code == CODE_NO_ENTRY;
}

static void extend(const struct question *from, uint32_t last)
{
	struct proxy *proxy = from->proxy;
	struct client *c = proxy->eping->client;

	while (proxy->scanned < last && proxy->scanned < SCAN_INDEX_MAX) {
		struct question *q = roster_add_index(proxy, ++proxy->scanned,
						      from->labels, &c->err);

		if (!q) {
			client_abort(c, RESULT_LOCAL, "%s", c->err.text);
			return;
		}
		if (!q->target)
			roster_enlist(q);
	}
}

void scan_answered(struct question *q, const struct wire_header *h)
{
	uint32_t index = 0;

	q->target->hidden = !exists(h);
	/*
	 * One answer is enough. Only an interface that exists is probed
	 * further, and only if -c asks for it.
	 */
	q->target->stopped = !exists(h) ||
			     !q->proxy->eping->client->opt.count_given;
	if (!q->proxy->scanned || q->query.kind != QUERY_INDEX)
		return;
	if (exists(h))
		memcpy(&index, q->bytes, sizeof(index));
	if (ntohl(index) <= SCAN_INDEX_MAX)
		extend(q, ntohl(index) + SCAN_GAP);
}

struct census {
	size_t answering; /* targets whose proxy has answered something */
	size_t found, unknown; /* among the answering targets */
	bool unsent;
};

static struct census take_census(const struct client *c)
{
	struct census n = { 0 };

	for (size_t i = 0; i < c->target_count; i++) {
		const struct question *q = c->targets[i]->data;

		n.unsent |= q->target->result == RESULT_LOCAL;
		if (!q->proxy->answered)
			continue;
		n.answering++;
		n.found += !q->target->hidden;
		n.unknown += q->target->hidden &&
			     !(q->last_seq && is_absent(&q->last));
	}
	return n;
}

/* A scan succeeds if it finds interfaces, even ones that are down. */
void scan_finish(struct eping *e)
{
	struct census n = take_census(e->client);

	client_conclude(e->client, n.unsent		     ? RESULT_LOCAL :
				   !n.answering || n.unknown ? RESULT_SILENT :
				   n.found		     ? RESULT_UP :
							       RESULT_ERROR);
}

void scan_explain(struct eping *e)
{
	struct census n = take_census(e->client);

	if (!n.answering)
		explain_silence(e->client);
	if (n.unknown)
		client_hint(
			e->client,
			"the list may be incomplete: %zu of %zu queries got no clear answer; try a lower --rate, or a longer run",
			n.unknown, n.answering);
}
