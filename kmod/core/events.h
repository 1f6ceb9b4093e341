/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps each state in step with the kernel's devices and addresses. */
#ifndef _XECHO_EVENTS_H
#define _XECHO_EVENTS_H

int xecho_events_init(void);
void xecho_events_exit(void);

#endif /* _XECHO_EVENTS_H */
