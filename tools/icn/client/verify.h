/* SPDX-License-Identifier: GPL-2.0 */
/* Whether a reply is what it claims to be. */
#ifndef XECHO_ICN_VERIFY_H
#define XECHO_ICN_VERIFY_H

#include "icn/client/icnping.h"

/* Ends in report_reply(), at once or when the key has been fetched. */
void verify_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, int64_t when);
void verify_stop(void);

#endif
