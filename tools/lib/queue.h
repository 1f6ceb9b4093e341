/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linked lists, with the names and arguments of queue(3). musl has no
 * <sys/queue.h>, so this header offers the part of it that the tools use.
 * A zeroed head is an empty list. An argument may be evaluated more than once.
 */
#ifndef XECHO_LIB_QUEUE_H
#define XECHO_LIB_QUEUE_H

#include <stddef.h>

/* A LIST grows at its head, and an item can leave it without knowing the head. */
#define LIST_HEAD(name, type)       \
	struct name {               \
		struct type *first; \
	}

/* @from is the pointer that leads to this item: the head's or another item's. */
#define LIST_ENTRY(type)                   \
	struct {                           \
		struct type *next, **from; \
	}

#define LIST_FIRST(head) ((head)->first)
#define LIST_EMPTY(head) (!(head)->first)
#define LIST_NEXT(item, field) ((item)->field.next)
#define LIST_FOREACH(item, head, field) \
	for ((item) = (head)->first; (item); (item) = (item)->field.next)

#define LIST_INSERT_HEAD(head, item, field)                              \
	do {                                                             \
		(item)->field.next = (head)->first;                      \
		(item)->field.from = &(head)->first;                     \
		if ((head)->first)                                       \
			(head)->first->field.from = &(item)->field.next; \
		(head)->first = (item);                                  \
	} while (0)

#define LIST_REMOVE(item, field)                                             \
	do {                                                                 \
		*(item)->field.from = (item)->field.next;                    \
		if ((item)->field.next)                                      \
			(item)->field.next->field.from = (item)->field.from; \
	} while (0)

/* A TAILQ grows anywhere, and can be walked from either end. */
#define TAILQ_HEAD(name, type)             \
	struct name {                      \
		struct type *first, *last; \
	}

#define TAILQ_ENTRY(type)                 \
	struct {                          \
		struct type *next, *prev; \
	}

#define TAILQ_HEAD_INITIALIZER(head) \
	{                            \
		NULL, NULL           \
	}
#define TAILQ_INIT(head) ((head)->first = (head)->last = NULL)
#define TAILQ_FIRST(head) ((head)->first)
#define TAILQ_LAST(head, name) ((head)->last)
#define TAILQ_NEXT(item, field) ((item)->field.next)
#define TAILQ_PREV(item, name, field) ((item)->field.prev)
#define TAILQ_FOREACH(item, head, field) LIST_FOREACH(item, head, field)

/* Makes two items neighbours. NULL stands for that end of the queue. */
#define TAILQ_JOIN(head, left, right, field)                                \
	do {                                                                \
		__typeof__((head)->first) left_ = (left), right_ = (right); \
                                                                            \
		*(left_ ? &left_->field.next : &(head)->first) = right_;    \
		*(right_ ? &right_->field.prev : &(head)->last) = left_;    \
	} while (0)

#define TAILQ_INSERT_HEAD(head, item, field)                  \
	do {                                                  \
		TAILQ_JOIN(head, item, (head)->first, field); \
		TAILQ_JOIN(head, NULL, item, field);          \
	} while (0)

#define TAILQ_INSERT_TAIL(head, item, field)                 \
	do {                                                 \
		TAILQ_JOIN(head, (head)->last, item, field); \
		TAILQ_JOIN(head, item, NULL, field);         \
	} while (0)

#define TAILQ_INSERT_AFTER(head, before, item, field)                \
	do {                                                         \
		TAILQ_JOIN(head, item, (before)->field.next, field); \
		TAILQ_JOIN(head, before, item, field);               \
	} while (0)

#define TAILQ_REMOVE(head, item, field) \
	TAILQ_JOIN(head, (item)->field.prev, (item)->field.next, field)

#endif
