// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include "lib/options.h"
#include "xechoctl.h"

void end_of_command(struct words *w)
{
	if (words_end(w))
		usage_error("%s", w->err->text);
}

struct json_object *output_object(void)
{
	struct json_object *obj = json_object_new_object();

	if (!obj)
		die("out of memory");
	return obj;
}

void output_flush(void)
{
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %m");
}
