// SPDX-License-Identifier: GPL-2.0
#include <event2/http.h>
#include <stdlib.h>
#include <string.h>

#include "lib/parse.h"
#include "interledger/link/proxy.h"

/* As in curl, HTTP and SOCKS proxies have the same default port. */
#define DEFAULT_PORT 1080

static bool decode(char out[PROXY_WORD_SIZE], const char *text, size_t len)
{
	char *encoded = strndup(text, len);
	char *plain = encoded ? evhttp_uridecode(encoded, 0, &len) : NULL;
	bool fits = plain && len < PROXY_WORD_SIZE && len == strlen(plain);

	if (fits)
		strcpy(out, plain);
	free(plain);
	free(encoded);
	return fits;
}

static bool parse_userinfo(struct proxy *proxy, const char *userinfo)
{
	size_t len = strcspn(userinfo, ":");
	const char *password = userinfo + len + !!userinfo[len];

	return decode(proxy->user, userinfo, len) &&
	       decode(proxy->password, password, strlen(password));
}

static bool parse_parts(struct proxy *proxy, const struct evhttp_uri *uri)
{
	const char *scheme = evhttp_uri_get_scheme(uri) ?: "";
	const char *path = evhttp_uri_get_path(uri);
	int port = evhttp_uri_get_port(uri);

	proxy->socks = keyword_is(scheme, "socks5h");
	proxy->port = port < 0 ? DEFAULT_PORT : port;
	return (proxy->socks || keyword_is(scheme, "http")) && proxy->port &&
	       (!*path || !strcmp(path, "/")) && !evhttp_uri_get_query(uri) &&
	       !evhttp_uri_get_fragment(uri) &&
	       parse_host_port(evhttp_uri_get_host(uri) ?: "", proxy->host,
			       &proxy->port) &&
	       proxy_is_set(proxy) &&
	       parse_userinfo(proxy, evhttp_uri_get_userinfo(uri) ?: "");
}

int proxy_parse(struct proxy *proxy, const char *text, struct error *err)
{
	struct evhttp_uri *uri = evhttp_uri_parse(text);
	bool valid;

	memset(proxy, 0, sizeof(*proxy));
	valid = uri && parse_parts(proxy, uri);
	if (uri)
		evhttp_uri_free(uri);
	if (valid)
		return 0;
	return error_set(
		err,
		"a proxy is http://HOST:PORT or socks5h://HOST:PORT; a percent-encoded USER:PASSWORD@, each of up to %d bytes, may stand before the host",
		PROXY_WORD_SIZE - 1);
}

bool proxy_equal(const struct proxy *a, const struct proxy *b)
{
	return a->socks == b->socks && a->port == b->port &&
	       !strcmp(a->host, b->host) && !strcmp(a->user, b->user) &&
	       !strcmp(a->password, b->password);
}
