// SPDX-License-Identifier: GPL-2.0
/* ilpingd's configuration lines; the files that they name are not opened. */
#include "interledger/daemon/config.h"
#include "lib/config.h"
#include "fuzz.h"

/* The daemon assumes these of a parsed configuration, and never checks them. */
static void check(const struct config *config)
{
	assert(*config->self.address ?
		       ilp_address_valid(span_of(config->self.address)) :
		       !!config->parent);
	assert(config->min_amount <= config->max_amount);
	assert(config->expiry_margin >= MSEC && config->pending_max);
	for (size_t i = 0; i < config->peer_count; i++) {
		const struct account_config *peer = config->peers[i];

		assert(*peer->name && !peer->link.url.btp);
		assert(!peer->token.file != !peer->token.variable);
		assert(!peer->link.async || *peer->link.callback);
	}
	for (size_t i = 0; i < config->listener_count; i++)
		assert(config->listeners[i].url.tls ==
		       !!config->listeners[i].cert);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config *config = config_new();
	struct error err = { "" };

	if (config_parse("fuzz", data, size, config_line, config, &err) ||
	    config_complete(config, "fuzz", &err))
		assert(*err.text);
	else
		check(config);
	config_free(config);
	return 0;
}
