/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Replacing the policy, many lines to a system call. These die of any error,
 * which closes the socket, so that the kernel drops the transaction.
 */
#ifndef XECHOCTL_TRANSACTION_H
#define XECHOCTL_TRANSACTION_H

#include "xechoctl/xechoctl.h"

/* In bytes; enough for about 200 lines. */
#define BATCH_SIZE 16384

struct transaction {
	struct netlink *nl;
	const char *file;
	uint32_t id, requests;
	size_t used;
	char batch[BATCH_SIZE];
};

/* @file is for messages. */
void transaction_begin(struct transaction *t, struct netlink *nl,
		       const char *file);
/* @number is the line's number in the file, and must not be 0. */
void transaction_add(struct transaction *t, const struct line *line,
		     unsigned int number);
/* Sends the lines that are still in the batch; dies if one is refused. */
void transaction_send(struct transaction *t);
void transaction_commit(struct transaction *t);

#endif
