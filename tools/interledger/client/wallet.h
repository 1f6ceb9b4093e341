/* SPDX-License-Identifier: GPL-2.0 */
/* What a run has paid and been paid, and how amounts are shown. */
#ifndef ILPING_WALLET_H
#define ILPING_WALLET_H

#include "interledger/wire/ildcp.h"
#include "lib/client/client.h"

/* A sign, "0.", 255 decimals, a space and the code. */
#define AMOUNT_TEXT_SIZE (260 + ILDCP_CODE_MAX)

/* Amounts count the asset's smallest unit. */
struct wallet {
	struct ilp_asset asset;
	int64_t spent; /* in pings that were fulfilled */
	int64_t unsettled; /* in pings whose outcome is unknown */
	int64_t returned; /* in pongs that we fulfilled */
};

extern struct wallet wallet;

/* Sets @amount aside, unless the run could then pay more than @limit. */
bool wallet_reserve(int64_t amount, int64_t limit);
void wallet_settle(int64_t amount, bool paid);
void wallet_receive(int64_t amount);

/* "0.000001000", and with @unit "0.000001000 XRP". Returns @out. */
char *wallet_format(char out[AMOUNT_TEXT_SIZE], int64_t amount, bool unit);
void wallet_add_asset(struct json_object *detail);

void wallet_summary(struct client *c, struct json_object *detail);
void wallet_metrics(struct client *c, FILE *out);

#endif
