// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>
#include "lib/escape.h"
#include "lib/json.h"

#define UTF8_REPLACEMENT "\xef\xbf\xbd"

static struct json_object *add(struct json_object *obj, const char *key,
			       struct json_object *value)
{
	if (!value || (key ? json_object_object_add(obj, key, value) :
			     json_object_array_add(obj, value)))
		die("out of memory");
	return value;
}

void json_add_textn(struct json_object *obj, const char *key, const void *text,
		    size_t len)
{
	char *valid, *end;
	uint32_t code;

	if (!obj || !text)
		return;
	end = valid = xcalloc(len + 1, sizeof(UTF8_REPLACEMENT));
	for (size_t at = 0, n; at < len; at += n ?: 1) {
		const char *p = (const char *)text + at;

		n = utf8_decode(p, len - at, &code);
		end = n ? mempcpy(end, p, n) : stpcpy(end, UTF8_REPLACEMENT);
	}
	add(obj, key, json_object_new_string_len(valid, end - valid));
	free(valid);
}

void json_add_text(struct json_object *obj, const char *key, const char *text)
{
	if (obj && text)
		json_add_textn(obj, key, text, strlen(text));
}

void json_add_int(struct json_object *obj, const char *key, int64_t value)
{
	if (obj)
		add(obj, key, json_object_new_int64(value));
}

void json_add_uint(struct json_object *obj, const char *key, uint64_t value)
{
	if (obj)
		add(obj, key, json_object_new_uint64(value));
}

void json_add_bool(struct json_object *obj, const char *key, bool value)
{
	if (obj)
		add(obj, key, json_object_new_boolean(value));
}

void json_add_real(struct json_object *obj, const char *key, double value)
{
	char *text;

	/* JSON has no way to write infinity or NaN. */
	if (!obj || !__builtin_isfinite(value))
		return;
	text = xasprintf("%.3f", value);
	add(obj, key, json_object_new_double_s(value, text));
	free(text);
}

void json_add_ms(struct json_object *obj, const char *key, int64_t duration)
{
	json_add_real(obj, key, (double)duration / MSEC);
}

struct json_object *json_add_object(struct json_object *obj, const char *key)
{
	return obj ? add(obj, key, json_object_new_object()) : NULL;
}

struct json_object *json_add_array(struct json_object *obj, const char *key)
{
	return obj ? add(obj, key, json_object_new_array()) : NULL;
}

void json_print(FILE *out, struct json_object *obj)
{
	const char *text;
	uint32_t code;
	size_t len;

	if (!obj)
		return;
	text = json_object_to_json_string_length(obj,
						 JSON_C_TO_STRING_NOSLASHESCAPE,
						 &len);
	if (!text)
		die("out of memory");
	/* json-c escapes only the controls that JSON forbids. */
	for (size_t at = 0, n; at < len; at += n ?: 1) {
		n = utf8_decode(text + at, len - at, &code);
		if (!n || unicode_is_control(code))
			fprintf(out, "\\u%04x", n ? code : 0xfffd);
		else
			fwrite_unlocked(text + at, 1, n, out);
	}
	fputc('\n', out);
	json_object_put(obj);
}
