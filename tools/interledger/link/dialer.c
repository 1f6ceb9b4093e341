// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "lib/dial.h"
#include "interledger/link/dialer.h"

/* How long the trusted address has to accept, before all are tried. */
#define TRUSTED_TIME SEC
/* How often a lookup checks that the name still has the trusted address. */
#define REFRESH_INTERVAL (10 * SEC)

struct dialing {
	struct dialer *dialer;
	dialed_fn *done;
	void *ctx;
	struct dial *dial;
	bool by_name;
	union ip_addr addr; /* the trusted address, if not @by_name */
};

static const char *first_hop(const struct link_config *config)
{
	return proxy_is_set(&config->proxy) ? config->proxy.host :
					      config->url.host;
}

/* Returns the index of @addr, or @count if it is not in @list. */
static size_t find(const union ip_addr *list, size_t count,
		   const union ip_addr *addr)
{
	size_t i = 0;

	while (i < count && !ip_equal(&list[i], addr))
		i++;
	return i;
}

/* Removes @addr from @list, and returns whether it was there. */
static bool take_out(union ip_addr *list, size_t *count, union ip_addr addr)
{
	size_t i = find(list, *count, &addr);

	if (i == *count)
		return false;
	memmove(&list[i], &list[i + 1], (--*count - i) * sizeof(*list));
	return true;
}

static bool is_trusted(const struct dialer *dialer, const union ip_addr *addr)
{
	return dialer->trusted.sa.sa_family && ip_equal(&dialer->trusted, addr);
}

void dialer_trust(struct dialer *dialer, const union ip_addr *addr)
{
	if (take_out(dialer->suspects, &dialer->suspect_count, *addr))
		dialer->trusted = *addr;
}

void dialer_suspect(struct dialer *dialer, const union ip_addr *addr)
{
	if (is_trusted(dialer, addr))
		dialer->trusted.sa.sa_family = AF_UNSPEC;
	take_out(dialer->suspects, &dialer->suspect_count, *addr);
	if (dialer->suspect_count == RESOLVER_ADDRESSES_MAX)
		take_out(dialer->suspects, &dialer->suspect_count,
			 dialer->suspects[0]);
	dialer->suspects[dialer->suspect_count++] = *addr;
}

void dialer_acquit_newest(struct dialer *dialer)
{
	if (dialer->suspect_count)
		dialer->suspect_count--;
}

bool dialer_has_alternative(const struct dialer *dialer, size_t attempts,
			    const struct failure *failure)
{
	/* Except for a 5xx, a response would be the same from any address. */
	if (failure->code && !failure->server_error)
		return false;
	return attempts < dialer->address_count && !failure->permanent &&
	       !failure->unreachable;
}

static void suspects_last(struct resolution *found, void *ctx)
{
	struct dialer *dialer = ((struct dialing *)ctx)->dialer;

	dialer->looked_up_at = clock_now();
	dialer->address_count = found->count;
	for (size_t i = 0; i < dialer->suspect_count; i++)
		if (take_out(found->addr, &found->count, dialer->suspects[i]))
			found->addr[found->count++] = dialer->suspects[i];
}

static void refreshed(const struct resolution *found, void *ctx)
{
	struct dialer *dialer = ctx;

	dialer->refresh = NULL;
	dialer->looked_up_at = clock_now();
	/* A name server that fails is no reason to leave a peer that works. */
	if (found->count && dialer->trusted.sa.sa_family &&
	    find(found->addr, found->count, &dialer->trusted) == found->count)
		dialer->trusted.sa.sa_family = AF_UNSPEC;
}

static void refresh(struct dialer *dialer)
{
	if (!dialer->refresh &&
	    clock_now() - dialer->looked_up_at > REFRESH_INTERVAL)
		dialer->refresh = resolver_lookup(dialer->resolver,
						  first_hop(dialer->config),
						  dialer->config->family,
						  refreshed, dialer);
}

void dialer_stop(struct dialer *dialer)
{
	if (dialer->refresh)
		lookup_cancel(dialer->refresh);
	dialer->refresh = NULL;
}

void dialing_cancel(struct dialing *dialing)
{
	if (!dialing)
		return;
	dial_cancel(dialing->dial);
	free(dialing);
}

static void start(struct dialing *dialing, bool by_name);

static void explain(const struct link_config *config,
		    const struct dial_result *result, struct failure *failure)
{
	*failure = (struct failure){ .unsent = true, .unreachable = true };
	error_set(&failure->why, "%s%s%s",
		  proxy_is_set(&config->proxy) ? "the proxy: " : "",
		  result->error ? "" : "cannot resolve the host: ",
		  result->why);
}

static void dialed(const struct dial_result *result, void *ctx)
{
	struct dialing was = *(struct dialing *)ctx;
	struct failure failure;

	if (result->fd < 0 && !was.by_name) {
		dialer_suspect(was.dialer, &was.addr);
		start(ctx, true);
		return;
	}
	free(ctx);
	if (result->fd < 0) {
		explain(was.dialer->config, result, &failure);
		was.done(was.ctx, -1, NULL, &failure);
		return;
	}
	if (was.by_name && !is_trusted(was.dialer, &result->addr))
		dialer_suspect(was.dialer, &result->addr);
	was.done(was.ctx, result->fd, &result->addr, NULL);
}

static void start(struct dialing *dialing, bool by_name)
{
	struct dialer *dialer = dialing->dialer;
	const struct link_config *config = dialer->config;
	struct dial_request request = {
		.host = first_hop(config),
		.port = proxy_is_set(&config->proxy) ? config->proxy.port :
						       config->url.port,
		.family = config->family,
		.timeout = dialer->limits->setup_time,
		.reorder = suspects_last,
		.done = dialed,
		.ctx = dialing,
	};
	char text[ADDR_TEXT_SIZE];

	dialing->by_name = by_name;
	if (!by_name) {
		dialing->addr = dialer->trusted;
		request.host = format_ip(text, &dialer->trusted);
		request.timeout = TRUSTED_TIME;
		request.reorder = NULL;
		refresh(dialer);
	}
	dialing->dial = dial_start(dialer->base, dialer->resolver, &request);
}

struct dialing *dialer_connect(struct dialer *dialer, dialed_fn *done,
			       void *ctx)
{
	struct dialing *dialing = calloc(1, sizeof(*dialing));

	if (!dialing)
		return NULL;
	dialing->dialer = dialer;
	dialing->done = done;
	dialing->ctx = ctx;
	start(dialing, !dialer->trusted.sa.sa_family);
	return dialing;
}
