/* SPDX-License-Identifier: GPL-2.0 */
/* The routers' names and NETs, in the lines that lib/isis_names.h describes. */
#ifndef ISIS_NAMES_H
#define ISIS_NAMES_H

#include <stdio.h>
#include "isis/isisd.h"

void names_print(FILE *out, const struct isisd *isisd);

#endif
