// SPDX-License-Identifier: GPL-2.0
#include "clnp/domains.h"
#include "clnp/protocol/reassembly.h"

/*
 * How many error reports a domain may send in a second. The redirects and hellos
 * that it sends in answer to a PDU have a second allowance of the same size.
 */
#define RATE_TOTAL 1000
#define RATE_PER_SOURCE 100

static void domain_free(struct clnp_domain *domain)
{
	xecho_limiter_free(domain->esis_limiter);
	xecho_limiter_free(domain->report_limiter);
	kvfree(domain);
}

static struct clnp_domain *domain_new(struct clnp_stack *stack,
				      const struct xecho_domain *id)
{
	struct clnp_domain *domain;

	domain = kvzalloc(sizeof(*domain), XECHO_GFP);
	if (!domain)
		return NULL;
	domain->report_limiter = xecho_limiter_new(RATE_TOTAL, RATE_PER_SOURCE);
	domain->esis_limiter = xecho_limiter_new(RATE_TOTAL, RATE_PER_SOURCE);
	if (!domain->report_limiter || !domain->esis_limiter) {
		domain_free(domain);
		return NULL;
	}
	/* The label of @id lasts only as long as its policy. */
	strscpy(domain->label, id->label, sizeof(domain->label));
	domain->id.label = strcmp(id->label, xecho_default_label) ?
				   domain->label :
				   xecho_default_label;
	domain->id.vrf = id->vrf;
	domain->is_default = xecho_same_domain(id, &XECHO_DEFAULT_DOMAIN);
	domain->stack = stack;
	spin_lock_init(&domain->neighbor_lock);
	INIT_LIST_HEAD(&domain->ports);
	clnp_reassembly_init(domain);
	return domain;
}

struct clnp_domain *clnp_domain_get(struct clnp_stack *stack,
				    const struct xecho_domain *id)
{
	struct clnp_domain *domain = clnp_domain_find(stack, id);

	if (domain)
		return domain;
	if (stack->domain_count == CLNP_DOMAINS_MAX)
		return ERR_PTR(-ENOSPC);
	domain = domain_new(stack, id);
	if (!domain)
		return ERR_PTR(-ENOMEM);
	list_add_tail_rcu(&domain->list, &stack->domains);
	stack->domain_count++;
	return domain;
}

/* Ends the domains that have no port left. */
void clnp_domains_prune(struct clnp_stack *stack)
{
	struct clnp_domain *domain, *next, *ended = NULL;

	list_for_each_entry_safe(domain, next, &stack->domains, list) {
		if (!list_empty(&domain->ports))
			continue;
		list_del_rcu(&domain->list);
		stack->domain_count--;
		domain->next_ended = ended;
		ended = domain;
	}
	if (ended)
		synchronize_net();
	for (domain = ended; domain; domain = next) {
		next = domain->next_ended;
		clnp_reassembly_stop(domain);
		domain_free(domain);
	}
}
