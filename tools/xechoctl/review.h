/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the lines that are valid but will not do what they seem to. */
#ifndef XECHOCTL_REVIEW_H
#define XECHOCTL_REVIEW_H

#include "xechoctl/devices.h"
#include "xechoctl/draft.h"

/* The most findings shown for each topic. The rest are only counted. */
#define REVIEW_SHOWN_MAX 20

/* Findings are limited by topic, so that one topic cannot crowd out another. */
enum review_topic {
	TOPIC_WHOLE, /* the policy as a whole */
	TOPIC_LINK, /* a LINK that seems to be a mistake */
	TOPIC_EFFECT, /* a line that has no effect on its links */
	TOPIC_ABSENT, /* a LINK that matches nothing now */
	TOPICS
};

struct review {
	/* The caller sets these three. @file is NULL for the command line. */
	const char *file;
	bool strict;
	/* The draft is for this namespace, so a link that is missing matters. */
	bool here;

	size_t count[TOPICS];
	struct finding {
		unsigned int number;
		char *text;
	} shown[TOPICS * REVIEW_SHOWN_MAX];
	size_t shown_count;
};

/*
 * Reviews the lines that have a line number, and so skips those from the
 * kernel. If @devices is NULL, it reads the links itself. If the review is
 * strict and finds anything, it prints the findings and dies.
 */
void review_draft(struct review *review, const struct table *draft,
		  const struct devices *devices);
/* Prints the findings as warnings, and frees them. */
void review_print(struct review *review);

#endif
