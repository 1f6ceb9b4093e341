/* SPDX-License-Identifier: GPL-2.0 */
/* A link's VLAN offloads, which hide tags from XDP. */
#ifndef XECHOCTL_XDP_OFFLOAD_H
#define XECHOCTL_XDP_OFFLOAD_H

/*
 * Asks the driver to leave received VLAN tags in their frames, as "ethtool -K"
 * would. A driver may ignore that. Returns 0, or -1 with errno set.
 */
int offload_keep_vlan_tags(const char *link);

#endif
