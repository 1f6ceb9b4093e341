// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include "icn/daemon/conn.h"
#include "icn/daemon/peers.h"
#include "icn/daemon/udp.h"
#include "lib/log.h"

/*
 * The least time between two lookups of one name. Silence is weak evidence that
 * an address has changed, since many Interests never get an answer.
 */
#define PAUSE_AFTER_FAILURE SEC
#define PAUSE_AFTER_SILENCE (10 * SEC)
/* After a failure, a name is looked up again even if nothing is sent to it. */
static const struct timeval retry_time = { .tv_sec = 10 };

static LIST_HEAD(, peer) peers;
static unsigned int spare_addresses;

struct face *peer_face(const struct peer *peer)
{
	if (peer->count == 1)
		return peer->faces[0];
	for (unsigned int i = 0; i < peer->count; i++)
		if (peer->faces[i]->responsive)
			return peer->faces[i];
	return NULL;
}

bool peer_has(const struct peer *peer, const struct face *face)
{
	for (unsigned int i = 0; i < peer->count; i++)
		if (peer->faces[i] == face)
			return true;
	return false;
}

static void add_settings(struct face *face, const struct neighbour *line)
{
	face->no_echo |= line->no_echo;
	if (line->mtu && (!face->mtu || line->mtu < face->mtu))
		face->mtu = line->mtu;
}

/* Two next hops may lead to one face, and then the stricter setting holds. */
void peers_configure(void)
{
	const struct peer *peer;

	LIST_FOREACH(peer, &peers, all)
		for (unsigned int i = 0; i < peer->count; i++) {
			peer->faces[i]->no_echo = false;
			peer->faces[i]->mtu = 0;
		}
	for (unsigned int n = 0; n < config->peer_count; n++) {
		peer = config->peers[n].peer;
		for (unsigned int i = 0; i < peer->count; i++)
			add_settings(peer->faces[i], &config->peers[n]);
	}
}

static void add_face(struct peer *peer, struct face *face)
{
	face_pin(face);
	spare_addresses += !!peer->count;
	peer->faces[peer->count++] = face;
}

/* Moves the faces of @peer to @old. They stay pinned. */
static void take_faces(struct peer *peer, struct peer *old)
{
	*old = *peer;
	spare_addresses -= peer->count ? peer->count - 1 : 0;
	peer->count = 0;
}

static void unpin_faces(const struct peer *old)
{
	for (unsigned int i = 0; i < old->count; i++)
		face_unpin(old->faces[i]);
}

/* An address that stays keeps its face, and so its label. */
static void set_addresses(struct peer *peer, const struct resolution *found)
{
	struct uri uri = peer->uri;
	struct peer old;

	take_faces(peer, &old);
	for (size_t i = 0; i < found->count; i++) {
		struct face *face;

		if (peer->count && spare_addresses == SPARE_ADDRESSES_MAX)
			break;
		uri_set_address(&uri, &found->addr[i]);
		face = ip_is_unicast(&uri.ip) ? udp_dial(&uri) : NULL;
		if (face && !peer_has(peer, face))
			add_face(peer, face);
	}
	peers_configure();
	unpin_faces(&old);
}

/*
 * If the name server fails, the old addresses stay. If it says that there is no
 * such name, they go.
 */
static void resolved(const struct resolution *found, void *ctx)
{
	char text[URI_TEXT_SIZE];
	struct peer *peer = ctx;
	bool failed;

	peer->lookup = NULL;
	if (found->count || found->no_such_name)
		set_addresses(peer, found);
	failed = !found->count || !peer->count;
	if (failed)
		evtimer_add(peer->retry, &retry_time);
	if (failed && !peer->lookup_failed)
		log_limited("next hop %s: cannot resolve it: %s",
			    uri_format(text, &peer->uri),
			    found->count ? "none of its addresses can be used" :
					   found->why);
	peer->lookup_failed = failed;
}

static void look_up(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct peer *peer = ctx;

	if (peer->lookup)
		return;
	peer->looked_up_at = clock_now();
	peer->lookup = resolver_lookup(faces_resolver(), peer->uri.host,
				       peer->uri.family, resolved, peer);
}

void peer_refresh(struct peer *peer)
{
	int64_t pause = PAUSE_AFTER_FAILURE;

	if (!peer->retry)
		return;
	for (unsigned int i = 0; i < peer->count; i++) {
		if (peer->faces[i]->responsive)
			return;
		if (!peer->faces[i]->suspect_until)
			pause = PAUSE_AFTER_SILENCE;
	}
	if (clock_now() - peer->looked_up_at >= pause)
		look_up(-1, 0, peer);
}

static bool leads_to(const struct peer *peer, const struct uri *uri)
{
	if (!peer->uri.len || !uri->len)
		return uri_equal(&peer->uri, uri);
	return peer->uri.transport == uri->transport &&
	       peer->uri.port == uri->port && ip_equal(&peer->uri.ip, &uri->ip);
}

/* NULL with errno. */
static struct peer *new_peer(const struct uri *uri)
{
	struct peer *peer = calloc(1, sizeof(*peer));
	struct face *face = NULL;

	if (!peer)
		return NULL;
	if (uri->transport == TRANSPORT_TCP)
		face = conn_dial(uri);
	else if (uri->len)
		face = udp_dial(uri);
	else
		peer->retry = evtimer_new(face_base, look_up, peer);
	if (!face && !peer->retry) {
		free(peer);
		return NULL;
	}
	if (face)
		add_face(peer, face);
	peer->uri = *uri;
	LIST_INSERT_HEAD(&peers, peer, all);
	return peer;
}

static struct peer *peer_get(const struct uri *uri)
{
	struct peer *peer;

	LIST_FOREACH(peer, &peers, all)
		if (leads_to(peer, uri))
			break;
	peer = peer ?: new_peer(uri);
	if (!peer)
		return NULL;
	peer->users++;
	if (peer->retry) {
		resolver_reread(faces_resolver());
		look_up(-1, 0, peer);
	}
	return peer;
}

static void peer_put(struct peer *peer)
{
	struct peer old;

	if (--peer->users)
		return;
	take_faces(peer, &old);
	unpin_faces(&old);
	if (peer->lookup)
		lookup_cancel(peer->lookup);
	if (peer->retry)
		event_free(peer->retry);
	LIST_REMOVE(peer, all);
	free(peer);
}

void peers_close(const struct config *c)
{
	for (unsigned int i = 0; i < c->peer_count && c->peers[i].peer; i++)
		peer_put(c->peers[i].peer);
}

int peers_open(struct config *c, struct error *err)
{
	char text[URI_TEXT_SIZE];

	for (unsigned int i = 0; i < c->peer_count; i++) {
		struct neighbour *line = &c->peers[i];

		line->peer = peer_get(&line->uri);
		if (line->peer)
			continue;
		error_set(err, "cannot open a face to %s: %s",
			  uri_format(text, &line->uri), strerror(errno));
		peers_close(c);
		return -1;
	}
	return 0;
}
