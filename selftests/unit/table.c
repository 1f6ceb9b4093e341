// SPDX-License-Identifier: GPL-2.0
/* What bounds a daemon: the hash table and the token bucket. */
#include "lib/bucket.h"
#include "lib/ktap.h"
#include "lib/table.h"

TEST(siphash_gives_the_published_values)
{
	uint8_t bytes[16];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = i;
	CHECK(siphash(bytes, bytes, 0) == 0x726fdb47dd0e0e31);
	CHECK(siphash(bytes, bytes, 15) == 0xa129ca6149be45e5);
}

TEST(table_grows_up_to_its_limit)
{
	struct table *t = table_new(1000, sizeof(int));
	int key;

	for (key = 0; key < 1000; key++)
		*(int *)table_add(t, &key, sizeof(key)) = -key;
	CHECK(!table_add(t, &key, sizeof(key)));
	for (key = 0; key < 1000; key += 2)
		table_remove(t, table_find(t, &key, sizeof(key)));
	CHECK_EQ(table_count(t), 500);
	for (key = 0; key < 1000; key++) {
		int *value = table_find(t, &key, sizeof(key));

		CHECK(key % 2 ? value && *value == -key : !value);
	}
	table_set_max(t, 500);
	CHECK(!table_add(t, "", 0));
	table_set_max(t, 501);
	CHECK_EQ(*(int *)table_add(t, "", 0), 0);
	CHECK(table_find(t, "", 0) && !table_find(t, "", 1));
	table_free(t);
}

TEST(table_keeps_the_order_of_use)
{
	struct table *t = table_new(3, 1);
	char order[4] = "", *end = order;

	for (const char *key = "abc"; *key; key++)
		*(char *)table_add(t, key, 1) = *key;
	table_touch(t, table_oldest(t));
	for (void *value = table_oldest(t); value; value = table_newer(value))
		*end++ = *(char *)value;
	CHECK_STR(order, "bca");
	table_free(t);
}

static int take_all(struct bucket *b, const struct rate *rate, int64_t now)
{
	int taken = 0;

	while (taken < 100 && bucket_take(b, rate, now))
		taken++;
	return taken;
}

TEST(bucket)
{
	struct rate rate = rate_make(1, 10 * SEC, 3), unlimited = { 0 };
	struct bucket b = { 0 };

	CHECK_EQ(take_all(&b, &rate, SEC), 3);
	CHECK_EQ(take_all(&b, &rate, 11 * SEC - 1), 0);
	CHECK_EQ(take_all(&b, &rate, 11 * SEC), 1);
	CHECK_EQ(take_all(&b, &rate, 1000 * SEC), 3);
	CHECK_EQ(take_all(&b, &unlimited, 1000 * SEC), 100);
}
