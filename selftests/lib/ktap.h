/* SPDX-License-Identifier: GPL-2.0 */
/*
 * KTAP for C unit tests, one file a test. It supplies main():
 *
 *	TEST(sum_of_nothing)
 *	{
 *		CHECK_EQ(sum(NULL, 0), 0);
 *	}
 *
 * A failed check ends its case, from a helper function too. Arguments choose
 * cases by shell pattern.
 */
#ifndef SELFTESTS_KTAP_H
#define SELFTESTS_KTAP_H

#include <fnmatch.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct ktap_case {
	const char *name;
	void (*run)(void);
	struct ktap_case *next;
};

static struct ktap_case *ktap_cases, **ktap_tail = &ktap_cases;
static const char *ktap_skip_reason;
static jmp_buf ktap_escape;

#define TEST(id)                                                      \
	static void test_##id(void);                                  \
	__attribute__((constructor)) static void register_##id(void)  \
	{                                                             \
		static struct ktap_case entry = { .name = #id,        \
						  .run = test_##id }; \
		*ktap_tail = &entry;                                  \
		ktap_tail = &entry.next;                              \
	}                                                             \
	static void test_##id(void)

#define FAIL(...)                                        \
	do {                                             \
		printf("# %s:%d: ", __FILE__, __LINE__); \
		printf(__VA_ARGS__);                     \
		putchar('\n');                           \
		longjmp(ktap_escape, 1);                 \
	} while (0)

#define SKIP(reason)                         \
	do {                                 \
		ktap_skip_reason = (reason); \
		longjmp(ktap_escape, 1);     \
	} while (0)

#define CHECK(condition)                                 \
	do {                                             \
		if (!(condition))                        \
			FAIL("%s is false", #condition); \
	} while (0)

/* For integers. */
#define CHECK_EQ(got, want)                                                \
	do {                                                               \
		intmax_t got_ = (intmax_t)(got), want_ = (intmax_t)(want); \
		if (got_ != want_)                                         \
			FAIL("%s is %jd, wanted %jd", #got, got_, want_);  \
	} while (0)

#define CHECK_STR(got, want)                                      \
	do {                                                      \
		const char *got_ = (got), *want_ = (want);        \
		if (!got_ || strcmp(got_, want_) != 0)            \
			FAIL("%s is \"%s\", wanted \"%s\"", #got, \
			     got_ ? got_ : "(null)", want_);      \
	} while (0)

#define CHECK_MEM(got, want, len) CHECK(memcmp(got, want, len) == 0)

static bool ktap_chosen(const struct ktap_case *test, char **patterns)
{
	for (char **pattern = patterns; *pattern; pattern++)
		if (!fnmatch(*pattern, test->name, 0))
			return true;
	return !*patterns;
}

static bool ktap_run(const struct ktap_case *test, int number)
{
	ktap_skip_reason = NULL;
	if (!setjmp(ktap_escape)) {
		test->run();
		printf("ok %d %s\n", number, test->name);
		return true;
	}
	if (ktap_skip_reason)
		printf("ok %d %s # SKIP %s\n", number, test->name,
		       ktap_skip_reason);
	else
		printf("not ok %d %s\n", number, test->name);
	return ktap_skip_reason;
}

int main(int argc __attribute__((unused)), char **argv)
{
	const struct ktap_case *test;
	int planned = 0, number = 0;
	bool passed = true;

	setlinebuf(stdout);
	for (test = ktap_cases; test; test = test->next)
		planned += ktap_chosen(test, argv + 1);
	printf("KTAP version 1\n1..%d\n", planned);
	for (test = ktap_cases; test; test = test->next)
		if (ktap_chosen(test, argv + 1))
			passed &= ktap_run(test, ++number);
	return passed && planned ? 0 : 1;
}

#endif
