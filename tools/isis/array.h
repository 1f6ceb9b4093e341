/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Growing arrays. Running out of memory ends the daemon, which holds nothing
 * that it cannot read from isisd again.
 */
#ifndef ISIS_ARRAY_H
#define ISIS_ARRAY_H

#include <stdlib.h>
#include <string.h>
#include "lib/util.h"

#define ARRAY_OF(type)        \
	struct {              \
		type *at;     \
		size_t count; \
	}

/* Appends an element, and gives its address for the caller to fill. */
#define array_add(a)                                             \
	((a)->at = xgrow((a)->at, (a)->count, sizeof(*(a)->at)), \
	 &(a)->at[(a)->count++])

#define array_for_each(item, a)                  \
	for (typeof(*(a)->at) *(item) = (a)->at; \
	     (a)->count && (size_t)((item) - (a)->at) < (a)->count; (item)++)

#define array_sort(a, compare)                                                 \
	do {                                                                   \
		if ((a)->count)                                                \
			qsort((a)->at, (a)->count, sizeof(*(a)->at), compare); \
	} while (0)

/* For elements that have no padding and no pointers. */
#define array_equal(a, b)            \
	((a)->count == (b)->count && \
	 (!(a)->count ||             \
	  !memcmp((a)->at, (b)->at, (a)->count * sizeof(*(a)->at))))

#define array_clear(a) (free((a)->at), (a)->at = NULL, (a)->count = 0)

/* -1, 0 or 1, for sorting by numbers. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
