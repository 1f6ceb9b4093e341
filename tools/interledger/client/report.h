/* SPDX-License-Identifier: GPL-2.0 */
/* What ilping says about the link and about each answer. */
#ifndef ILPING_REPORT_H
#define ILPING_REPORT_H

#include "interledger/client/ping.h"

/* @address may be empty; @return_address is NULL in unidirectional mode. */
void report_start(struct client *c, const char *address,
		  const char *return_address);
void report_answer(struct client *c, const struct ping *ping,
		   const struct answer *answer);
/* We answered a Prepare with this Reject. */
void report_refusal(struct client *c, const struct ilp_packet *reject);
/* Ends the run. */
void report_link_error(struct client *c, const struct failure *failure);
/* After the statistics: the likely cause of the last Reject, if it has one. */
void report_hint(struct client *c);

#endif
