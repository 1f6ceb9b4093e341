/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the commands of xechoctl share. In this folder, "LINK" is what a policy
 * line gives to choose links: a name, a prefix followed by "*", or "*" alone. A
 * "port" is a link that is enslaved to a bridge or a bond.
 */
#ifndef XECHOCTL_H
#define XECHOCTL_H

#include "lib/netlink.h"
#include "xechoctl/line.h"

/* The exit codes of "check", which are those that eping would give. */
#define EXIT_SILENT 1
#define EXIT_NOT_FOUND 4
/* The exit code of "diff" if there are differences, as for diff(1). */
#define EXIT_DIFFERENT 1

#define PROTOCOLS (XECHO_PROTO_CLNP + 1)

struct table;

struct ctl {
	/* The options. */
	bool json, check, strict, prometheus;
	const char *netns;
	/* The family "xecho", after kernel_open(). */
	struct netlink nl;
};

/*
 * A command gets the words after its name and returns the exit code. It dies
 * of a local error; main() checks that the output was written.
 */
int cmd_apply(struct ctl *ctl, struct words *w);
int cmd_check(struct ctl *ctl, struct words *w);
int cmd_clnp_show(struct ctl *ctl, struct words *w);
int cmd_diff(struct ctl *ctl, struct words *w);
int cmd_flush(struct ctl *ctl, struct words *w);
int cmd_line(struct ctl *ctl, struct words *w);
int cmd_monitor(struct ctl *ctl, struct words *w);
int cmd_save(struct ctl *ctl, struct words *w);
int cmd_show(struct ctl *ctl, struct words *w);
int cmd_stats(struct ctl *ctl, struct words *w);
int cmd_xdp(struct ctl *ctl, struct words *w);

/* output.c */
/* Dies of a usage error if a word is left. */
void end_of_command(struct words *w);
/* A new object for json_print(). */
struct json_object *output_object(void);
/* Writes @word quoted as in a policy line, padded to @width, and a space. */
void output_column(const char *word, int width);
const char *on_off(bool on);
/* Dies if anything could not be written. */
void output_flush(void);

/* memory.c: these die when memory runs out. */
struct table *must_table(size_t value_size);
/* The value for @key, which is added, as zeros, if it is not there. */
void *must_get(struct table *table, const void *key, size_t len);

/* kernel.c: these die of any error. A set of protocols has a bit for each. */
extern const struct protocol_name {
	const char *name, *module;
} protocol_names[PROTOCOLS];

/*
 * Puts in @out the message that the modules of @protocols, and xecho itself if
 * @core, are not loaded.
 */
void kernel_missing(struct error *out, bool core, unsigned int protocols);
/* If xecho is missing, the message also names the modules of @protocols. */
void kernel_open(struct netlink *nl, unsigned int protocols);
/* Dies with a message unless @ret, the result of a request on @nl, is 0. */
void kernel_must(const struct netlink *nl, int ret);
void kernel_line(const struct nlattr *nest, struct line *line);
/* Starts the request that adds or deletes @line. */
struct nlmsghdr *kernel_begin_line(struct netlink *nl, const struct line *line);

#endif
