// SPDX-License-Identifier: GPL-2.0
/* The text that we parse of HTTP: URLs, UUIDs, lists, response heads and chunks. */
#include <event2/http.h>
#include <event2/http_struct.h>
#include <strings.h>

#include "interledger/link/redirect.h"
#include "interledger/link/upgrade.h"
#include "interledger/link/url.h"
#include "interledger/wire/http_mend.h"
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

static void check_proxy(const char *text)
{
	struct proxy proxy;
	struct error err;

	if (!proxy_parse(&proxy, text, &err))
		assert(proxy_is_set(&proxy) && proxy.port);
}

static void check_response(struct span bytes)
{
	static const struct link_config config = { .token.text = "s3cret" };
	struct http_head head, shorter;
	struct span location;
	struct error why;

	if (http_head_decode(bytes, &head) != HTTP_HEAD_COMPLETE)
		return;
	assert(head.len <= bytes.len && bytes.data[head.len - 1] == '\n');
	assert(http_head_decode(SPAN(bytes.data, head.len - 1), &shorter) ==
	       HTTP_HEAD_PARTIAL);
	if (upgrade_granted(&head, "dGhlIHNhbXBsZSBub25jZQ=="))
		assert(memmem(bytes.data, head.len,
			      "s3pPLMBiTxaQ9kYGzzhZRbK+xOo=", 28));
	location = http_head_find(&head, "Location");
	if (!location.len)
		return;
	redirect_explain(&config, head.status, location, &why);
	assert(!strstr(why.text, "s3cret"));
}

/* The result must not depend on how the network cuts the request up. */
static void check_mending(struct span bytes)
{
	uint8_t *whole = malloc(bytes.len + 1), *pieces = malloc(bytes.len + 1);
	struct http_mend mend = {};
	size_t done = 0;

	memcpy(whole, bytes.data, bytes.len);
	memcpy(pieces, bytes.data, bytes.len);
	http_mend(&(struct http_mend){}, whole, bytes.len);
	for (size_t len = 1; len <= bytes.len; len++)
		done += http_mend(&mend, pieces + done, len - done);
	assert(!memcmp(whole, pieces, bytes.len));
	assert(mend.chunked || !memcmp(whole, bytes.data, bytes.len));
	free(whole);
	free(pieces);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);

	check_url(text);
	check_uuid(text);
	check_upgrade(text);
	check_proxy(text);
	check_response(SPAN(data, size));
	check_mending(SPAN(data, size));
	free(text);
	return 0;
}
