/* SPDX-License-Identifier: GPL-2.0 */
/* Sending probes. */
#ifndef XECHO_ICN_SEND_H
#define XECHO_ICN_SEND_H

#include "icn/client/icnping.h"

int send_probe(struct client *c, struct probe *probe);
/* The probe that was sent @age before the newest, or NULL. */
struct probe *sent_probe(struct client *c, uint32_t age);

#endif
