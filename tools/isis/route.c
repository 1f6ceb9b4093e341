// SPDX-License-Identifier: GPL-2.0
#include "isis/route.h"
#include "lib/config.h"

static void print_name(FILE *out, const char *keyword, const char *name)
{
	fprintf(out, " %s ", keyword);
	config_write_word(out, name);
}

void route_print(FILE *out, const struct route *r)
{
	char text[ADDR_TEXT_SIZE];

	if (r->prefix.len)
		fprintf(out, "%s %s", r->is_area ? "area" : "system",
			format_nsap_prefix(text, r->prefix.bytes,
					   8 * r->prefix.len));
	else
		fputs("default", out);
	if (r->discard)
		fputs(" discard", out);
	if (r->via.len)
		fprintf(out, " via %s",
			format_nsap(text, r->via.bytes, r->via.len));
	if (r->has_mac)
		fprintf(out, " lladdr %s", format_mac(text, r->mac, ETH_ALEN));
	if (!r->discard)
		print_name(out, "dev", r->link);
	if (*r->vrf)
		print_name(out, "vrf", r->vrf);
	fputc('\n', out);
}
