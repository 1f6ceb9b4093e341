/* SPDX-License-Identifier: GPL-2.0 */
/* Why a link, or one packet on it, failed. */
#ifndef XECHO_ILP_FAILURE_H
#define XECHO_ILP_FAILURE_H

#include "lib/util.h"

struct failure {
	struct error why; /* may quote the peer: escape it */
	const char *code; /* the Reject code for it, if the peer responded */
	bool server_error; /* its response had HTTP status 5xx */
	bool permanent; /* it takes a new token or certificate, not a retry */
	bool unsent; /* the peer cannot have acted on the packet */
	bool unreachable; /* none of the peer's addresses accepted */
};

#endif
