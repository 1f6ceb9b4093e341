/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the paths that the topology leaves in doubt. */
#ifndef ISIS_SEARCH_H
#define ISIS_SEARCH_H

#include "isis/tree.h"

/*
 * Runs Dijkstra's search outwards from every path that @tree has so far, by
 * isisd's rules. It changes only the paths that are in doubt.
 */
void search_doubtful_paths(struct tree *tree);

#endif
