// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdlib.h>
#include "lib/config.h"
#include "lib/options.h"
#include "xechoctl/xechoctl.h"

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

void output_column(const char *word, int width)
{
	char *text = NULL;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	if (out)
		config_write_word(out, word);
	if (!out || fclose(out))
		die("out of memory");
	/* The later bytes of a UTF-8 character take no room. */
	for (size_t i = 0; i < len; i++)
		width += (text[i] & 0xc0) == 0x80;
	printf("%-*s ", width, text);
	free(text);
}

const char *on_off(bool on)
{
	return on ? "on" : "off";
}

void output_flush(void)
{
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %m");
}
