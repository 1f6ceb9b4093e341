/* SPDX-License-Identifier: GPL-2.0 */
/* One line of policy: as words, as JSON and as netlink attributes. */
#ifndef XECHOCTL_LINE_H
#define XECHOCTL_LINE_H

#include <linux/xecho.h>
#include <net/if.h>
#include <stdio.h>
#include "lib/words.h"
#include "xechoctl/setting.h"

struct json_object;
struct nlattr;
struct nlmsghdr;

/* The bit of an attribute in a line's @has. */
#define HAS(name) (1U << XECHO_A_LINE_##name)

#define KINDS_PROBE                                                \
	(XECHO_KIND_NAME | XECHO_KIND_INDEX | XECHO_KIND_ADDRESS | \
	 XECHO_KIND_NEIGHBOR)
#define KINDS_ALL (KINDS_PROBE | XECHO_KIND_CLNP)

/*
 * A policy line, with a member for each netlink attribute. Unused bytes are
 * zero, so memcmp() can compare keys and values. struct nsap is used for any
 * string of octets, IP and MAC addresses included.
 */
struct line {
	bool deleting;
	uint32_t has;
	struct line_key {
		uint32_t type, family, prefix_len;
		struct nsap prefix, net;
		/* With room for the "*" of a pattern. */
		char dev[IFNAMSIZ + 1];
	} key;
	struct line_value {
		uint32_t enabled, rate_total, rate_per_source, kinds;
		uint32_t request_selector, reply_selector, discard;
		struct nsap via, lladdr;
		struct settings link;
	} value;
};

/* line.c */
struct line_field {
	enum {
		FIELD_FLAG,
		FIELD_U8,
		FIELD_U32,
		FIELD_TEXT,
		FIELD_OCTETS
	} form;
	size_t offset, size;
};

/* By attribute number. */
extern const struct line_field line_fields[XECHO_A_LINE_MAX + 1];

/* In the order of the kinds' bits, then NULL. */
extern const char *const kind_keywords[];

void *line_member(const struct line *line, int attribute);
bool line_gives(const struct line *line, const struct setting *setting);
/* Which of the attributes that @line has are not part of its key. */
uint32_t line_values(const struct line *line);
bool line_equal(const struct line *a, const struct line *b);
/* The line's LINK, or "*" if it has none. */
const char *line_dev(const struct line *line);
bool dev_is_pattern(const char *dev);
/* Whether the LINK of this type of line may be a pattern. */
bool line_takes_pattern(const struct line *line);
/* The protocols that it switches on, a bit for each enum xecho_proto. */
unsigned int line_switches_on(const struct line *line);

/* line_parse.c: refuses every line that the kernel would call invalid. */
int line_parse(struct words *w, struct line *line);
int words_clnp_address(struct words *w, struct nsap *nsap);

/* line_print.c: what these write, line_parse() reads back the same. */
void line_print(FILE *out, const struct line *line);
void line_json(struct json_object *obj, const struct line *line);
/* The PREFIX of an allow or route line. */
char *line_prefix(char out[ADDR_TEXT_SIZE], const struct line *line);

/* line_netlink.c */
void line_put(struct nlmsghdr *msg, const struct line *line);
/* Returns false for a line that only a later release could show in full. */
bool line_get(const struct nlattr *nest, struct line *line);

#endif
