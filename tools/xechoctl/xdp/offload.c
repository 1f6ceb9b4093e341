// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>
#include "lib/util.h"
#include "xechoctl/xdp/offload.h"

#define BLOCK_BITS 32

static int ethtool(const char *link, void *request)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0), ret, cause;
	struct ifreq ifr = { .ifr_data = request };

	if (fd < 0)
		return -1;
	snprintf(ifr.ifr_name, sizeof(ifr.ifr_name), "%s", link);
	ret = ioctl(fd, SIOCETHTOOL, &ifr);
	cause = errno;
	close(fd);
	errno = cause;
	return ret < 0 ? -1 : 0;
}

/* A feature's bit differs between kernels, so it is found by its name. */
static struct ethtool_gstrings *feature_names(const char *link)
{
	struct ethtool_gstrings *names = NULL;
	struct ethtool_sset_info *info;

	info = xcalloc(1, sizeof(*info) + sizeof(info->data[0]));
	info->cmd = ETHTOOL_GSSET_INFO;
	info->sset_mask = 1ULL << ETH_SS_FEATURES;
	if (!ethtool(link, info)) {
		names = xcalloc(1, sizeof(*names) + (size_t)info->data[0] *
							    ETH_GSTRING_LEN);
		names->cmd = ETHTOOL_GSTRINGS;
		names->string_set = ETH_SS_FEATURES;
		names->len = info->data[0];
	}
	free(info);
	if (names && ethtool(link, names)) {
		free(names);
		return NULL;
	}
	return names;
}

int offload_keep_vlan_tags(const char *link)
{
	struct ethtool_gstrings *names = feature_names(link);
	struct ethtool_sfeatures *set;
	uint32_t blocks;
	int ret;

	if (!names)
		return -1;
	blocks = (names->len + BLOCK_BITS - 1) / BLOCK_BITS;
	set = xcalloc(1, sizeof(*set) + blocks * sizeof(set->features[0]));
	set->cmd = ETHTOOL_SFEATURES;
	set->size = blocks;
	for (size_t i = 0; i < names->len; i++) {
		const char *name = (char *)names->data + i * ETH_GSTRING_LEN;

		/*
		 * A bit in "valid" but not in "requested" turns a feature off.
		 */
		if (!strncmp(name, "rx-vlan-hw-parse", ETH_GSTRING_LEN) ||
		    !strncmp(name, "rx-vlan-stag-hw-parse", ETH_GSTRING_LEN))
			set->features[i / BLOCK_BITS].valid |=
				1U << i % BLOCK_BITS;
	}
	ret = ethtool(link, set);
	free(set);
	free(names);
	return ret;
}
