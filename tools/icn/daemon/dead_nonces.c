// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/dead_nonces.h"

static struct dead_nonce {
	uint64_t name;
	int64_t until;
	uint32_t nonce, face;
} slots[DEAD_NONCES_MAX];

/* When the newest nonce expires. After that, a lookup skips the table. */
static int64_t last_until;

static struct dead_nonce *slot_of(uint64_t name, uint32_t nonce)
{
	/* The high bits of this product depend on every bit of both. */
	uint64_t mixed = (name ^ nonce) * UINT64_C(0x9e3779b97f4a7c15);

	return &slots[(mixed >> 48) % DEAD_NONCES_MAX];
}

void dead_nonce_add(uint64_t name, uint32_t nonce, uint32_t face)
{
	last_until = clock_now() + DEAD_NONCE_TIME;
	*slot_of(name, nonce) = (struct dead_nonce){ name, last_until, nonce,
						     face };
}

bool dead_nonce_loops(uint64_t name, uint32_t nonce, uint32_t face, int64_t now)
{
	const struct dead_nonce *dead = slot_of(name, nonce);

	return now < last_until && now < dead->until && dead->name == name &&
	       dead->nonce == nonce && dead->face != face;
}
