/* SPDX-License-Identifier: GPL-2.0 */
/* Warnings about a change that is valid but will not do what it seems to. */
#ifndef XECHOCTL_WARN_H
#define XECHOCTL_WARN_H

#include "names.h"
#include "state.h"

/* If the policy switches @protocol on, and nothing is there to answer. */
void warn_of_module(const struct status *status, enum xecho_proto protocol);

/*
 * If @line adds something for a link by its altname or, on the command line,
 * for a link that is not there. @file is NULL for the command line.
 */
void warn_of_link(const struct table *names, const struct line *line,
		  const char *file, unsigned int number);

#endif
