/* SPDX-License-Identifier: GPL-2.0 */
/* What bounds icnfwd, beside the sizes in wire/. docs/limits.md has the table. */
#ifndef XECHO_ICN_LIMITS_H
#define XECHO_ICN_LIMITS_H

/* In a configuration. */
#define NAMES_MAX 16 /* of each kind: name, region, border */
#define OWN_NAME_BYTES_MAX 1024 /* for each of those */
#define LISTENERS_MAX 16
#define ALLOWED_MAX 256
#define PEERS_MAX 512
#define PREFIXES_MAX 1000000
#define NEXTHOPS_MAX 8 /* for one prefix */
/*
 * A next hop's host name may have several addresses. This limits those beyond
 * the first, summed over all next hops.
 */
#define SPARE_ADDRESSES_MAX 512

/* Local applications. */
#define APPS_MAX 256
#define APP_PREFIXES_MAX 1024 /* for one application */
#define APPS_PREFIXES_MAX 65536 /* for all applications together */
#define APP_PREFIX_BYTES_MAX 2048
#define MEMBERS_MAX 64 /* registrations of one prefix */
#define STRATEGIES_MAX 1024 /* in a configuration, and as many by command */

/* Connections of icnfwd --status. */
#define READERS_MAX 8

/* Interests that wait while a dataset is written. */
#define DATASET_ASKERS_MAX 32

/* Snapshots of status datasets. Past either limit, the oldest goes. */
#define SNAPSHOTS_MAX 16
#define SNAPSHOT_BYTES_MAX (128 << 20)

/* Pending Interests. */
#define WAITERS_MAX 256 /* faces that wait for the same Data */
#define VARIANTS_MAX 32 /* Interests for one name that cannot be aggregated */
#define LIFETIME_MAX 120000 /* ms */

/* The limits that a "limit" line sets. */
enum limit {
	LIMIT_PIT,
	LIMIT_PIT_MEMORY,
	LIMIT_STORE,
	LIMIT_STORE_MEMORY,
	LIMIT_FACES,
	LIMIT_CONNECTIONS,
	LIMITS,
};

#define FACES_CEILING 50000
#define CONNECTIONS_CEILING 10000

#endif
