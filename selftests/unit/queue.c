// SPDX-License-Identifier: GPL-2.0
/* The linked lists of lib/queue.h, changed at each end and in the middle. */
#include "lib/ktap.h"
#include "lib/queue.h"

static struct item {
	char name;
	LIST_ENTRY(item) in_list;
	TAILQ_ENTRY(item) in_queue;
} a = { .name = 'a' }, b = { .name = 'b' }, c = { .name = 'c' },
  d = { .name = 'd' };

static LIST_HEAD(, item) list;
static TAILQ_HEAD(items, item) queue = TAILQ_HEAD_INITIALIZER(queue);

static const char *listed(void)
{
	static char text[8];
	char *end = text;
	struct item *i;

	LIST_FOREACH(i, &list, in_list)
		*end++ = i->name;
	*end = '\0';
	return text;
}

/* The names from first to last, a space, and the names from last to first. */
static const char *queued(void)
{
	static char text[16];
	char *end = text;
	struct item *i;

	TAILQ_FOREACH(i, &queue, in_queue)
		*end++ = i->name;
	*end++ = ' ';
	for (i = TAILQ_LAST(&queue, items); i;
	     i = TAILQ_PREV(i, items, in_queue))
		*end++ = i->name;
	*end = '\0';
	return text;
}

TEST(an_item_leaves_a_list_from_any_place)
{
	LIST_INSERT_HEAD(&list, &d, in_list);
	LIST_INSERT_HEAD(&list, &c, in_list);
	LIST_INSERT_HEAD(&list, &b, in_list);
	LIST_INSERT_HEAD(&list, &a, in_list);
	CHECK_STR(listed(), "abcd");
	LIST_REMOVE(&b, in_list);
	CHECK_STR(listed(), "acd");
	LIST_REMOVE(&d, in_list);
	CHECK_STR(listed(), "ac");
	LIST_REMOVE(&a, in_list);
	CHECK_STR(listed(), "c");
	LIST_REMOVE(&c, in_list);
	CHECK(LIST_EMPTY(&list));
}

TEST(a_queue_stays_linked_in_both_directions)
{
	TAILQ_INSERT_TAIL(&queue, &b, in_queue);
	TAILQ_INSERT_HEAD(&queue, &a, in_queue);
	TAILQ_INSERT_AFTER(&queue, &b, &d, in_queue);
	TAILQ_INSERT_AFTER(&queue, &b, &c, in_queue);
	CHECK_STR(queued(), "abcd dcba");
	TAILQ_REMOVE(&queue, &b, in_queue);
	TAILQ_INSERT_TAIL(&queue, &b, in_queue);
	CHECK_STR(queued(), "acdb bdca");
	TAILQ_REMOVE(&queue, &a, in_queue);
	TAILQ_REMOVE(&queue, &b, in_queue);
	CHECK_STR(queued(), "cd dc");
	TAILQ_REMOVE(&queue, &c, in_queue);
	TAILQ_REMOVE(&queue, &d, in_queue);
	CHECK_STR(queued(), " ");
	TAILQ_INSERT_HEAD(&queue, &a, in_queue);
	CHECK_STR(queued(), "a a");
}
