/* SPDX-License-Identifier: GPL-2.0 */
/* Attaching our XDP program to a link, and finding it there. */
#ifndef XECHOCTL_XDP_LOADER_H
#define XECHOCTL_XDP_LOADER_H

#include "lib/util.h"

/* As many programs as libxdp puts on one link. */
#define LOADER_PROGRAMS_MAX 10
#define LOADER_NAME_SIZE 64

/* The XDP programs of one link. */
struct attachment {
	bool ours;
	/* They run in the driver, and not in the stack's generic XDP. */
	bool native;
	/* They run under libxdp's dispatcher, so that more can join. */
	bool shareable;
	unsigned int other_count;
	char others[LOADER_PROGRAMS_MAX][LOADER_NAME_SIZE];
};

/* Dies if this xechoctl was built without XDP. */
void loader_init(void);

/* These return 0, or -1 with the cause in @err. */
int loader_inspect(int ifindex, struct attachment *found, struct error *err);
/* @before is what loader_inspect() found. No other program is displaced. */
int loader_attach(int ifindex, const struct attachment *before,
		  struct error *err);
int loader_detach(int ifindex, struct error *err);

#endif
