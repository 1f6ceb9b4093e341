/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Judging whether multicast from a remote fails, and naming the likely cause.
 */
#ifndef XECHO_MULTICAST_CAUSE_H
#define XECHO_MULTICAST_CAUSE_H

#include "multicast/client/mping.h"

bool only_unicast(const struct remote *r);

/* The word for JSON's likely_cause, or NULL if multicast is not what failed. */
const char *cause_word(const struct remote *r);
/* Prints the hints that explain a remote's result. */
void cause_explain(const struct remote *r);
/* Prints only the hint on the server's rate, if that may have cost requests. */
void cause_explain_rate(const struct remote *r);

#endif
