/* SPDX-License-Identifier: GPL-2.0 */
/* A network namespace: its state, and the protocols that run in it. */
#ifndef _XECHO_NET_H
#define _XECHO_NET_H

#include <linux/mutex.h>
#include <linux/workqueue.h>
#include <net/netns/generic.h>

#include "link.h"
#include "transaction.h"

/* Locks nest in this order: @mutex, RTNL, a state's lock. */
struct xecho_net {
	/* NULL until the first change of policy. Written under RTNL. */
	struct xecho_state __rcu *state;
	/* The state being built, which must hear of new addresses too. */
	struct xecho_state __rcu *next;
	struct net *net;

	/* Under RTNL. */
	struct list_head list;
	void *running[XECHO_PROTO_COUNT];
	/*
	 * Changes whenever a link is added, replaced or removed, so that a dump
	 * can tell that it was interrupted. It is never set to 0.
	 */
	u32 link_seq;
	struct delayed_work rebuild;

	/* Protects the fields below. */
	struct mutex mutex;
	/*
	 * The policy of @state, or NULL. It is set only after the old policy's
	 * hit counts have been carried over, so a dump never sees them
	 * incomplete.
	 */
	struct xecho_policy *policy;
	struct xecho_transactions transactions;
};

/*
 * A protocol module. It runs in the namespaces whose policy wants it, and
 * nowhere else. Every call is made under RTNL.
 */
struct xecho_protocol {
	enum xecho_proto id;
	/*
	 * Called before the policy that wants it takes effect, so the state
	 * may still be the old one or NULL. Returns what the other calls get
	 * as @data, or an ERR_PTR(), which fails the change of policy.
	 */
	void *(*start)(struct xecho_net *xn);
	/*
	 * Optional. The state was replaced (@dev is NULL), or something
	 * happened to @dev, whose link is up to date or gone.
	 */
	void (*changed)(void *data, struct net_device *dev);
	/* Optional. @dev is about to go down, and can still send. */
	void (*going_down)(void *data, struct net_device *dev);
	/* It must not return while packets still use @data. */
	void (*stop)(void *data);
};

int xecho_protocol_register(const struct xecho_protocol *protocol);
void xecho_protocol_unregister(const struct xecho_protocol *protocol);

extern unsigned int xecho_net_id;

static inline struct xecho_net *xecho_net(const struct net *net)
{
	return net_generic(net, xecho_net_id);
}

/*
 * Read the state only once for each packet, so that the packet sees either the
 * old policy or the new one, and never both.
 */
static inline const struct xecho_state *
xecho_net_state(const struct xecho_net *xn)
{
	return rcu_dereference_rtnl(xn->state);
}

bool xecho_protocol_loaded(enum xecho_proto id);
int xecho_net_commit(struct xecho_net *xn, struct xecho_policy *policy);
void xecho_net_changed(struct xecho_net *xn, struct net_device *dev);
void xecho_net_going_down(struct xecho_net *xn, struct net_device *dev);
void xecho_net_mend(struct xecho_net *xn, const struct xecho_state *state);
void xecho_net_drop_states(void);
int xecho_net_init(void);
void xecho_net_exit(void);

#endif /* _XECHO_NET_H */
