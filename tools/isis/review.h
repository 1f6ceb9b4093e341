/* SPDX-License-Identifier: GPL-2.0 */
/* Where the kernel's policy does not fit isisd's configuration. */
#ifndef ISIS_REVIEW_H
#define ISIS_REVIEW_H

#include "isis/isisd.h"
#include "isis/policy.h"
#include "isis/warnings.h"

void review_policy(const struct policy *policy, const struct isisd *isisd,
		   warning_array *warnings);

#endif
