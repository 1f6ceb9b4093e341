/* SPDX-License-Identifier: GPL-2.0 */
/* What bounds icnfwd, beside the sizes in wire/. docs/icn.md has the table. */
#ifndef XECHO_ICN_LIMITS_H
#define XECHO_ICN_LIMITS_H

/* In a configuration. */
#define NAMES_MAX 16 /* of each kind: name, region, border */
#define LISTENERS_MAX 16
#define ALLOWED_MAX 256
#define PEERS_MAX 512
#define PREFIXES_MAX 1000000
#define NEXTHOPS_MAX 8 /* for one prefix */

/* Local applications. */
#define APPS_MAX 256
#define APP_PREFIXES_MAX 1024 /* for one */
#define APPS_PREFIXES_MAX 65536 /* for all */

/* Pending Interests. */
#define WAITERS_MAX 256 /* faces that wait for the same Data */
#define VARIANTS_MAX 32 /* Interests for one name that cannot be aggregated */
#define LIFETIME_MAX 120000 /* ms */

/* Those that a "limit" line sets. */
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
