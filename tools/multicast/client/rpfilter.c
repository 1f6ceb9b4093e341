// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "multicast/client/rpfilter.h"

enum mode {
	MODE_OFF,
	MODE_STRICT, /* the route to the source must take this link */
	MODE_LOOSE, /* any route to the source will do */
};

static enum mode read_mode(const char *link)
{
	char *path = xasprintf("/proc/sys/net/ipv4/conf/%s/rp_filter", link);
	FILE *knob = fopen(path, "re");
	int digit = knob ? fgetc(knob) : '0';

	if (knob)
		fclose(knob);
	free(path);
	return digit == '0' ? MODE_OFF :
	       digit == '1' ? MODE_STRICT :
			      MODE_LOOSE;
}

bool rpfilter_refuses(const union ip_addr *source, const char *link)
{
	enum mode all = read_mode("all"), own = read_mode(link);
	enum mode mode = all > own ? all : own;
	/* What arrives has neither our mark nor our source address. */
	struct flow back = { .to = *source };
	struct flow_route route;
	char vrf[IF_NAMESIZE];

	if (source->sa.sa_family != AF_INET || mode == MODE_OFF)
		return false;
	if (links_vrf(link, vrf))
		back.device = if_nametoindex(vrf);
	if (!links_route(&back, &route))
		return true;
	return mode == MODE_STRICT &&
	       !link_set_has(&route.links, if_nametoindex(link));
}

/* Finds @wanted in @names, and returns the number at that place in @values. */
static uint64_t value_of(const char *wanted, char *names, char *values)
{
	const char *name, *value;

	while ((name = strsep(&names, " \n")) &&
	       (value = strsep(&values, " \n"))) {
		if (!strcmp(name, wanted))
			return strtoull(value, NULL, 10);
	}
	return 0;
}

uint64_t rpfilter_drops(void)
{
	FILE *table = fopen("/proc/net/netstat", "re");
	char *names = NULL, *values = NULL;
	size_t names_size = 0, values_size = 0;
	uint64_t drops = 0;

	/* Each line of names is followed by one of values. */
	while (table && !drops && getline(&names, &names_size, table) > 0 &&
	       getline(&values, &values_size, table) > 0)
		drops = value_of("IPReversePathFilter", names, values);
	if (table)
		fclose(table);
	free(names);
	free(values);
	return drops;
}
