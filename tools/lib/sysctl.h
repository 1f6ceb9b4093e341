/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's settings that bear on what a tool tells its user. */
#ifndef XECHO_LIB_SYSCTL_H
#define XECHO_LIB_SYSCTL_H

#include <stdbool.h>

/* Whether Linux's own PROBE responder is on in this network namespace. */
bool linux_answers_probe(void);

#endif
