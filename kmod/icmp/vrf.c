// SPDX-License-Identifier: GPL-2.0
/*
 * A packet that is sent into a VRF's device, for an address of this host, is
 * looped back and received anew. By the input hook the kernel has forgotten
 * where it was before, and names the link that holds its IPv6 destination as
 * its link of arrival. A local sender, an MPLS label and a route leaked from
 * another VRF then look alike, though only the first two belong to the VRF.
 *
 * So two hooks leave a tag on the skb. At the device's egress, where the three
 * still differ, a request of the first two kinds is tagged as direct. Before
 * routing, whatever was looped back without that tag is tagged as unknown. So a
 * missing hook or a lost tag can leave a request unanswered, but cannot get a
 * leaked one answered.
 *
 * The tag is in tc_index. Unlike the control block, that outlasts the loop and
 * reassembly; unlike the mark, it means nothing to netfilter or to routing. A
 * tc filter on the VRF's device does overwrite it, so the requests that such a
 * filter matches go unanswered.
 */
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/dst_metadata.h>
#include <net/sock.h>

#include "core/gfp.h"

#include "peek.h"
#include "vrf.h"

/* The GRED qdisc reads the lowest four bits, so those stay 0. */
enum {
	TAG_NONE = 0,
	TAG_DIRECT = 0xec00,
	TAG_UNKNOWN = 0xec10,
};

struct vrf_device {
	struct nf_hook_ops egress;
	struct rcu_head rcu;
};

#ifdef CONFIG_NET_SCHED
static u16 get_tag(const struct sk_buff *skb)
{
	return skb->tc_index;
}

static void set_tag(struct sk_buff *skb, u16 tag)
{
	skb->tc_index = tag;
}
#else
static u16 get_tag(const struct sk_buff *skb)
{
	return TAG_UNKNOWN;
}

static void set_tag(struct sk_buff *skb, u16 tag)
{
}
#endif

static void clear_tag(struct sk_buff *skb)
{
	if (get_tag(skb) == TAG_DIRECT || get_tag(skb) == TAG_UNKNOWN)
		set_tag(skb, TAG_NONE);
}

static unsigned int at_egress(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *hook)
{
	/* A packet that is forwarded has no socket, or another namespace's. */
	bool local = skb->sk && !skb->skb_iif &&
		     net_eq(sock_net(skb->sk), hook->net);
	/* MPLS attaches no dst to a packet that it forwards. */
	bool labelled = !skb_valid_dst(skb);

	if ((local || labelled) && probe_peek_frame(skb))
		set_tag(skb, TAG_DIRECT);
	else
		clear_tag(skb);
	return NF_ACCEPT;
}

static unsigned int before_routing(void *priv, struct sk_buff *skb,
				   const struct nf_hook_state *hook)
{
	/* A packet that a link has received may bear a tag from an earlier hop. */
	if (!netif_is_l3_master(hook->in))
		clear_tag(skb);
	else if (skb->pkt_type == PACKET_LOOPBACK && get_tag(skb) != TAG_DIRECT)
		set_tag(skb, TAG_UNKNOWN);
	return NF_ACCEPT;
}

/* First, so that each fragment is tagged before connection tracking has it. */
static const struct nf_hook_ops routing_hooks[] = {
	{
		.hook = before_routing,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP_PRI_FIRST,
	},
	{
		.hook = before_routing,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP6_PRI_FIRST,
	},
};

enum probe_entry probe_vrf_entry(const struct probe_vrfs *vrfs,
				 const struct sk_buff *skb)
{
	if (!READ_ONCE(vrfs->watched) || get_tag(skb) == TAG_UNKNOWN)
		return PROBE_ENTRY_UNKNOWN;
	return get_tag(skb) == TAG_DIRECT ? PROBE_ENTRY_DIRECT :
					    PROBE_ENTRY_RECEIVED;
}

void probe_vrfs_init(struct probe_vrfs *vrfs)
{
	xa_init_flags(&vrfs->devices, XA_FLAGS_ACCOUNT);
}

/* The PRE_ROUTING hooks are registered only while the namespace has a VRF. */
static int review_routing_hooks(struct probe_vrfs *vrfs, struct net *net)
{
	bool wanted = !xa_empty(&vrfs->devices);
	int err;

	if (wanted == vrfs->watched)
		return 0;
	if (!wanted) {
		WRITE_ONCE(vrfs->watched, false);
		nf_unregister_net_hooks(net, routing_hooks,
					ARRAY_SIZE(routing_hooks));
		return 0;
	}
	err = nf_register_net_hooks(net, routing_hooks,
				    ARRAY_SIZE(routing_hooks));
	WRITE_ONCE(vrfs->watched, !err);
	return err;
}

static int hook_egress(struct probe_vrfs *vrfs, struct net_device *dev)
{
	struct vrf_device *vrf = kzalloc(sizeof(*vrf), XECHO_GFP);
	int err;

	if (!vrf)
		return -ENOMEM;
	vrf->egress = (struct nf_hook_ops){
		.hook = at_egress,
		.dev = dev,
		.pf = NFPROTO_NETDEV,
		.hooknum = NF_NETDEV_EGRESS,
		.priority = INT_MAX,
	};
	err = xa_insert(&vrfs->devices, dev->ifindex, vrf, XECHO_GFP);
	if (!err && IS_ENABLED(CONFIG_NETFILTER_EGRESS))
		err = nf_register_net_hook(dev_net(dev), &vrf->egress);
	if (err) {
		xa_erase(&vrfs->devices, dev->ifindex);
		kfree(vrf);
	}
	return err;
}

int probe_vrfs_add(struct probe_vrfs *vrfs, struct net_device *dev)
{
	int err = 0;

	WRITE_ONCE(vrfs->present, true);
	if (!xa_load(&vrfs->devices, dev->ifindex))
		err = hook_egress(vrfs, dev);
	return err ?: review_routing_hooks(vrfs, dev_net(dev));
}

static void unhook_egress(struct probe_vrfs *vrfs, struct net_device *dev)
{
	struct vrf_device *vrf = xa_load(&vrfs->devices, dev->ifindex);

	/* NETDEV_UNREGISTER is repeated, and by then the index may be reused. */
	if (!vrf || vrf->egress.dev != dev)
		return;
	xa_erase(&vrfs->devices, dev->ifindex);
	if (IS_ENABLED(CONFIG_NETFILTER_EGRESS))
		nf_unregister_net_hook(dev_net(dev), &vrf->egress);
	kfree_rcu(vrf, rcu);
	if (xa_empty(&vrfs->devices))
		review_routing_hooks(vrfs, dev_net(dev));
}

/* @dev has left its namespace's list of devices already. */
void probe_vrfs_remove(struct probe_vrfs *vrfs, struct net_device *dev)
{
	struct net_device *other;

	unhook_egress(vrfs, dev);
	if (!xa_empty(&vrfs->devices))
		return;
	for_each_netdev(dev_net(dev), other)
		if (netif_is_l3_master(other))
			return;
	WRITE_ONCE(vrfs->present, false);
}

void probe_vrfs_clear(struct probe_vrfs *vrfs)
{
	struct vrf_device *vrf;
	unsigned long index;

	xa_for_each(&vrfs->devices, index, vrf)
		unhook_egress(vrfs, vrf->egress.dev);
	xa_destroy(&vrfs->devices);
}
