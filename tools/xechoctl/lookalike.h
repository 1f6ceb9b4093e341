/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linux allows nearly any character in a link's name, so a list or another
 * tool's pattern is a valid LINK. It then matches no link and restricts nothing.
 */
#ifndef XECHOCTL_LOOKALIKE_H
#define XECHOCTL_LOOKALIKE_H

#include "xechoctl/line.h"

/*
 * Whether the LINK of @line seems to be meant as something other than a name,
 * such as a list. If so, @advice says what it looks like and what to write.
 */
bool lookalike(const struct line *line, struct error *advice);

#endif
