/* SPDX-License-Identifier: GPL-2.0 */
/* Turning the topology's host names into routers and adjacencies. */
#ifndef ISIS_PATHS_H
#define ISIS_PATHS_H

#include "isis/labels.h"
#include "isis/tree.h"

/* Fills a new tree with the paths that isisd has chosen. */
void paths_read(struct tree *tree, const struct labels *labels);

#endif
