/* SPDX-License-Identifier: GPL-2.0 */
/* Faults that last. Each is logged when it begins, and not again while it lasts. */
#ifndef ISIS_WARNINGS_H
#define ISIS_WARNINGS_H

#include "isis/array.h"

#define WARNINGS_MAX 32

typedef ARRAY_OF(char *) warning_array;

/*
 * Warnings beyond WARNINGS_MAX are dropped, so they show only once earlier
 * faults are mended.
 */
void warnings_add(warning_array *warnings, const char *fmt, ...) PRINTF(2, 3);
/*
 * Logs each warning of @found that is not in @standing. Then @found replaces
 * @standing, and is left empty.
 */
void warnings_report(warning_array *standing, warning_array *found);
/* The same for a list of at most one; @text may be NULL. */
void warnings_report_one(warning_array *standing, const char *text);
void warnings_free(warning_array *warnings);

#endif
