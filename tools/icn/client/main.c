// SPDX-License-Identifier: GPL-2.0
/* icnping: the client of ICN Ping, RFC 9508. */
#include "icn/client/options.h"
#include "icn/client/paths.h"
#include "icn/client/receive.h"
#include "icn/client/report.h"
#include "icn/client/send.h"
#include "icn/client/verify.h"
#include "icn/link/reassembly.h"

static const struct client_def def = {
	.usage = {
		.name = "icnping",
		.operands = "--via URI NAME",
		.about = "Ask a CCNx or NDN network who answers for NAME: a forwarder of that name, one\n"
			 "with an application that serves it, or one that has it in its cache.",
		.epilog = "-t limits the forwarders crossed. --trust and --hint may be repeated.\n"
			  "Without --via, an NDN request goes to $NDN_CLIENT_TRANSPORT.\n"
			  "\n"
			  "  icnping --via udp://127.0.0.1:6363 /example/r1\n"
			  "  icnping --ccnx --explore -c 10 --via udp://127.0.0.1:6363 /example/r4",
	},
	.options = ping_options,
	.features = CLIENT_FAMILY | CLIENT_INTERFACE | CLIENT_TTL | CLIENT_TOS |
		    CLIENT_MARK,
	.probe_size = sizeof(struct sent),
	.send = send_probe,
	.poll = link_poll,
	.expired = receive_nothing,
	.finish = paths_finish,
	.statistics = paths_statistics,
	.summary = report_summary,
	.metrics = paths_metrics,
};

int main(int argc, char **argv)
{
	static struct ping ping;
	int result;

	ping.c = client_new(&def, &ping, argc, argv);
	options_apply(&ping);
	link_open(&ping, &receive_hooks);
	paths_start(&ping);
	report_start(&ping);
	result = client_run(ping.c);

	verify_stop();
	link_close();
	reassembly_stop();
	paths_stop(&ping);
	while (ping.pin_count--)
		key_free(ping.pins[ping.pin_count].key);
	client_free(ping.c);
	return result;
}
