// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>
#include <net/sock.h>

#include "core/compat.h"
#include "clnp/table/client.h"

#define CLIENTS_MAX 1024
#define CLIENTS_PER_USER 128
/*
 * One person may have any number of user IDs, and so get around the limit for
 * each user. This many places are therefore kept for sockets with CAP_NET_RAW.
 */
#define CLIENTS_RESERVED 128
/*
 * A socket's latest REQUESTS_ASSURED requests are always remembered. It may have
 * up to REQUESTS_PER_CLIENT until all sockets together have REQUESTS_SHARED.
 */
#define REQUESTS_ASSURED 16
#define REQUESTS_PER_CLIENT 1024
#define REQUESTS_SHARED 32768

static_assert(CLIENTS_MAX * REQUESTS_ASSURED + REQUESTS_SHARED < U16_MAX);

struct client {
	struct list_head list;
	struct sock *sk;
	u32 portid;
	kuid_t user;
	struct list_head oldest_first;
	unsigned int count;
};

static void forget_oldest(struct clnp_clients *clients, struct client *client)
{
	struct clnp_request *request;

	request = list_first_entry(&client->oldest_first, struct clnp_request,
				   list);
	xa_erase(&clients->requests, request->number);
	list_del(&request->list);
	clnp_awaited_put(request->awaited);
	client->count--;
	clients->request_count--;
	kfree_rcu(request, rcu);
}

static struct client *client_find(struct clnp_clients *clients,
				  const struct sock *sk)
{
	struct client *client;

	list_for_each_entry(client, &clients->list, list)
		if (client->sk == sk)
			return client;
	return NULL;
}

static bool has_room(const struct clnp_clients *clients, kuid_t user)
{
	unsigned int of_user = 0, unprivileged = 0;
	const struct client *client;

	if (clients->count >= CLIENTS_MAX)
		return false;
	if (!uid_valid(user))
		return true;
	list_for_each_entry(client, &clients->list, list) {
		unprivileged += uid_valid(client->user);
		of_user += uid_eq(client->user, user);
	}
	return of_user < CLIENTS_PER_USER &&
	       unprivileged < CLIENTS_MAX - CLIENTS_RESERVED;
}

static struct client *client_new(struct clnp_clients *clients,
				 const struct clnp_request *request,
				 kuid_t user)
{
	struct client *client;

	if (!has_room(clients, user))
		return ERR_PTR(-EUSERS);
	client = kzalloc(sizeof(*client), XECHO_GFP);
	if (!client)
		return ERR_PTR(-ENOMEM);
	sock_hold(request->sk);
	client->sk = request->sk;
	client->portid = request->portid;
	client->user = user;
	INIT_LIST_HEAD(&client->oldest_first);
	list_add(&client->list, &clients->list);
	WRITE_ONCE(clients->count, clients->count + 1);
	return client;
}

static void client_free(struct clnp_clients *clients, struct client *client)
{
	while (client->count)
		forget_oldest(clients, client);
	list_del(&client->list);
	WRITE_ONCE(clients->count, clients->count - 1);
	/*
	 * RCU readers of the requests may still use the socket. That is safe,
	 * because netlink keeps its own reference for a grace period after the
	 * close.
	 */
	sock_put(client->sk);
	kfree(client);
}

/*
 * The number is random, so that it reveals nothing about other requests. At
 * least a quarter of the numbers are free, so the loop ends soon.
 */
static int give_number(struct clnp_clients *clients,
		       struct clnp_request *request)
{
	do {
		request->number = get_random_u16();
	} while (xa_load(&clients->requests, request->number));
	return xa_insert(&clients->requests, request->number, request,
			 XECHO_GFP);
}

static int add_request(struct clnp_clients *clients, kuid_t user,
		       struct clnp_request *request)
{
	const struct xecho_domain domain = { request->label, request->vrf };
	struct client *client = client_find(clients, request->sk) ?:
					client_new(clients, request, user);
	int err;

	if (IS_ERR(client))
		return PTR_ERR(client);
	request->awaited = clnp_awaited_get(&clients->awaited, &domain,
					    request->destination);
	if (!request->awaited)
		return -ENOMEM;
	request->sent = ktime_get_ns();
	err = give_number(clients, request);
	if (err) {
		clnp_awaited_put(request->awaited);
		return err;
	}
	if (client->count >= (clients->request_count < REQUESTS_SHARED ?
				      REQUESTS_PER_CLIENT :
				      REQUESTS_ASSURED))
		forget_oldest(clients, client);
	list_add_tail(&request->list, &client->oldest_first);
	client->count++;
	clients->request_count++;
	return 0;
}

int clnp_client_remember(struct clnp_clients *clients, kuid_t user,
			 struct clnp_request *model)
{
	struct clnp_request *request;
	int err;

	request = kmemdup(model, sizeof(*model), XECHO_GFP);
	if (!request)
		return -ENOMEM;
	mutex_lock(&clients->mutex);
	err = add_request(clients, user, request);
	model->number = request->number;
	mutex_unlock(&clients->mutex);
	if (err)
		kfree(request);
	return err;
}

void clnp_client_close(struct clnp_clients *clients, u32 portid)
{
	struct client *client, *next;

	/*
	 * This runs whenever any generic netlink socket closes, so avoid the
	 * mutex if there is nothing to do.
	 */
	if (!READ_ONCE(clients->count))
		return;
	mutex_lock(&clients->mutex);
	/*
	 * Netlink frees the port ID before it calls us, so a new socket may
	 * have it already. Only dead sockets are therefore forgotten.
	 */
	list_for_each_entry_safe(client, next, &clients->list, list)
		if (client->portid == portid &&
		    sock_flag(client->sk, SOCK_DEAD))
			client_free(clients, client);
	mutex_unlock(&clients->mutex);
}

void clnp_clients_init(struct clnp_clients *clients,
		       const struct genl_family *family)
{
	clients->family = family;
	xa_init_flags(&clients->requests, XA_FLAGS_ACCOUNT);
	xecho_hash_key_init(&clients->awaited.hash_key);
	INIT_LIST_HEAD(&clients->list);
	mutex_init(&clients->mutex);
}

void clnp_clients_destroy(struct clnp_clients *clients)
{
	struct client *client, *next;

	list_for_each_entry_safe(client, next, &clients->list, list)
		client_free(clients, client);
	xa_destroy(&clients->requests);
	mutex_destroy(&clients->mutex);
}
