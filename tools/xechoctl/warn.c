// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/sysctl.h"
#include "warn.h"

void warn_of_module(const struct status *status, enum xecho_proto protocol)
{
	const struct protocol_name *p = &protocol_names[protocol];

	if (status->protocol[protocol].wanted &&
	    !status->protocol[protocol].loaded)
		complain(
			"warning: %s is on, but the kernel module %s is not loaded; run \"modprobe %s\"",
			p->name, p->module, p->module);
	if (protocol == XECHO_PROTO_PROBE &&
	    status->protocol[protocol].wanted && linux_answers_probe())
		complain(
			"warning: Linux's own PROBE responder is on too, and answers anyone while xecho_icmp is not loaded or through FOU or GUE; run \"sysctl net.ipv4.icmp_echo_enable_probe=0\"");
}

void warn_of_link(const struct table *names, const struct line *line,
		  const char *file, unsigned int number)
{
	const char *name = line->key.dev, *primary;
	struct error place = { "" };

	if (!names || line->deleting || !line_names_link(line))
		return;
	primary = names_primary(names, name);
	/* A file is applied at boot, before many of its links are made. */
	if (!primary && !file)
		complain(
			"warning: there is no link \"%s\"; the line will hold once there is one",
			name);
	if (!primary || !strcmp(primary, name))
		return;
	if (file)
		error_set(&place, "%s:%u: ", file, number);
	complain(
		"%swarning: \"%s\" is only an altname, which lines do not match; write \"%s\"",
		place.text, name, primary);
}
