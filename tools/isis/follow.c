// SPDX-License-Identifier: GPL-2.0
#include "isis/follow.h"
#include "isis/routes.h"
#include "isis/wait.h"
#include "lib/log.h"

/*
 * Some changes may show neither in the summary nor in any LSP, so isisd is read
 * thoroughly this often.
 */
#define THOROUGH_INTERVAL (60 * SEC)
/* A first reading costs isisd much, so a failed one is not repeated at once. */
#define RETRY_PAUSE (3 * SEC)

static void log_news(const struct follower *f, bool first)
{
	if (first)
		log_info("following isisd at %s", f->vty.address.sun_path);
	log_debug("%zu routes from %zu instances", f->routes.count,
		  f->isisd.instances.count);
}

int follower_read(struct follower *f, struct error *err)
{
	bool thorough = clock_now() >= f->next_thorough;
	int news = vty_connect(&f->vty, err) ?:
			   isisd_poll(&f->isisd, &f->vty, thorough, err);
	const char *fault = NULL;

	if (thorough && news >= 0)
		f->next_thorough = clock_now() + THOROUGH_INTERVAL;
	if (news <= 0)
		return news;
	if (!routes_make(&f->routes, &f->isisd))
		fault = "there are more routers than the kernel takes routes; some are reached only by the route to their area";
	else if (!f->isisd.instances.count)
		fault = "isisd has no \"router isis\" with a \"net\"";
	warnings_report_one(&f->faults, fault);
	return 1;
}

static void forget(struct follower *f)
{
	vty_close(&f->vty);
	isisd_forget(&f->isisd);
	array_clear(&f->routes);
	f->next_thorough = 0;
}

bool follower_poll(struct follower *f)
{
	bool first = !f->next_thorough;
	struct error err;
	int news;

	if (clock_now() < f->next_attempt)
		return false;
	news = follower_read(f, &err);
	if (news > 0)
		log_news(f, first);
	if (news >= 0 || wait_interrupted())
		return news > 0;
	if (first && f->vty.fd >= 0)
		f->next_attempt = clock_now() + RETRY_PAUSE;
	if (!first)
		error_set(&err, "%s; withdrawing its routes and names",
			  err.text);
	warnings_report_one(&f->faults, err.text);
	forget(f);
	return !first;
}

void follower_close(struct follower *f)
{
	forget(f);
	warnings_free(&f->faults);
}
