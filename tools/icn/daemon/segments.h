/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Serving a dataset as NFD does. An Interest for its bare name takes a snapshot, and
 * the rest of that is then asked for as NAME/v=VERSION/seg=NUMBER.
 */
#ifndef XECHO_ICN_SEGMENTS_H
#define XECHO_ICN_SEGMENTS_H

#include "icn/daemon/request.h"

/* Takes over @content, from malloc(), as a new snapshot of the dataset @name. */
void segments_keep(const struct name *name, void *content, size_t len);
/* Answers with the first segment of the snapshot just kept; false if it cannot. */
bool segments_answer_newest(const struct request *r);
/* Answers for a snapshot whose name is the first @base components of @r's. */
void segments_answer(const struct request *r, unsigned int base);
void segments_stop(void);

#endif
