/* SPDX-License-Identifier: GPL-2.0 */
/* NFD's status datasets, which NDN libraries and icnfwd --status read. */
#ifndef XECHO_ICN_DATASETS_H
#define XECHO_ICN_DATASETS_H

#include "icn/daemon/request.h"

void datasets_start(void);
/* Answers a local face's Interest for a dataset; false if @r is none. */
bool datasets_answer(const struct request *r);

#endif
