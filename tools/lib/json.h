/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Building and printing json-c objects (link with -ljson-c). Every function
 * does nothing when @obj is NULL, so that callers need not ask whether JSON is
 * wanted. If @obj is an array, @key is NULL and the value is appended.
 */
#ifndef XECHO_LIB_JSON_H
#define XECHO_LIB_JSON_H

#include <stdio.h>
#include "lib/util.h"

struct json_object;

/* Invalid UTF-8 becomes U+FFFD. A NULL @text adds nothing. */
void json_add_text(struct json_object *obj, const char *key, const char *text);
void json_add_textn(struct json_object *obj, const char *key, const void *text,
		    size_t len);
void json_add_int(struct json_object *obj, const char *key, int64_t value);
void json_add_uint(struct json_object *obj, const char *key, uint64_t value);
void json_add_bool(struct json_object *obj, const char *key, bool value);
/* With three decimals. */
void json_add_real(struct json_object *obj, const char *key, double value);
/* Nanoseconds, written as milliseconds; by convention @key ends in _ms. */
void json_add_ms(struct json_object *obj, const char *key, int64_t duration);
/* These return the new, empty member. */
struct json_object *json_add_object(struct json_object *obj, const char *key);
struct json_object *json_add_array(struct json_object *obj, const char *key);

/* Writes one line that is safe on a terminal too, and frees @obj. */
void json_print(FILE *out, struct json_object *obj);

#endif
