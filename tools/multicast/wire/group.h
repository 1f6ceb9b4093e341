/* SPDX-License-Identifier: GPL-2.0 */
/* Multicast groups and ranges of them. A group is a prefix of full length. */
#ifndef XECHO_MULTICAST_GROUP_H
#define XECHO_MULTICAST_GROUP_H

#include "lib/addr.h"

/*
 * The group that ssmping uses for source-specific multicast (SSM), or our
 * counterpart of it for any-source multicast (ASM).
 */
const struct ip_prefix *group_default(int family, bool any_source);

/* Whether all of @inner lies in @outer. */
bool group_within(const struct ip_prefix *inner, const struct ip_prefix *outer);
/* What two ranges have in common, which is one of them; or NULL. */
const struct ip_prefix *group_overlap(const struct ip_prefix *a,
				      const struct ip_prefix *b);

bool group_is_single(const struct ip_prefix *range);
bool group_is_multicast(const struct ip_prefix *range);
/* In 232.0.0.0/8 or ff3x::/32, where routers ignore any-source joins. */
bool group_is_ssm(const struct ip_prefix *group);
/* Whether @range touches the groups that routing protocols and hosts rely on. */
bool group_is_reserved(const struct ip_prefix *range);

/* The member of @range that @choice selects. */
struct ip_prefix group_pick(const struct ip_prefix *range, uint32_t choice);

/* ssmpingd sends only to groups that end in .234 or 4321:1234. */
uint32_t group_v1_suffix(int family);
bool group_suits_v1(const struct ip_prefix *group);

union ip_addr group_address(const struct ip_prefix *group, uint16_t port);
/* A single group is written without its length. */
char *format_group(char out[ADDR_TEXT_SIZE], const struct ip_prefix *range);

#endif
