/* SPDX-License-Identifier: GPL-2.0 */
/* A redirect is shown and never followed, since the token would go with it. */
#ifndef XECHO_ILP_REDIRECT_H
#define XECHO_ILP_REDIRECT_H

#include "interledger/link/link_config.h"

/* Says where a response of status 3xx points, without any token. */
void redirect_explain(const struct link_config *config, int status,
		      struct span location, struct error *why);

#endif
