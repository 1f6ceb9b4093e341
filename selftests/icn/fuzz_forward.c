// SPDX-License-Identifier: GPL-2.0
/*
 * The forwarding core, on faces that lead nowhere. An input is a series of steps:
 * a byte that picks a face and an event, and for a packet the packet itself.
 * Whatever happens, all that is sent must decode, and nothing may be left over.
 */
#include <stdlib.h>
#include <unistd.h>
#include "icn/daemon/forward.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/listing.h"
#include "icn/daemon/peers.h"
#include "icn/daemon/rib.h"
#include "icn/daemon/segments.h"
#include "icn/daemon/store.h"
#include "icn/daemon/strategy.h"
#include "icn/link/reassembly.h"
#include "icn/round_trip.h"
#include "lib/config.h"

#define PEERS 2
#define FACES 5 /* the peers, a stranger and two applications */
#define APPS 2

enum {
	EVENT_FAIL = 1,
	EVENT_CLOSE,
	EVENT_EXPIRE,
	EVENTS = 16, /* the others deliver a packet */
};

static const char lines[] = "name /r\nborder /site\nregion /site\n"
			    "route /data via udp://[::1]:1\n"
			    "route /data via udp://[::1]:2\n"
			    "route /far via udp://[::1]:2 no-echo\n"
			    "strategy /data/all multicast\n"
			    "limit pit 8\nlimit store 3\nrate 20\n";

static struct face faces[FACES];
static struct peer peers[PEERS];

static enum reason check_sent(struct face *face, struct span frame)
{
	struct packet p;

	assert(packet_decode(frame, &p) == DECODED);
	if (face->local)
		return REASON_NONE;
	assert(p.kind != PACKET_INTEREST ||
	       (p.hop_limit && !name_has(&p.name, 0, "localhost")));
	return REASON_NONE;
}

static void describe(const struct face *face UNUSED, struct face_ends *ends)
{
	ends->remote = config->peers->uri;
	ends->local = ends->remote;
}

static void open_face(unsigned int i)
{
	static const struct face_ops ops = { .send = check_sent,
					     .describe = describe };

	faces[i] = (struct face){};
	face_register(&faces[i], &ops, i >= FACES - APPS);
}

static void start(void)
{
	char dir[] = "/tmp/xecho-fuzz-XXXXXX";
	struct config *c = config_new();
	struct identity *identity;
	struct error err;

	assert(mkdtemp(dir));
	assert(!config_parse("", lines, strlen(lines), config_line, c, &err));
	sprintf(c->key_path, "%s/key", dir);
	identity = identity_new(c, &err);
	assert(identity);
	identity_use(identity);
	unlink(c->key_path);
	sprintf(c->key_path, "%s/key.pub", dir);
	unlink(c->key_path);
	rmdir(dir);

	faces_start(loop_new(), &forward_hooks);
	rib_start();
	for (unsigned int i = 0; i < FACES; i++)
		open_face(i);
	for (unsigned int i = 0; i < PEERS; i++) {
		face_pin(&faces[i]);
		faces[i].no_echo = c->peers[i].no_echo;
		faces[i].old_label = i + 1; /* one that an input can guess */
		peers[i] = (struct peer){ .count = 1, .faces = { &faces[i] } };
		c->peers[i].peer = &peers[i];
	}
	config = c;
}

static bool step(struct span *input, unsigned int i, unsigned int event)
{
	struct face *face = &faces[i];
	struct span frame;
	ssize_t len;

	if (event == EVENT_FAIL) {
		forward_hooks.failed(face);
	} else if (event == EVENT_CLOSE && i >= PEERS) {
		face_unregister(face);
		open_face(i);
	} else if (event == EVENT_EXPIRE && !LIST_EMPTY(&face->sent)) {
		forward_expired(LIST_FIRST(&face->sent), NULL);
	} else if (!event || event > EVENT_EXPIRE) {
		len = frame_length(*input);
		if (len <= 0 || !span_take(input, len, &frame))
			return false;
		face_received(face, frame);
	}
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span input = SPAN(data, size), pick;

	if (!config)
		start();
	pit_start(forward_expired);
	strategies_start();
	while (span_take(&input, 1, &pick) &&
	       step(&input, *pick.data % FACES, *pick.data / FACES % EVENTS))
		assert(pit_count() <= 8 && store_count() <= 3);
	pit_stop();
	store_trim(0, 0);
	strategies_stop();
	listings_stop();
	segments_stop();
	reassembly_stop();
	for (struct face *face = faces; face < faces + FACES; face++)
		rib_forget(face);
	assert(!pit_count() && !pit_bytes() && !store_bytes() &&
	       !prefixes_count(rib));
	for (struct face *face = faces; face < faces + FACES; face++)
		assert(!face->waiting && !face->waiting_bytes &&
		       !face->prefixes && LIST_EMPTY(&face->sent));
	return 0;
}
