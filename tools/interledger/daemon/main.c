// SPDX-License-Identifier: GPL-2.0
/* ilpingd: answers Interledger pings. */
#include "lib/daemon.h"
#include "interledger/link/transfer.h"
#include "interledger/daemon/health.h"
#include "interledger/daemon/responder.h"

static bool stopping;

static int apply(struct event_base *base, void *new, void *old,
		 struct error *err)
{
	static const struct node_handlers handlers = { responder_take,
						       health_take };
	struct config *config = new;

	if (stopping)
		return error_set(err, "already stopping");
	daemon_allow_descriptors();
	if (node_apply(base, config, old, &handlers, err))
		return -1;
	responder_configure(base, config);
	if (!config->rule_count)
		log_warning(
			"no \"allow return\" line: only unidirectional pings will be answered");
	return 0;
}

static void stop(void)
{
	stopping = true;
	health_stop();
	responder_stop();
	node_stop();
}

int main(int argc, char **argv)
{
	static const struct daemon_def def = {
		.usage = {
			.name = "ilpingd",
			.about = "Answer Interledger pings, as a connector's child or for peers of its own.",
			.epilog = "Without -f it reads /etc/xecho/ilpingd.conf; see ilpingd.conf(5). A small one:\n\n"
				  "  address test.node\n"
				  "  listen btp+ws://:7768\n"
				  "  peer alice token-file alice.token\n"
				  "  allow return test.node",
		},
		.load = config_load,
		.apply = apply,
		.free_config = config_free,
		.stop = stop,
	};

	transfer_library_init();
	return daemon_main(&def, argc, argv);
}
