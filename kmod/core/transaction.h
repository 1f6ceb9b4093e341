/* SPDX-License-Identifier: GPL-2.0 */
/* An "xechoctl apply" in progress: a draft owned by one netlink socket. */
#ifndef _XECHO_TRANSACTION_H
#define _XECHO_TRANSACTION_H

#include "draft.h"

#define XECHO_MAX_TRANSACTIONS 16

struct xecho_transaction {
	struct list_head list;
	struct xecho_draft draft;
	u32 portid;
	u32 id;
	/* The additions and deletions that it has taken. */
	u32 requests;
};

/* The open transactions of one namespace. */
struct xecho_transactions {
	struct list_head open;
	u32 last_id;
};

/* These need the namespace's mutex. */
struct xecho_transaction *
xecho_transaction_begin(struct xecho_transactions *all, u32 portid);
struct xecho_transaction *xecho_transaction_find(struct xecho_transactions *all,
						 u32 portid);
void xecho_transaction_end(struct xecho_transaction *txn);

void xecho_transactions_drop(struct xecho_transactions *all);

#endif /* _XECHO_TRANSACTION_H */
