/* SPDX-License-Identifier: GPL-2.0 */
/* The forwarding core: what becomes of an Interest, Data and a Nack. */
#ifndef XECHO_ICN_FORWARD_H
#define XECHO_ICN_FORWARD_H

#include "icn/daemon/pit.h"

extern const struct face_hooks forward_hooks;

/* For pit_start(). */
void forward_expired(struct pending *entry, void *ctx);

#endif
