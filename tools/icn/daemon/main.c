// SPDX-License-Identifier: GPL-2.0
/* icnfwd: a CCNx and NDN forwarder that answers ICN Ping. */
#include <stdlib.h>
#include "icn/daemon/conn.h"
#include "icn/daemon/datasets.h"
#include "icn/daemon/forward.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/keyfile.h"
#include "icn/daemon/listen.h"
#include "icn/daemon/listing.h"
#include "icn/daemon/peers.h"
#include "icn/daemon/rib.h"
#include "icn/daemon/segments.h"
#include "icn/daemon/store.h"
#include "icn/daemon/strategy.h"
#include "icn/daemon/tally.h"
#include "icn/daemon/udp.h"
#include "icn/link/reassembly.h"
#include "icn/status/show.h"
#include "lib/config.h"
#include "lib/daemon.h"

/* Each option stands for a config line, and is read again on every reload. */
static struct option_line {
	char *words[2];
} option_lines[NAMES_MAX + LISTENERS_MAX + 1];
static unsigned int option_count;
static const char *key_option;
static bool status_option, json_option, stopped;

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

/* This may block, but it is done only at the start, before the loop runs. */
static int resolve_listener(struct uri *uri, struct error *err)
{
	union ip_addr addr;

	if (uri_take_address(uri, err))
		return -1;
	if (uri->len)
		return 0;
	if (ip_resolve(uri->host, uri->family, &addr, err))
		return -1;
	uri_set_address(uri, &addr);
	return 0;
}

/* The host names of next hops are looked up later, and without blocking. */
static int find_addresses(struct config *c, struct error *err)
{
	char text[URI_TEXT_SIZE];

	for (unsigned int i = 0; !config && i < c->listener_count; i++)
		if (resolve_listener(&c->listeners[i], err))
			return -1;
	for (unsigned int i = 0; i < c->peer_count; i++) {
		struct uri *uri = &c->peers[i].uri;

		if (uri_take_address(uri, err))
			return -1;
		if (uri->len && !ip_is_unicast(&uri->ip))
			return error_set(
				err, "the next hop %s is not a unicast address",
				uri_format(text, uri));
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
	if (!*c->key_path && keyfile_default(c->key_path, &c->key_stem, err))
		return -1;
	return keyfile_check(c->key_path, err) ?: find_addresses(c, err);
}

/* The options and the file say only which forwarder is meant. */
static int show_status(struct config *c)
{
	int status = status_show(c->own.count ? c->own.names : NULL,
				 json_option);

	config_free(c);
	return status;
}

static void warn_of_doubts(const struct config *c)
{
	if (!c->doubts)
		return;
	log_warning(
		"%s; write = as %%3D if it is text, and begin a CCNx name with ccnx:",
		c->doubt.text);
	if (c->doubts > 1)
		log_warning("%u more names have such a component",
			    c->doubts - 1);
}

static void *load(const char *path, struct error *err)
{
	struct config *c = config_new();

	if (!c) {
		error_set(err, "out of memory");
		return NULL;
	}
	if (json_option && !status_option)
		usage_error("--json goes only with --status");
	if (read_options(c, err) ||
	    (path && config_read(path, config_line, c, err)) ||
	    (!status_option && complete(c, err))) {
		config_free(c);
		return NULL;
	}
	if (status_option)
		exit(show_status(c));
	warn_of_doubts(c);
	log_debug(
		"%u names, %u listeners, %zu prefixes, %u next hops, %u regions, %u borders, %u allowed",
		c->own.count, c->listener_count, prefixes_count(c->fib),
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
	rib_start();
	strategies_start();
	datasets_start();
	pit_start(forward_expired);
	tally_start(base);
}

static void stop(void)
{
	stopped = true;
	tally_stop();
	listeners_close();
	pit_stop();
	if (config)
		peers_close(config);
	faces_stop();
	udp_stop();
	rib_stop();
	strategies_stop();
	listings_stop();
	segments_stop();
	reassembly_stop();
	store_trim(0, 0);
	identity_use(NULL);
	faces_free_resolver();
}

static int listen_all(struct config *c, const struct config *old,
		      struct error *err)
{
	for (unsigned int i = 0; i < c->listener_count; i++) {
		struct uri *uri = &c->listeners[i];

		if (!old && listener_open(uri, err))
			return -1;
		if (old && (c->listener_count != old->listener_count ||
			    !config_listens_at(old, uri)))
			return error_set(
				err,
				"a change to the listen lines needs a restart");
	}
	/* The old lines have the addresses and ports that were bound. */
	if (old)
		memcpy(c->listeners, old->listeners, sizeof(c->listeners));
	return 0;
}

static int apply(struct event_base *base, void *next, void *previous,
		 struct error *err)
{
	struct config *c = next, *old = previous;
	struct identity *identity;

	/* Freeing the resolver runs the loop, which may deliver a SIGHUP. */
	if (stopped)
		return error_set(err, "stopping");
	identity = identity_new(c, err);
	if (!identity)
		return -1;
	if (!old)
		start(base);
	if (listen_all(c, old, err) || peers_open(c, err)) {
		identity_free(identity);
		if (!old)
			stop();
		return -1;
	}
	config = c;
	identity_use(identity);
	peers_configure();
	if (old)
		peers_close(old);
	else
		listener_open_status();
	udp_reconfigure();
	conn_reconfigure();
	listings_reconfigure();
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
		OPT_FLAG(
			0, "status", &status_option,
			"list the faces, routes and registrations of a running forwarder"),
		OPT_FLAG('j', "json", &json_option,
			 "with --status, write JSON Lines"),
		{},
	};
	static const struct daemon_def def = {
		.usage = {
			.name = "icnfwd",
			.about = "Forward CCNx and NDN packets, and answer ICN Ping (RFC 9508).",
			.epilog = "URI is udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH. Routes and the rest\n"
				  "come from the config file: see icnfwd.conf(5). SIGUSR1 logs the counters.\n"
				  "\n"
				  "  icnfwd --listen udp://127.0.0.1:6363 --name /example/r1\n"
				  "  icnfwd --status",
		},
		.options = options,
		.load = load,
		.apply = apply,
		.free_config = free_config,
		.stop = stop,
	};

	return daemon_main(&def, argc, argv);
}
