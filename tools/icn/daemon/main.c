// SPDX-License-Identifier: GPL-2.0
/* icnfwd: a CCNx and NDN forwarder that answers ICN Ping. */
#include <errno.h>
#include <stdlib.h>
#include "icn/daemon/apps.h"
#include "icn/daemon/conn.h"
#include "icn/daemon/forward.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/keyfile.h"
#include "icn/daemon/listen.h"
#include "icn/daemon/store.h"
#include "icn/daemon/tally.h"
#include "icn/daemon/udp.h"
#include "lib/config.h"
#include "lib/daemon.h"

/* Each option stands for a config line, and is read again on every reload. */
static struct option_line {
	char *words[2];
} option_lines[NAMES_MAX + LISTENERS_MAX + 1];
static unsigned int option_count;
static const char *key_option;

static int remember(struct words *w, void *keyword)
{
	const char *value;

	if (option_count == ARRAY_SIZE(option_lines))
		return error_set(w->err, "too many names and listeners");
	if (words_string(w, "a value", &value))
		return -1;
	option_lines[option_count++] =
		(struct option_line){ { keyword, (char *)value } };
	return 0;
}

static int read_options(struct config *c, struct error *err)
{
	for (unsigned int i = 0; i < option_count; i++) {
		char **line = option_lines[i].words;
		struct words w;

		words_init(&w, 2, line, err);
		if (config_line(&w, c))
			return error_set(err, "--%s: %s", line[0], err->text);
	}
	return 0;
}

static int resolve(struct config *c, struct error *err)
{
	char text[URI_TEXT_SIZE];

	for (unsigned int i = 0; i < c->listener_count; i++)
		if (uri_resolve(&c->listeners[i], AF_UNSPEC, err))
			return -1;
	for (unsigned int i = 0; i < c->peer_count; i++) {
		if (uri_resolve(&c->peers[i], AF_UNSPEC, err))
			return -1;
		if (!ip_is_unicast(&c->peers[i].ip))
			return error_set(
				err, "the next hop %s is not a unicast address",
				uri_format(text, &c->peers[i]));
	}
	return 0;
}

static int complete(struct config *c, struct error *err)
{
	if (!c->own.count)
		return error_set(
			err,
			"the forwarder has no name; give --name /example/r1, or a \"name\" line in the file of --config");
	if (!c->listener_count)
		return error_set(
			err,
			"nowhere to listen; give --listen udp://127.0.0.1:6363, or a \"listen\" line in the file of --config");
	if (key_option && (!*key_option || strlen(key_option) >= PATH_MAX))
		return error_set(err, "--key: expected a file name");
	if (key_option)
		strcpy(c->key_path, key_option);
	if (!*c->key_path && keyfile_default(c->key_path, c->own.names, err))
		return -1;
	return keyfile_check(c->key_path, err) ?: resolve(c, err);
}

static void *load(const char *path, struct error *err)
{
	struct config *c = config_new();

	if (!c) {
		error_set(err, "out of memory");
		return NULL;
	}
	if (read_options(c, err) ||
	    (path && config_read(path, config_line, c, err)) ||
	    complete(c, err)) {
		config_free(c);
		return NULL;
	}
	log_debug(
		"%u names, %u listeners, %zu prefixes, %u next hops, %u regions, %u borders, %u allowed",
		c->own.count, c->listener_count, fib_count(c->fib),
		c->peer_count, c->regions.count, c->borders.count,
		c->allowed_count);
	return c;
}

static void start(struct event_base *base)
{
	unsigned int seed;

	daemon_allow_descriptors();
	random_bytes(&seed, sizeof(seed));
	srandom(seed);
	faces_start(base, &forward_hooks);
	udp_start();
	apps_start();
	pit_start(forward_expired);
	tally_start(base);
}

static void stop(void)
{
	tally_stop();
	listeners_close();
	pit_stop();
	faces_stop();
	udp_stop();
	apps_stop();
	store_trim(0, 0);
	identity_use(NULL);
}

static int listen_all(const struct config *c, const struct config *old,
		      struct error *err)
{
	for (unsigned int i = 0; i < c->listener_count; i++) {
		const struct uri *uri = &c->listeners[i];

		if (!old && listener_open(uri, err))
			return -1;
		if (old && (c->listener_count != old->listener_count ||
			    !config_listens_at(old, uri)))
			return error_set(
				err,
				"a change to the listen lines needs a restart");
	}
	return 0;
}

static void release_peers(const struct config *c, unsigned int count)
{
	while (count--)
		face_unpin(face_find(c->peer_faces[count]));
}

/* A peer of both configurations keeps its face, and so its label. */
static int dial_peers(struct config *c, struct error *err)
{
	char text[URI_TEXT_SIZE];

	for (unsigned int i = 0; i < c->peer_count; i++) {
		const struct uri *uri = &c->peers[i];
		struct face *face = uri->transport == TRANSPORT_UDP ?
					    udp_dial(uri) :
					    conn_dial(uri);

		if (!face) {
			error_set(err, "cannot open a face to %s: %s",
				  uri_format(text, uri), strerror(errno));
			release_peers(c, i);
			return -1;
		}
		face_pin(face);
		c->peer_faces[i] = face->id;
	}
	fib_renumber(c->fib, c->peer_faces);
	return 0;
}

static int apply(struct event_base *base, void *next, void *previous,
		 struct error *err)
{
	struct config *c = next, *old = previous;
	struct identity *identity = identity_new(c, err);

	if (!identity)
		return -1;
	if (!old)
		start(base);
	if (listen_all(c, old, err) || dial_peers(c, err)) {
		identity_free(identity);
		if (!old)
			stop();
		return -1;
	}
	config = c;
	identity_use(identity);
	if (old)
		release_peers(old, old->peer_count);
	udp_reconfigure();
	conn_reconfigure();
	faces_set_label_lifetime(c->label_lifetime);
	store_trim(c->limits[LIMIT_STORE], c->limits[LIMIT_STORE_MEMORY]);
	return 0;
}

static void free_config(void *c)
{
	config_free(c);
}

int main(int argc, char **argv)
{
	static const struct opt options[] = {
		OPT_CALL('l', "listen", "URI", remember, "listen",
			 "accept packets at URI; may be repeated"),
		OPT_CALL('n', "name", "NAME", remember, "name",
			 "answer echoes for NAME; may be repeated"),
		OPT_STRING('k', "key", "FILE", &key_option,
			   "the private key, made if it is missing"),
		{},
	};
	static const struct daemon_def def = {
		.usage = {
			.name = "icnfwd",
			.about = "Forward CCNx and NDN packets, and answer ICN Ping (RFC 9508).",
			.epilog = "URI is udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH. Routes and the rest\n"
				  "come from the config file: see icnfwd.conf(5). SIGUSR1 logs the counters.\n"
				  "\n"
				  "  icnfwd --listen udp://127.0.0.1:6363 --name /example/r1",
		},
		.options = options,
		.load = load,
		.apply = apply,
		.free_config = free_config,
		.stop = stop,
	};

	return daemon_main(&def, argc, argv);
}
