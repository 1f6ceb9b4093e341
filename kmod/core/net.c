// SPDX-License-Identifier: GPL-2.0
#include <net/net_namespace.h>

#include "net.h"
#include "state_build.h"

#define REBUILD_RETRY HZ

unsigned int xecho_net_id __read_mostly;
EXPORT_SYMBOL_GPL(xecho_net_id);

/*
 * The namespaces that have a state, under RTNL. The kernel's own list will not
 * do, because a dying namespace leaves it while its protocols still run.
 */
static LIST_HEAD(nets_with_state);
static const struct xecho_protocol *protocols[XECHO_PROTO_COUNT];

bool xecho_protocol_loaded(enum xecho_proto id)
{
	return READ_ONCE(protocols[id]);
}

static bool should_start(const struct xecho_net *xn, enum xecho_proto id,
			 const struct xecho_state *state)
{
	return protocols[id] && !xn->running[id] && state->policy->wanted[id];
}

static int start(struct xecho_net *xn, enum xecho_proto id,
		 const struct xecho_state *state)
{
	void *data;

	if (!should_start(xn, id, state))
		return 0;
	data = protocols[id]->start(xn);
	if (IS_ERR(data))
		return PTR_ERR(data);
	xn->running[id] = data;
	return 0;
}

static void stop(struct xecho_net *xn, enum xecho_proto id)
{
	if (xn->running[id])
		protocols[id]->stop(xn->running[id]);
	xn->running[id] = NULL;
}

static void stop_unwanted(struct xecho_net *xn)
{
	const struct xecho_state *state = rtnl_dereference(xn->state);
	int id;

	for (id = 0; id < XECHO_PROTO_COUNT; id++)
		if (!state || !state->policy->wanted[id])
			stop(xn, id);
}

static void tell(struct xecho_net *xn, enum xecho_proto id,
		 struct net_device *dev)
{
	if (xn->running[id] && protocols[id]->changed)
		protocols[id]->changed(xn->running[id], dev);
}

/*
 * Schedules a rebuild if @state needs one. It does not sleep, so it may be
 * called wherever @state may be read.
 */
void xecho_net_mend(struct xecho_net *xn, const struct xecho_state *state)
{
	if (xecho_state_needs_rebuild(state))
		schedule_delayed_work(&xn->rebuild, 0);
}

void xecho_net_changed(struct xecho_net *xn, struct net_device *dev)
{
	int id;

	for (id = 0; id < XECHO_PROTO_COUNT; id++)
		tell(xn, id, dev);
	xecho_net_mend(xn, rtnl_dereference(xn->state));
}

void xecho_net_going_down(struct xecho_net *xn, struct net_device *dev)
{
	int id;

	for (id = 0; id < XECHO_PROTO_COUNT; id++)
		if (xn->running[id] && protocols[id]->going_down)
			protocols[id]->going_down(xn->running[id], dev);
}

/* Everything that can fail comes before the swap. */
static int install(struct xecho_net *xn, struct xecho_policy *policy)
{
	struct xecho_state *old = rtnl_dereference(xn->state);
	struct xecho_state *state;
	int id, err;

	state = xecho_state_alloc(xn->net, policy, old);
	if (!state)
		return -ENOMEM;
	rcu_assign_pointer(xn->next, state);
	err = xecho_state_fill(state, old);
	for (id = 0; id < XECHO_PROTO_COUNT && !err; id++)
		err = start(xn, id, state);
	if (!err) {
		rcu_assign_pointer(xn->state, state);
		xn->link_seq = xn->link_seq + 1 ?: 1;
	}
	/* Ordered after the swap: see on_address(). */
	smp_wmb();
	RCU_INIT_POINTER(xn->next, NULL);
	stop_unwanted(xn);

	/*
	 * One state is about to be freed: the old one, or the new one after an
	 * error. The notifiers no longer remove devices from it, so we wait for
	 * its readers while RTNL keeps those devices registered.
	 */
	synchronize_net();
	if (err) {
		xecho_state_free(state, old);
		return err;
	}
	if (old)
		xecho_state_free(old, state);
	else
		list_add(&xn->list, &nets_with_state);
	xecho_net_changed(xn, NULL);
	return 0;
}

/* Puts @policy in force, or changes nothing. */
int xecho_net_commit(struct xecho_net *xn, struct xecho_policy *policy)
{
	int err;

	lockdep_assert_held(&xn->mutex);
	policy->generation = xn->policy ? xn->policy->generation + 1 : 1;
	rtnl_lock();
	err = install(xn, policy);
	rtnl_unlock();
	if (err)
		return err;
	if (xn->policy)
		xecho_policy_carry_hits(policy, xn->policy);
	xecho_policy_put(xn->policy);
	xn->policy = xecho_policy_get(policy);
	return 0;
}

static bool needs_rebuild(const struct xecho_net *xn,
			  const struct xecho_state *state)
{
	int id;

	for (id = 0; id < XECHO_PROTO_COUNT; id++)
		if (should_start(xn, id, state))
			return true;
	return xecho_state_needs_rebuild(state);
}

static void rebuild(struct work_struct *work)
{
	struct xecho_net *xn = container_of(work, struct xecho_net,
					    rebuild.work);
	struct xecho_state *state;

	rtnl_lock();
	state = rtnl_dereference(xn->state);
	if (state && needs_rebuild(xn, state)) {
		/*
		 * install() may free @state, and drop its reference to the
		 * cgroup that is being charged. That is safe, because the new
		 * state has taken a reference by then.
		 */
		struct mem_cgroup *outer = xecho_charge_begin(state);

		if (install(xn, state->policy))
			schedule_delayed_work(&xn->rebuild, REBUILD_RETRY);
		xecho_charge_end(outer);
	}
	rtnl_unlock();
}

static void withdraw(enum xecho_proto id)
{
	struct xecho_net *xn;

	list_for_each_entry(xn, &nets_with_state, list)
		stop(xn, id);
	WRITE_ONCE(protocols[id], NULL);
}

int xecho_protocol_register(const struct xecho_protocol *protocol)
{
	enum xecho_proto id = protocol->id;
	struct xecho_net *xn;
	int err = 0;

	rtnl_lock();
	if (protocols[id]) {
		rtnl_unlock();
		return -EEXIST;
	}
	WRITE_ONCE(protocols[id], protocol);
	list_for_each_entry(xn, &nets_with_state, list) {
		const struct xecho_state *state = rtnl_dereference(xn->state);
		struct mem_cgroup *outer = xecho_charge_begin(state);

		err = start(xn, id, state);
		tell(xn, id, NULL);
		xecho_charge_end(outer);
		/*
		 * This may be one user's cgroup at its memory limit. That must
		 * not keep the module from loading for everyone, so the
		 * namespace tries again later.
		 */
		if (err && state->payer) {
			schedule_delayed_work(&xn->rebuild, REBUILD_RETRY);
			err = 0;
		}
		if (err)
			break;
	}
	if (err)
		withdraw(id);
	rtnl_unlock();
	return err;
}
EXPORT_SYMBOL_GPL(xecho_protocol_register);

void xecho_protocol_unregister(const struct xecho_protocol *protocol)
{
	rtnl_lock();
	withdraw(protocol->id);
	rtnl_unlock();
}
EXPORT_SYMBOL_GPL(xecho_protocol_unregister);

static int __net_init pernet_init(struct net *net)
{
	struct xecho_net *xn = xecho_net(net);

	xn->net = net;
	mutex_init(&xn->mutex);
	INIT_LIST_HEAD(&xn->transactions.open);
	INIT_DELAYED_WORK(&xn->rebuild, rebuild);
	return 0;
}

static void drop_state(struct xecho_net *xn)
{
	struct xecho_state *state;

	state = rcu_replace_pointer(xn->state, NULL, lockdep_rtnl_is_held());
	if (!state)
		return;
	list_del(&xn->list);
	stop_unwanted(xn);
	synchronize_net();
	xecho_state_free(state, NULL);
}

void xecho_net_drop_states(void)
{
	struct xecho_net *xn, *next;

	rtnl_lock();
	list_for_each_entry_safe(xn, next, &nets_with_state, list)
		drop_state(xn);
	rtnl_unlock();
}

/*
 * pre_exit runs before the namespace's devices are unregistered and before the
 * protocol modules' exit handlers, so the protocols can still stop cleanly.
 */
static void __net_exit pernet_pre_exit(struct net *net)
{
	struct xecho_net *xn = xecho_net(net);

	if (!xn->policy)
		return;
	rtnl_lock();
	drop_state(xn);
	rtnl_unlock();
}

static void __net_exit pernet_exit(struct net *net)
{
	struct xecho_net *xn = xecho_net(net);

	cancel_delayed_work_sync(&xn->rebuild);
	xecho_transactions_drop(&xn->transactions);
	xecho_policy_put(xn->policy);
	mutex_destroy(&xn->mutex);
}

static struct pernet_operations pernet_ops = {
	.init = pernet_init,
	.pre_exit = pernet_pre_exit,
	.exit = pernet_exit,
	.id = &xecho_net_id,
	.size = sizeof(struct xecho_net),
};

int __init xecho_net_init(void)
{
	return register_pernet_subsys(&pernet_ops);
}

void xecho_net_exit(void)
{
	unregister_pernet_subsys(&pernet_ops);
}
