/* SPDX-License-Identifier: GPL-2.0 */
/* The responder of RFC 9508. */
#ifndef XECHO_ICN_ECHO_H
#define XECHO_ICN_ECHO_H

#include "icn/daemon/request.h"

/* Answers or refuses the echo request @r, or returns false: it is to go on. */
bool echo_answer(const struct request *r, int64_t now);

#endif
