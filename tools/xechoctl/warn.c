// SPDX-License-Identifier: GPL-2.0
#include "lib/sysctl.h"
#include "xechoctl/state.h"
#include "xechoctl/warn.h"

void warn_of_modules(struct netlink *nl, unsigned int protocols)
{
	unsigned int missing = 0;
	struct status status;
	struct error modules;

	if (!protocols)
		return;
	status_read(nl, &status);
	for (int i = 0; i < PROTOCOLS; i++)
		if (status.protocol[i].wanted && !status.protocol[i].loaded)
			missing |= 1U << i;
	if (missing & protocols) {
		kernel_missing(&modules, false, missing);
		complain("warning: %s on, but %s",
			 missing == 1U << XECHO_PROTO_PROBE ?
				 "probe is" :
			 missing == 1U << XECHO_PROTO_CLNP ?
				 "clnp is" :
				 "probe and clnp are",
			 modules.text);
	}
	if (protocols & 1U << XECHO_PROTO_PROBE && linux_answers_probe())
		complain(
			"warning: Linux's own PROBE responder is on too, and answers anyone while xecho_icmp is not loaded or through FOU or GUE; run \"sysctl net.ipv4.icmp_echo_enable_probe=0\"");
}
