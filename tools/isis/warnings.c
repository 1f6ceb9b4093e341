// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "isis/warnings.h"
#include "lib/log.h"

static bool contains(const warning_array *warnings, const char *text)
{
	array_for_each(warning, warnings)
		if (!strcmp(*warning, text))
			return true;
	return false;
}

void warnings_add(warning_array *warnings, const char *fmt, ...)
{
	struct error fault;
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(fault.text, sizeof(fault.text), fmt, ap);
	va_end(ap);
	if (warnings->count < WARNINGS_MAX && !contains(warnings, fault.text))
		*array_add(warnings) = xasprintf("%s", fault.text);
}

void warnings_report(warning_array *standing, warning_array *found)
{
	array_for_each(warning, found)
		if (!contains(standing, *warning))
			log_warning("%s", *warning);
	warnings_free(standing);
	*standing = *found;
	*found = (warning_array){};
}

void warnings_report_one(warning_array *standing, const char *text)
{
	warning_array found = {};

	if (text)
		warnings_add(&found, "%s", text);
	warnings_report(standing, &found);
}

void warnings_free(warning_array *warnings)
{
	array_for_each(warning, warnings)
		free(*warning);
	array_clear(warnings);
}
