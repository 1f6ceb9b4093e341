// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "lib/prom.h"
#include "interledger/client/wallet.h"

struct wallet wallet;

bool wallet_reserve(int64_t amount, int64_t limit)
{
	if (amount > limit - wallet.spent - wallet.unsettled)
		return false;
	wallet.unsettled += amount;
	return true;
}

void wallet_settle(int64_t amount, bool paid)
{
	wallet.unsettled -= amount;
	if (paid)
		wallet.spent += amount;
}

void wallet_receive(int64_t amount)
{
	/* The peer picks the amount, so the sum may be anything. */
	if (__builtin_add_overflow(wallet.returned, amount, &wallet.returned))
		wallet.returned = INT64_MAX;
}

char *wallet_format(char out[AMOUNT_TEXT_SIZE], int64_t amount, bool unit)
{
	const struct ilp_asset *asset = &wallet.asset;
	char digits[UINT8_MAX + 2];
	int whole = sprintf(digits, "%0*" PRIdMAX, asset->scale + 1,
			    imaxabs(amount)) -
		    asset->scale;
	int len = sprintf(out, "%s%.*s%s%s", amount < 0 ? "-" : "", whole,
			  digits, asset->scale ? "." : "", digits + whole);

	if (unit)
		sprintf(out + len, " %s", *asset->code ? asset->code : "units");
	return out;
}

void wallet_add_asset(struct json_object *detail)
{
	if (!*wallet.asset.code)
		return;
	json_add_text(detail, "asset_code", wallet.asset.code);
	json_add_uint(detail, "asset_scale", wallet.asset.scale);
}

void wallet_summary(struct client *c, struct json_object *detail)
{
	char spent[AMOUNT_TEXT_SIZE], returned[AMOUNT_TEXT_SIZE],
		text[AMOUNT_TEXT_SIZE];
	int64_t cost = wallet.spent - wallet.returned;

	json_add_int(detail, "spent", wallet.spent);
	json_add_int(detail, "returned", wallet.returned);
	json_add_int(detail, "cost", cost);
	json_add_int(detail, "unsettled", wallet.unsettled);
	wallet_add_asset(detail);

	if (!c->targets[0]->stats[0].sent)
		return;
	if (wallet.returned)
		client_print(c, "spent %s, returned %s, cost %s",
			     wallet_format(spent, wallet.spent, true),
			     wallet_format(returned, wallet.returned, false),
			     wallet_format(text, cost, false));
	else
		client_print(c, "spent %s",
			     wallet.spent ?
				     wallet_format(spent, wallet.spent, true) :
				     "nothing");
	if (wallet.unsettled)
		client_print(
			c,
			"up to %s more may have been spent, in pings with no Fulfill or Reject",
			wallet_format(text, wallet.unsettled, true));
}

static void metric(struct client *c, FILE *out, const char *name,
		   const char *help, int64_t units)
{
	const char *code = *wallet.asset.code ? wallet.asset.code : NULL;
	double value = units;

	for (int i = 0; i < wallet.asset.scale; i++)
		value /= 10;
	prom_header(out, name, "gauge", help);
	prom_real(out, name,
		  PROM_LABELS("target", c->targets[0]->name, "asset", code),
		  value);
}

void wallet_metrics(struct client *c, FILE *out)
{
	metric(c, out, "xecho_ilping_spent",
	       "Money in the pings that were fulfilled.", wallet.spent);
	metric(c, out, "xecho_ilping_returned",
	       "Money in the pongs that were fulfilled.", wallet.returned);
	metric(c, out, "xecho_ilping_unsettled",
	       "Money in pings with no Fulfill or Reject.", wallet.unsettled);
}
