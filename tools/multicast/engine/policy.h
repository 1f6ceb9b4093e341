/* SPDX-License-Identifier: GPL-2.0 */
/* mpingd's configuration: what its lines say, and what follows for a client. */
#ifndef XECHO_MULTICAST_POLICY_H
#define XECHO_MULTICAST_POLICY_H

#include <net/if.h>
#include "lib/bucket.h"
#include "lib/words.h"

#define POLICY_LISTEN_MAX 64
/* With version 1, each listen address gets port 4321 too. */
#define POLICY_ENDPOINTS_MAX (2 * POLICY_LISTEN_MAX)
/* The limit on group lines, on rate lines, and on allow and deny together. */
#define POLICY_RULES_MAX 1024
#define POLICY_CLIENTS_MAX 1000000
#define POLICY_INFO_MAX 255

struct endpoint {
	union ip_addr addr;
	char device[IFNAMSIZ]; /* or empty */
	bool optional; /* a default, so its family may be missing from the host */
};

struct rule {
	struct ip_prefix from;
	union {
		bool allow;
		struct rate rate;
		struct ip_prefix range;
	};
};

struct rules {
	unsigned int count;
	struct rule rule[POLICY_RULES_MAX];
};

struct policy {
	uint16_t port; /* for endpoints that name none */
	bool v1;
	bool require_session;
	bool has_allow;
	uint32_t ttl;
	uint32_t max_clients;
	uint32_t max_size;
	uint32_t v1_max_padding;
	int64_t session_timeout;
	struct rate response_rate;
	char info[POLICY_INFO_MAX + 1];
	unsigned int endpoint_count;
	struct endpoint endpoints[POLICY_ENDPOINTS_MAX];
	struct rules access, rates, groups; /* last, for policy_init() */
};

/* The most that a client gets without a Session ID, whatever the lines say. */
extern const struct rate policy_default_rate;

/* Building one: policy_init(), policy_line() for each line, policy_finish(). */
void policy_init(struct policy *p, uint16_t port);
int policy_line(struct words *w, void *policy);
int policy_finish(struct policy *p, struct error *err);

bool policy_serves(const struct policy *p, const union ip_addr *client);
const struct rate *policy_rate(const struct policy *p,
			       const union ip_addr *client);
/* The ranges open to @client, in order: start with *@cursor 0, end at NULL. */
const struct ip_prefix *policy_next_range(const struct policy *p,
					  const union ip_addr *client,
					  unsigned int *cursor);
bool policy_has_group(const struct policy *p, const union ip_addr *client,
		      const struct ip_prefix *group);

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);

#endif
