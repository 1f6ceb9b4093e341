// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include "lib/sysctl.h"

bool linux_answers_probe(void)
{
	FILE *knob = fopen("/proc/sys/net/ipv4/icmp_echo_enable_probe", "re");
	bool on = knob && fgetc(knob) == '1';

	if (knob)
		fclose(knob);
	return on;
}
