// SPDX-License-Identifier: GPL-2.0
#include <linux/err.h>
#include <linux/slab.h>

#include "transaction.h"

/*
 * Ends the socket's earlier transaction, if it has one. Returns ERR_PTR(-EBUSY)
 * if XECHO_MAX_TRANSACTIONS are open already.
 */
struct xecho_transaction *
xecho_transaction_begin(struct xecho_transactions *all, u32 portid)
{
	struct xecho_transaction *txn;
	unsigned int open = 0;

	xecho_transaction_end(xecho_transaction_find(all, portid));
	list_for_each_entry(txn, &all->open, list)
		if (++open == XECHO_MAX_TRANSACTIONS)
			return ERR_PTR(-EBUSY);

	txn = kzalloc(sizeof(*txn), XECHO_GFP);
	if (!txn)
		return ERR_PTR(-ENOMEM);
	txn->portid = portid;
	txn->id = ++all->last_id;
	list_add(&txn->list, &all->open);
	return txn;
}

struct xecho_transaction *xecho_transaction_find(struct xecho_transactions *all,
						 u32 portid)
{
	struct xecho_transaction *txn;

	list_for_each_entry(txn, &all->open, list)
		if (txn->portid == portid)
			return txn;
	return NULL;
}

void xecho_transaction_end(struct xecho_transaction *txn)
{
	if (!txn)
		return;
	list_del(&txn->list);
	xecho_draft_clear(&txn->draft);
	kfree(txn);
}

/*
 * Ends all transactions. Netlink can no longer reach the namespace, so this
 * needs no mutex.
 */
void xecho_transactions_drop(struct xecho_transactions *all)
{
	struct xecho_transaction *txn, *next;

	list_for_each_entry_safe(txn, next, &all->open, list)
		xecho_transaction_end(txn);
}
