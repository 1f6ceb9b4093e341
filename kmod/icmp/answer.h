/* SPDX-License-Identifier: GPL-2.0 */
/* From an admitted request to its reply, for the stack and for XDP alike. */
#ifndef _XECHO_ICMP_ANSWER_H
#define _XECHO_ICMP_ANSWER_H

#include "core/request.h"

/*
 * Parses @message, looks its query up and turns it into the reply, in place. If
 * @sees_destination is false, the request was sent to an address of another
 * domain, and its query finds nothing. Needs RCU with BH off.
 */
void xecho_probe_answer(const struct xecho_request *req, u8 *message,
			size_t len, bool sees_destination);

#endif /* _XECHO_ICMP_ANSWER_H */
