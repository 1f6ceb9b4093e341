// SPDX-License-Identifier: GPL-2.0
/* Connecting to a name whose addresses, all on loopback, fail in various ways. */
#include <dirent.h>
#include <errno.h>
#include <event2/event.h>
#include <poll.h>
#include <unistd.h>
#include "lib/dial.h"
#include "lib/ktap.h"

#define NAME "several.test"
#define GOOD "127.0.0.2"
#define ALSO_GOOD "127.0.0.3"
#define SWALLOWS "127.0.0.4"
#define REFUSES "127.0.0.5"
/* Linux refuses TCP to a group at once, as it does with no route. */
#define UNROUTABLE "224.0.0.1"

static struct event_base *base;
static struct resolver *resolver;
static uint16_t port;
static struct resolution addresses;
static lookup_fn deliver;

static struct {
	int calls, error;
	char addr[ADDR_TEXT_SIZE];
	struct error why;
} outcome;

struct lookup *__real_resolver_lookup(struct resolver *r, const char *host,
				      int family, lookup_fn done, void *ctx);
struct lookup *__wrap_resolver_lookup(struct resolver *r, const char *host,
				      int family, lookup_fn done, void *ctx);

static void substitute(const struct resolution *found UNUSED, void *ctx)
{
	deliver(&addresses, ctx);
}

struct lookup *__wrap_resolver_lookup(struct resolver *r, const char *host,
				      int family, lookup_fn done, void *ctx)
{
	if (strcmp(host, NAME))
		return __real_resolver_lookup(r, host, family, done, ctx);
	deliver = done;
	return __real_resolver_lookup(r, GOOD, family, substitute, ctx);
}

static int bound_to(const char *host, union ip_addr *addr)
{
	int fd = socket(AF_INET, SOCK_STREAM, 0);
	socklen_t len = sizeof(*addr);

	CHECK(parse_ip_port(host, port, addr));
	CHECK(!bind(fd, &addr->sa, ip_socklen(addr)) &&
	      !getsockname(fd, &addr->sa, &len));
	port = ip_port(addr);
	return fd;
}

static void set_up(void)
{
	union ip_addr addr;
	int full;

	base = loop_new();
	resolver = resolver_new(base);
	CHECK(!listen(bound_to(GOOD, &addr), 64));
	CHECK(!listen(bound_to(ALSO_GOOD, &addr), 64));
	bound_to(REFUSES, &addr);
	/* A listener whose queue is full drops every SYN. */
	full = bound_to(SWALLOWS, &addr);
	CHECK(!listen(full, 0));
	CHECK(!connect(socket(AF_INET, SOCK_STREAM, 0), &addr.sa,
		       ip_socklen(&addr)));
	CHECK_EQ(poll(&(struct pollfd){ full, POLLIN, 0 }, 1, 60000), 1);
}

static int open_files(void)
{
	DIR *dir = opendir("/proc/self/fd");
	int count = 0;

	while (readdir(dir))
		count++;
	closedir(dir);
	return count;
}

static void done(const struct dial_result *result, void *ctx UNUSED)
{
	outcome.calls++;
	outcome.error = result->error;
	if (result->fd < 0) {
		error_set(&outcome.why, "%s", result->why);
		return;
	}
	format_ip(outcome.addr, &result->addr);
	close(result->fd);
}

static struct dial *start(struct dial_request request, const char *const *hosts)
{
	if (!base)
		set_up();
	memset(&outcome, 0, sizeof(outcome));
	for (addresses.count = 0; *hosts; hosts++)
		CHECK(parse_ip(*hosts, &addresses.addr[addresses.count++]));
	request.host = request.host ?: NAME;
	request.port = port;
	request.timeout = request.timeout ?: 600 * SEC;
	request.done = done;
	return dial_start(base, resolver, &request);
}

/* Runs until no event is left, so an attempt that is not cleaned up hangs it. */
static void run(void)
{
	int before = open_files();

	CHECK_EQ(outcome.calls, 0);
	event_base_dispatch(base);
	CHECK_EQ(outcome.calls, 1);
	CHECK_EQ(open_files(), before);
}

#define HOSTS(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define DEFAULTS ((struct dial_request){})

TEST(the_first_address_that_answers_wins)
{
	start(DEFAULTS, HOSTS(ALSO_GOOD, GOOD));
	run();
	CHECK_STR(outcome.addr, ALSO_GOOD);
	start(DEFAULTS, HOSTS(UNROUTABLE, REFUSES, SWALLOWS, GOOD));
	run();
	CHECK_STR(outcome.addr, GOOD);
}

TEST(an_address_needs_no_lookup_but_the_right_family)
{
	start((struct dial_request){ .host = GOOD }, HOSTS(REFUSES));
	run();
	CHECK_STR(outcome.addr, GOOD);
	start((struct dial_request){ .host = GOOD, .family = AF_INET6 },
	      HOSTS(GOOD));
	run();
	CHECK(!*outcome.addr && !outcome.error);
	CHECK(strstr(outcome.why.text, "IP version"));
}

TEST(a_refusal_says_more_than_a_missing_route)
{
	start(DEFAULTS, HOSTS(REFUSES, UNROUTABLE));
	run();
	CHECK_EQ(outcome.error, ECONNREFUSED);
	CHECK_STR(outcome.why.text, strerror(ECONNREFUSED));
	start(DEFAULTS, HOSTS(UNROUTABLE));
	run();
	CHECK_EQ(outcome.error, ENETUNREACH);
}

TEST(silence_ends_at_the_timeout)
{
	start((struct dial_request){ .timeout = 300 * MSEC },
	      HOSTS(SWALLOWS, SWALLOWS));
	run();
	CHECK_EQ(outcome.error, ETIMEDOUT);
}

TEST(counting_up_reaches_each_address_of_a_rotating_answer)
{
	start((struct dial_request){ .first = 1 }, HOSTS(GOOD, ALSO_GOOD));
	run();
	CHECK_STR(outcome.addr, ALSO_GOOD);
	start((struct dial_request){ .first = 2 }, HOSTS(ALSO_GOOD, GOOD));
	run();
	CHECK_STR(outcome.addr, GOOD);
}

static void last_first(struct resolution *found, void *ctx UNUSED)
{
	found->addr[0] = found->addr[found->count - 1];
}

TEST(the_caller_may_choose_the_order)
{
	start((struct dial_request){ .reorder = last_first },
	      HOSTS(GOOD, ALSO_GOOD));
	run();
	CHECK_STR(outcome.addr, ALSO_GOOD);
}

static int forbid(int fd UNUSED, int family UNUSED, void *ctx UNUSED,
		  struct error *err)
{
	errno = EPERM;
	return error_set(err, "no mark");
}

TEST(a_socket_that_cannot_be_prepared_is_not_used)
{
	start((struct dial_request){ .prepare = forbid }, HOSTS(GOOD));
	run();
	CHECK_EQ(outcome.error, EPERM);
	CHECK_STR(outcome.why.text, "no mark");
}

TEST(cancelling_leaves_nothing)
{
	struct dial *dial;
	int before;

	dial_cancel(start(DEFAULTS, HOSTS(GOOD)));
	before = open_files();
	dial = start(DEFAULTS, HOSTS(SWALLOWS));
	while (open_files() == before)
		event_base_loop(base, EVLOOP_ONCE);
	dial_cancel(dial);
	event_base_dispatch(base);
	CHECK_EQ(outcome.calls, 0);
	CHECK_EQ(open_files(), before);
}
