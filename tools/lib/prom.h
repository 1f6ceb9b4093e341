/* SPDX-License-Identifier: GPL-2.0 */
/* The Prometheus text format. All samples of a metric follow its header. */
#ifndef XECHO_LIB_PROM_H
#define XECHO_LIB_PROM_H

#include <stdio.h>
#include "lib/util.h"

/* PROM_LABELS("link", name, "reason", why); a NULL value omits its label. */
#define PROM_LABELS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* @type is "gauge", or "counter" with a @name that ends in _total. */
void prom_header(FILE *out, const char *name, const char *type,
		 const char *help);

/* Writes ,NAME="VALUE" for a caller that puts a series together itself. */
void prom_label(FILE *out, const char *name, const char *value);

/* @labels may be NULL. Their values may hold any bytes. */
void prom_uint(FILE *out, const char *name, const char *const *labels,
	       uint64_t value);
void prom_real(FILE *out, const char *name, const char *const *labels,
	       double value);

#endif
