// SPDX-License-Identifier: GPL-2.0
/* The text that we parse in HTTP headers: URLs, UUIDs and the upgrade lists. */
#include <event2/http.h>
#include <event2/http_struct.h>
#include <strings.h>

#include "interledger/link/upgrade.h"
#include "interledger/link/url.h"
#include "interledger/wire/uuid.h"
#include "fuzz.h"

static void check_url(const char *text)
{
	static struct url url, again;
	static struct token token;
	char shown[URL_TEXT_SIZE];
	struct error err;

	url_parse_listener(&url, text, &err);
	if (url_parse(&url, text, &token, &err))
		return;
	/* What is shown has no user information, and names the same place. */
	assert(!strchr(url_format(shown, &url), '@'));
	assert(!strpbrk(shown, " \r\n"));
	assert(!url_parse(&again, shown, NULL, &err));
	assert(url_same_origin(&url, &again) && !strcmp(url.path, again.path));
}

static void check_uuid(const char *text)
{
	char again[UUID_TEXT_SIZE];
	uint8_t id[UUID_LEN];

	if (!uuid_parse(text, id))
		return;
	uuid_format(again, id);
	assert(!strcasecmp(text, again));
}

static void check_upgrade(const char *text)
{
	struct evhttp_request *request = evhttp_request_new(NULL, NULL);
	struct evkeyvalq *headers = evhttp_request_get_input_headers(request);

	evhttp_add_header(headers, "Upgrade", text);
	evhttp_add_header(headers, "Connection", text);
	evhttp_add_header(headers, "Sec-WebSocket-Version", text);
	evhttp_add_header(headers, "Sec-WebSocket-Key",
			  "AAAAAAAAAAAAAAAAAAAAAA==");
	request->type = EVHTTP_REQ_GET;
	if (upgrade_asked(request))
		assert(strcasestr(text, "websocket") &&
		       strcasestr(text, "upgrade") && strstr(text, "13"));
	evhttp_request_free(request);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);

	check_url(text);
	check_uuid(text);
	check_upgrade(text);
	free(text);
	return 0;
}
