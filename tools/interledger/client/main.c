// SPDX-License-Identifier: GPL-2.0
/* ilping: keeps a link to one peer, and pings through it. */
#include <string.h>

#include "interledger/link/http_link.h"
#include "interledger/link/transfer.h"
#include "interledger/link/uplink.h"
#include "lib/bucket.h"
#include "interledger/client/report.h"
#include "interledger/client/settings.h"
#include "interledger/client/wallet.h"

#define RECONNECT_PAUSE_MAX (2 * SEC)
/* Connecting takes several round trips, however short -W is. */
#define SETUP_TIME_MIN (3 * SEC)
/*
 * This lets a ping go there and back through a few connectors, each of which
 * takes a second off the expiry.
 */
#define DEFAULT_EXPIRY (10 * SEC)

static struct client *client;
static struct link_limits limits = LINK_DEFAULT_LIMITS;
static struct uplink uplink;
static bool started, away, finished;

static void link_is_up(const struct ildcp_info *info)
{
	const struct ilp_asset *asset = info ? &info->asset : &settings.asset;
	char via[URL_TEXT_SIZE];

	if (finished)
		return;
	/* --amount and --max-spend would count other money from here on. */
	if (started && settings.amount &&
	    (asset->scale != wallet.asset.scale ||
	     strcmp(asset->code, wallet.asset.code))) {
		client_abort(
			client, RESULT_LOCAL,
			"%s: the account's asset has changed; check --amount and start again",
			url_origin(via, &settings.link.url));
		return;
	}
	if (started)
		client_note(client, "link-up", NULL, "%s: connected again",
			    url_origin(via, &settings.link.url));
	started = true;
	away = false;
	wallet.asset = *asset;
	ping_set_address(client, info ? info->address : settings.address);
	client_resume(client);
}

static void link_is_down(const struct failure *failure, int64_t pause)
{
	char via[URL_TEXT_SIZE];

	/* With no pause, the peer has another address that may yet work. */
	if (finished || !pause)
		return;
	/* With -w or a watch, the user has said how long to keep trying. */
	if (failure->permanent ||
	    (!started && !client->opt.deadline && !client->opt.watch)) {
		report_link_error(client, failure);
		return;
	}
	if (!started && client->opt.watch)
		target_report(client, client->targets[0], RESULT_LOCAL,
			      "cannot send");
	if (!away)
		client_note(client, "link-down", NULL, "%s: %s; trying again",
			    url_origin(via, &settings.link.url),
			    failure->why.text);
	away = true;
}

static struct link *find_link(const struct token_hash *token)
{
	return token_matches(&settings.reverse_token, token) ? uplink.link :
							       NULL;
}

static void refused(const char *remote, const char *why)
{
	static struct bucket bucket;
	struct rate rate = rate_make(1, SEC, 3);

	if (!finished && bucket_take(&bucket, &rate, clock_now()))
		client_hint(client, "--listen: refused %s: %s", remote, why);
}

static struct server *start_listener(void)
{
	static struct gate gate = {
		.limits = &limits,
		.http_link = find_link,
		.refused = refused,
	};
	struct server *server;
	struct error err;

	gate.base = client->base;
	server = server_new(&gate, &settings.listen, settings.listen_tls,
			    http_serve, &err);
	if (!server)
		die("%s", err.text);
	if (!*settings.link.callback)
		url_format(settings.link.callback, server_url(server));
	return server;
}

static void take_prepare(struct request *request,
			 const struct ilp_packet *prepare)
{
	struct ilp_packet reject = ilp_reject("T01", "",
					      "ilping is not running");

	/* After the summary no more money may move. */
	if (started && !finished)
		ping_take_pong(request, prepare);
	else
		request_reply(request, &reject);
}

static void start_link(void)
{
	if (client->opt.timeout_given)
		limits.setup_time = client->opt.timeout > SETUP_TIME_MIN ?
					    client->opt.timeout :
					    SETUP_TIME_MIN;
	uplink = (struct uplink){
		.dialer = {
.base = client->base,
.resolver = resolver_new(client->base),
.config = &settings.link,
.limits = &limits,
},
		.ildcp = settings.address	 ? ILDCP_SKIPPED :
			 settings.unidirectional ? ILDCP_OPTIONAL :
						   ILDCP_REQUIRED,
		.pause_max = RECONNECT_PAUSE_MAX,
		.owner = client,
		.prepare = take_prepare,
		.up = link_is_up,
		.down = link_is_down,
	};
	uplink_start(&uplink);
	client_pause(client);
}

static int send_ping(struct client *c, struct probe *probe)
{
	return ping_send(c, probe, uplink.is_up ? uplink.link : NULL);
}

static void finish(struct client *c UNUSED)
{
	finished = true;
	/* No answer may be shown, and no ping sent, after the summary. */
	if (uplink.link)
		link_cancel_all(uplink.link, ping_cancelled);
}

static void summary(struct client *c, struct json_object *detail)
{
	wallet_summary(c, detail);
	report_hint(c);
}

static const struct client_def def = {
	.usage = {
		.name = "ilping",
		.operands = "--via URL DESTINATION",
		.about = "Ping an Interledger address: is it up, how fast, and at what cost?",
		.epilog = "URL is btp+ws://USER:TOKEN@HOST:PORT, btp+wss://..., http://HOST:PORT/PATH or\n"
			  "https://... The token is safer in --token-file or $ILPING_TOKEN.\n"
			  "-W is also the packets' expiry (default 10 seconds).\n\n"
			  "Example: ilping --via btp+wss://alice@connector.example g.example.bob",
	},
	.options = settings_options,
	.features = CLIENT_FAMILY | CLIENT_FLOOD,
	.count = 3,
	.timeout = DEFAULT_EXPIRY,
	.probe_size = sizeof(struct ping),
	.send = send_ping,
	.expired = ping_expired,
	.release = ping_release,
	.finish = finish,
	.summary = summary,
	.metrics = wallet_metrics,
};

int main(int argc, char **argv)
{
	struct server *server = NULL;
	int status;

	settings_hide_tokens(argc, argv);
	client = client_new(&def, NULL, argc, argv);
	settings_complete(client);
	transfer_library_init();
	client_add_target(client, settings.destination, NULL);
	start_link();
	if (*settings.listen.host)
		server = start_listener();

	status = client_run(client);

	link_goodbye(uplink.link);
	link_flush(client->base);
	uplink_stop(&uplink);
	server_free(server);
	link_flush(client->base);
	resolver_free(uplink.dialer.resolver);
	client_free(client);
	settings_free();
	return status;
}
