// SPDX-License-Identifier: GPL-2.0
#include <event2/http.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/link/redirect.h"

#define LOCATION_SHOWN 400

/*
 * A token in a URL may be percent-encoded. If decoding reveals one, @url is
 * replaced by its decoded and redacted form.
 */
static void redact(const struct link_config *config, char *url)
{
	char *plain, *redacted;
	size_t len;

	link_config_redact(config, url, strlen(url));
	plain = evhttp_uridecode(url, 0, &len);
	redacted = evhttp_uridecode(url, 0, &len);
	if (!plain || !redacted) {
		*url = '\0';
	} else {
		link_config_redact(config, redacted, len);
		if (memcmp(plain, redacted, len) != 0)
			memcpy(url, redacted, len + 1);
	}
	free(plain);
	free(redacted);
}

void redirect_explain(const struct link_config *config, int status,
		      struct span location, struct error *why)
{
	/* Redact before shortening, or the start of a token could remain. */
	char url[ALL_HEADERS_MAX + 1];

	snprintf(url, sizeof(url), "%.*s", (int)location.len, location.data);
	redact(config, url);
	error_set(why,
		  "HTTP status %d: a redirect to %.*s%s, which is not followed",
		  status, LOCATION_SHOWN, url,
		  strlen(url) > LOCATION_SHOWN ? "..." : "");
}
