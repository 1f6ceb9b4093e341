// SPDX-License-Identifier: GPL-2.0
/*
 * The proxies and the questions. Reading the lists only marks questions as
 * listed, and adds new ones that are not yet targets. So a bad list can be
 * abandoned, and a good one keeps the figures of the targets that stay.
 */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include "eping/eping.h"
#include "lib/resolver.h"

#define for_each(item, table) \
	for ((item) = table_oldest(table); (item); (item) = table_newer(item))

void roster_init(struct eping *e)
{
	/* While the lists are read again, the old and the new are both here. */
	size_t room = 2 * (size_t)CLIENT_TARGETS_MAX + 1;

	e->proxies = table_new(room, sizeof(struct proxy));
	e->questions = table_new(room, sizeof(struct question));
	if (!e->proxies || !e->questions)
		die("out of memory");
}

static void *must_add(struct table *table, const char *key)
{
	void *value = table_add(table, key, strlen(key));

	if (!value)
		die("out of memory");
	return value;
}

static int check_address(const struct eping *e, const char *host,
			 const union ip_addr *addr, struct words *w)
{
	if (!ip_is_unicast(addr))
		return words_reject(w, "a proxy with a unicast address");
	if (lacks_link(e->client, addr))
		return error_set(
			w->err,
			"%s is link-local: name the link, as in %s%%eth0", host,
			host);
	return 0;
}

static int check_name(const char *host, struct words *w)
{
	if (strpbrk(host, ",;"))
		return words_reject(
			w,
			"one proxy, with no comma or semicolon; several go in a --file, a line each");
	if (strpbrk(host, " \t\"'()=*@"))
		return words_reject(w, "a proxy's address or host name");
	return 0;
}

struct proxy *roster_proxy(struct eping *e, const char *host, struct words *w)
{
	struct proxy *proxy = table_find(e->proxies, host, strlen(host));
	union ip_addr addr;
	int ret;

	if (proxy)
		return proxy;
	ret = ip_parse_host(host, e->client->opt.family, &addr, w->err);
	if (ret == IP_UNRESOLVED ? check_name(host, w) :
				   ret || check_address(e, host, &addr, w))
		return NULL;
	proxy = must_add(e->proxies, host);
	proxy->eping = e;
	proxy->host = xasprintf("%s", host);
	if (ret == IP_UNRESOLVED) {
		naming_new(proxy, w->line);
	} else {
		proxy->addr = addr;
		format_ip(proxy->text, &addr);
	}
	return proxy;
}

static struct question *question_new(struct proxy *proxy, const char *key,
				     const struct query *query, size_t shown_at)
{
	struct question *q = must_add(proxy->eping->questions, key);

	q->proxy = proxy;
	q->key = xasprintf("%s", key);
	q->shown = q->key + shown_at;
	q->own = !query;
	q->query = query ? *query : (struct query){ .kind = QUERY_ADDRESS };
	if (q->query.kind == QUERY_NAME)
		q->query.value = (const uint8_t *)q->shown;
	else if (query)
		q->query.value = memcpy(q->bytes, query->value, query->len);
	return q;
}

static void labels_clear(struct label_set *labels)
{
	free((char *)labels->data);
	*labels = (struct label_set){ 0 };
}

struct question *roster_add(struct proxy *proxy, const struct query *query,
			    const char *shown, struct label_set labels,
			    struct error *err)
{
	char key[2 * HOST_SIZE + WIRE_NAME_MAX];
	struct eping *e = proxy->eping;
	int len = snprintf(key, sizeof(key), "%s %s %s", proxy->host,
			   query_kinds[query ? query->kind : QUERY_ADDRESS],
			   shown);
	struct question *q = table_find(e->questions, key, len);

	if (q && q->listed)
		return q;
	if (e->listed == CLIENT_TARGETS_MAX) {
		error_set(err, TOO_MANY_TARGETS, CLIENT_TARGETS_MAX);
		return NULL;
	}
	q = q ?: question_new(proxy, key, query, len - strlen(shown));
	q->listed = true;
	e->listed++;
	if (labels.size)
		q->new_labels =
			(struct label_set){ memcpy(xcalloc(labels.size, 1),
						   labels.data, labels.size),
					    labels.size };
	return q;
}

struct question *roster_add_index(struct proxy *proxy, uint32_t index,
				  struct label_set labels, struct error *err)
{
	uint32_t wire = htonl(index);
	char text[16];

	sprintf(text, "%u", index);
	return roster_add(proxy,
			  &(struct query){ QUERY_INDEX, 0, sizeof(wire),
					   (uint8_t *)&wire },
			  text, labels, err);
}

void roster_enlist(struct question *q)
{
	struct eping *e = q->proxy->eping;

	labels_clear(&q->labels);
	q->labels = q->new_labels;
	q->new_labels = (struct label_set){ 0 };
	q->next = q->proxy->questions;
	q->proxy->questions = q;
	if (q->target) {
		naming_rename(q);
		target_relabel(q->target);
		return;
	}
	q->target = client_add_target(e->client, q->key, q);
	q->target->hidden = e->scan;
	naming_apply(q);
}

static void question_free(struct question *q)
{
	labels_clear(&q->labels);
	labels_clear(&q->new_labels);
	free(q->key);
	table_remove(q->proxy->eping->questions, q);
}

static void free_idle_proxies(struct eping *e)
{
	for (struct proxy *proxy = table_oldest(e->proxies), *next; proxy;
	     proxy = next) {
		next = table_newer(proxy);
		if (proxy->questions)
			continue;
		ping_forget(proxy);
		naming_free(proxy);
		free(proxy->host);
		table_remove(e->proxies, proxy);
	}
}

/*
 * Frees the questions that have no target, and the proxies that have no
 * question. Clears the "listed" marks for the next reading.
 */
void roster_abandon(struct eping *e)
{
	for (struct question *q = table_oldest(e->questions), *next; q;
	     q = next) {
		next = table_newer(q);
		q->listed = false;
		labels_clear(&q->new_labels);
		if (!q->target)
			question_free(q);
	}
	e->listed = 0;
	free_idle_proxies(e);
}

static bool is_unlisted(struct target *target)
{
	struct question *q = target->data;

	if (!q->listed)
		q->target = NULL;
	return !q->listed;
}

static void unlink_questions(struct eping *e)
{
	struct proxy *proxy;

	for_each(proxy, e->proxies) proxy->questions = NULL;
}

void roster_commit(struct eping *e)
{
	struct proxy *proxy;
	struct question *q;

	client_drop_targets(e->client, is_unlisted);
	unlink_questions(e);
	for_each(q, e->questions) if (q->listed) roster_enlist(q);
	/*
	 * A scan never reloads and keeps adding questions, so its marks stay.
	 */
	if (!e->scan)
		roster_abandon(e);
	if (e->resolver)
		resolver_reread(e->resolver);
	for_each(proxy, e->proxies) naming_refresh(proxy);
}

void roster_free(struct eping *e)
{
	struct question *q;

	while ((q = table_oldest(e->questions)))
		question_free(q);
	unlink_questions(e);
	free_idle_proxies(e);
	table_free(e->questions);
	table_free(e->proxies);
}
