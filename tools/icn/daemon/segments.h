/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Serving a dataset as NFD does. An Interest for its bare name takes a snapshot, and
 * the rest of that is then asked for as NAME/v=VERSION/seg=NUMBER.
 */
#ifndef XECHO_ICN_SEGMENTS_H
#define XECHO_ICN_SEGMENTS_H

#include "icn/daemon/request.h"

/* Takes over @content, from malloc(), and answers with its first segment. */
void segments_publish(const struct request *r, void *content, size_t len);
/* Answers for a snapshot whose name is the first @base components of @r's. */
void segments_answer(const struct request *r, unsigned int base);
void segments_stop(void);

#endif
