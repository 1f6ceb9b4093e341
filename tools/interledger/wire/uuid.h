/* SPDX-License-Identifier: GPL-2.0 */
/* The text of a UUID, which is the Request-Id of asynchronous ILP over HTTP. */
#ifndef XECHO_ILP_UUID_H
#define XECHO_ILP_UUID_H

#include <stdbool.h>
#include <stdint.h>

#define UUID_LEN 16
#define UUID_TEXT_SIZE 37

/* Marks random bytes as a version 4 UUID. */
void uuid_stamp(uint8_t id[UUID_LEN]);
bool uuid_parse(const char *text, uint8_t id[UUID_LEN]);
void uuid_format(char text[UUID_TEXT_SIZE], const uint8_t id[UUID_LEN]);

#endif
