// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/config.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/port.h"
#include "icn/daemon/udp.h"
#include "icn/wire/ccnx.h"
#include "icn/wire/fragment.h"
#include "lib/log.h"
#include "lib/table.h"

#define EVICTION_TRIES 16

struct udp_face {
	struct face face;
	struct return_address to;
};

struct face_key {
	uint32_t socket, scope;
	uint16_t remote_port;
	uint8_t remote[16];
} __attribute__((packed));

static struct table *faces;
static uint64_t sequence; /* for the next fragment */
static size_t stranger_count; /* the faces that no route pins */

static struct face_key key_of(const struct port *port,
			      const union ip_addr *remote)
{
	struct face_key key = { .socket = port->fd,
				.remote_port = ip_port(remote) };
	size_t len;
	const uint8_t *bytes = ip_bytes(remote, &len);

	memcpy(key.remote, bytes, len);
	if (remote->sa.sa_family == AF_INET6)
		key.scope = remote->in6.sin6_scope_id;
	return key;
}

static struct udp_face *find_face(const struct port *port,
				  const union ip_addr *remote)
{
	struct face_key key = key_of(port, remote);

	return table_find(faces, &key, sizeof(key));
}

static void unreachable(const struct port *port, const union ip_addr *remote,
			int error)
{
	struct uri uri = uri_of_address(TRANSPORT_UDP, remote);
	struct udp_face *udp = find_face(port, remote);

	if (udp && udp->face.pins)
		face_fail(&udp->face, &uri, strerror(error));
}

static uint32_t mtu_of(const struct face *face)
{
	return face->mtu ?: config->mtu;
}

static void send_datagram(struct span frame, void *udp)
{
	port_send(&((struct udp_face *)udp)->to, frame);
}

/* CCNx has no fragments of its own, so a large packet is left to IP. */
static enum reason udp_send(struct face *face, struct span frame)
{
	uint32_t mtu = mtu_of(face);

	if (mtu && frame.len > mtu && frame.data[0] != CCNX_VERSION)
		ndn_fragment(frame, mtu, &sequence, send_datagram, face);
	else
		send_datagram(frame, face);
	return REASON_NONE;
}

static void udp_describe(const struct face *face, struct face_ends *ends)
{
	const struct return_address *to = &((const struct udp_face *)face)->to;

	ends->remote = uri_of_address(TRANSPORT_UDP, &to->remote);
	ends->local = uri_of_socket(TRANSPORT_UDP, to->port->fd);
	ends->mtu = mtu_of(face);
}

static void udp_close(struct face *face)
{
	stranger_count -= !face->pins;
	face_unregister(face);
	table_remove(faces, face);
}

static struct udp_face *new_face(const struct port *port,
				 const union ip_addr *remote)
{
	static const struct face_ops ops = {
		.send = udp_send,
		.close = udp_close,
		.describe = udp_describe,
	};
	struct face_key key = key_of(port, remote);
	struct udp_face *udp = table_add(faces, &key, sizeof(key));

	if (!udp)
		return NULL;
	udp->to.port = port;
	udp->to.remote = *remote;
	face_register(&udp->face, &ops, false);
	stranger_count++;
	return udp;
}

/* A face with no pending Interest can be closed: its next packet makes a new one. */
static bool make_room(void)
{
	for (int tries = 0; stranger_count >= config->limits[LIMIT_FACES];) {
		struct face *face = table_oldest(faces);

		if (!stranger_count || tries == EVICTION_TRIES)
			return false;
		if (face->pins || face->waiting) {
			tries += !face->pins;
			table_touch(faces, face);
		} else {
			udp_close(face);
		}
	}
	return true;
}

static struct udp_face *admit(const struct port *port,
			      const union ip_addr *remote)
{
	char text[ADDR_TEXT_SIZE];

	if (!port->listening || !ip_is_unicast(remote) || !ip_port(remote) ||
	    !config_allows(config, remote))
		log_debug("refused udp://%s: not allowed",
			  format_ip_port(text, remote));
	else if (!make_room())
		log_limited("refused udp://%s: \"limit faces\" is reached",
			    format_ip_port(text, remote));
	else
		return new_face(port, remote);
	counters.refused++;
	return NULL;
}

static void received(const struct return_address *from, struct span frame)
{
	struct udp_face *udp = find_face(from->port, &from->remote) ?:
				       admit(from->port, &from->remote);

	if (!udp)
		return;
	udp->to = *from;
	table_touch(faces, udp);
	face_received(&udp->face, frame);
}

struct face *udp_dial(const struct uri *uri)
{
	const struct port *port = port_towards(uri);
	struct udp_face *udp = NULL;

	if (port)
		udp = find_face(port, &uri->ip) ?: new_face(port, &uri->ip);
	if (!udp)
		return NULL;
	stranger_count -= !udp->face.pins;
	return &udp->face;
}

void udp_reconfigure(void)
{
	struct udp_face *udp, *next;

	for (udp = table_oldest(faces); udp; udp = next) {
		next = table_newer(udp);
		if (!udp->face.pins && !config_allows(config, &udp->to.remote))
			udp_close(&udp->face);
	}
}

void udp_start(void)
{
	static const struct port_hooks hooks = { received, unreachable };

	faces = table_new(FACES_CEILING + 2 * PEERS_MAX + SPARE_ADDRESSES_MAX,
			  sizeof(struct udp_face));
	if (!faces)
		die("out of memory");
	/* A peer may still hold fragments from before a restart. */
	random_bytes(&sequence, sizeof(sequence));
	ports_start(face_base, &hooks);
}

void udp_stop(void)
{
	ports_stop();
	table_free(faces);
}
