// SPDX-License-Identifier: GPL-2.0
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <linux/jhash.h>
#include <net/addrconf.h>

#include "index.h"

static void key_add(struct xecho_state *state, struct xecho_link *link,
		    const void *owner, const struct xecho_prefix *value)
{
	struct xecho_key *key;

	key = kmalloc(sizeof(*key), GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN);
	if (!key) {
		WRITE_ONCE(state->incomplete, true);
		return;
	}
	key->value = *value;
	key->link = link;
	key->owner = owner;
	hlist_add_head(&key->of_link, &link->keys);
	hlist_add_head_rcu(&key->hash, xecho_index_bucket(state, link, value));
	WRITE_ONCE(state->key_count, state->key_count + 1);
}

static void key_unhash(struct xecho_state *state, struct xecho_key *key)
{
	hlist_del_rcu(&key->hash);
	WRITE_ONCE(state->key_count, state->key_count - 1);
}

/*
 * Makes @value the link's key for @owner, or removes that key if @value is
 * NULL.
 */
void xecho_index_set(struct xecho_state *state, struct xecho_link *link,
		     const void *owner, const struct xecho_prefix *value)
{
	struct xecho_key *old;

	lockdep_assert_held(&state->lock);
	hlist_for_each_entry(old, &link->keys, of_link)
		if (old->owner == owner)
			break;
	if (old && value && xecho_prefix_equal(&old->value, value))
		return;
	if (value)
		key_add(state, link, owner, value);
	if (old) {
		key_unhash(state, old);
		hlist_del(&old->of_link);
		kfree_rcu(old, rcu);
	}
	xecho_state_changed(state);
}

static bool mac_key(const struct net_device *dev, struct xecho_prefix *value)
{
	if (dev->type == ARPHRD_LOOPBACK ||
	    (dev->addr_len != ETH_ALEN && dev->addr_len != XECHO_EUI64_LEN))
		return false;
	xecho_prefix_set(value, dev->dev_addr, dev->addr_len * 8);
	return true;
}

static struct xecho_prefix description_value(const void *text, size_t len)
{
	return (struct xecho_prefix){ { (u64)jhash(text, len, 0) << 32, 0,
					XECHO_KEY_DESCRIPTION } };
}

static const struct xecho_prefix unknown_description = {
	{ 0, 0, XECHO_KEY_UNKNOWN_DESCRIPTION }
};

static bool description_key(const struct xecho_link *link,
			    struct xecho_prefix *value)
{
	const struct dev_ifalias *alias = rtnl_dereference(link->dev->ifalias);

	if (!(link->settings & XECHO_BY_DESCRIPTION))
		return false;
	if (!(link->dev->flags & IFF_UP)) {
		*value = unknown_description;
		return true;
	}
	if (alias)
		*value = description_value(alias->ifalias,
					   strlen(alias->ifalias));
	return alias;
}

void xecho_index_refresh_link(struct xecho_state *state,
			      struct xecho_link *link)
{
	struct net_device *dev = link->dev;
	struct xecho_prefix value;

	xecho_index_set(state, link, &dev->dev_addr,
			mac_key(dev, &value) ? &value : NULL);
	xecho_index_set(state, link, &dev->ifalias,
			description_key(link, &value) ? &value : NULL);
}

static void add_ipv4(struct xecho_state *state, struct xecho_link *link)
{
	struct in_device *in_dev = __in_dev_get_rcu(link->dev);
	const struct in_ifaddr *ifa;
	struct xecho_prefix value;

	if (!in_dev)
		return;
	in_dev_for_each_ifa_rcu(ifa, in_dev) {
		xecho_ipv4_prefix(&value, ifa->ifa_local);
		key_add(state, link, ifa, &value);
	}
}

static void add_ipv6(struct xecho_state *state, struct xecho_link *link)
{
	struct inet6_dev *idev = __in6_dev_get(link->dev);
	const struct inet6_ifaddr *ifa;
	struct xecho_prefix value;

	if (!idev)
		return;
	list_for_each_entry_rcu(ifa, &idev->addr_list, if_list) {
		/* Its removal may have been announced already. */
		if (READ_ONCE(ifa->state) == INET6_IFADDR_STATE_DEAD)
			continue;
		xecho_ipv6_prefix(&value, &ifa->addr);
		key_add(state, link, ifa, &value);
	}
}

void xecho_index_add_link(struct xecho_state *state, struct xecho_link *link)
{
	struct xecho_prefix name;

	xecho_name_key(&name, link->name, strlen(link->name));
	key_add(state, link, link->name, &name);
	xecho_index_refresh_link(state, link);
	rcu_read_lock();
	add_ipv4(state, link);
	add_ipv6(state, link);
	rcu_read_unlock();
}

/* The keys stay on the link's own list, and are freed with it. */
void xecho_index_remove_link(struct xecho_state *state, struct xecho_link *link)
{
	struct xecho_key *key;

	hlist_for_each_entry(key, &link->keys, of_link)
		key_unhash(state, key);
}

void xecho_index_free_keys(struct xecho_link *link)
{
	struct hlist_node *next;
	struct xecho_key *key;

	hlist_for_each_entry_safe(key, next, &link->keys, of_link)
		kfree(key);
}

bool xecho_is_described(const struct xecho_link *link, const u8 *text,
			size_t len)
{
	const struct dev_ifalias *alias = rcu_dereference(link->dev->ifalias);

	return alias && strlen(alias->ifalias) == len &&
	       !memcmp(alias->ifalias, text, len);
}

/*
 * Some drivers change a MAC address without an event, so a MAC key is checked
 * against its device before it counts as a match.
 */
static bool is_stale(const struct xecho_key *key)
{
	const struct net_device *dev = key->link->dev;
	struct xecho_prefix now;

	return key->owner == &dev->dev_addr &&
	       !(mac_key(dev, &now) && xecho_prefix_equal(&now, &key->value));
}

/*
 * Adds to @match the links that have the key @value. A description's key is
 * only a hash, so if @text is given, the link's alias must also equal it.
 */
static inline void match_keys(const struct xecho_state *state,
			      const struct xecho_link *viewer,
			      const struct xecho_prefix *value, const u8 *text,
			      size_t len, struct xecho_match *match)
{
	struct hlist_head *bucket = xecho_index_bucket(state, viewer, value);
	const struct xecho_key *key;

	hlist_for_each_entry_rcu(key, bucket, hash) {
		if (match->several)
			break;
		if (xecho_key_is(key, viewer, value) &&
		    (text ? xecho_is_described(key->link, text, len) :
			    !is_stale(key)))
			xecho_match_add(match, key->link);
	}
}

void xecho_match_address(const struct xecho_state *state,
			 const struct xecho_link *viewer,
			 const struct xecho_prefix *address,
			 struct xecho_match *match)
{
	match_keys(state, viewer, address, NULL, 0, match);
}

void xecho_match_description(const struct xecho_state *state,
			     const struct xecho_link *viewer, const u8 *text,
			     size_t len, struct xecho_match *match)
{
	struct xecho_prefix value;

	if (len >= IFALIASZ)
		return;
	value = description_value(text, len);
	match_keys(state, viewer, &value, text, len, match);
	match_keys(state, viewer, &unknown_description, text, len, match);
}
