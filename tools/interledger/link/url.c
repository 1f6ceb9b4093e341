// SPDX-License-Identifier: GPL-2.0
#include <event2/http.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/parse.h"
#include "interledger/link/url.h"

#define ENCODE_HINT \
	"percent-encode any / ? # @ % or space in a token, or keep it in a file"

/* Indexed by a URL's btp, and then by its tls. */
static const char *const schemes[2][2] = {
	{ "http", "https" },
	{ "btp+ws", "btp+wss" },
};

static int parse_scheme(struct url *url, const char *scheme, struct error *err)
{
	for (int i = 0; scheme && i < 4; i++) {
		url->btp = i / 2;
		url->tls = i % 2;
		if (keyword_is(scheme, schemes[url->btp][url->tls]))
			return 0;
	}
	return error_set(
		err,
		"a URL must begin with btp+ws://, btp+wss://, http:// or https://");
}

static int parse_userinfo(struct url *url, const char *userinfo,
			  struct token *token, struct error *err)
{
	const char *colon = strchr(userinfo, ':');
	char *user = strndup(userinfo, strcspn(userinfo, ":"));
	size_t name_len = 0, len = 0;
	char *name = user ? evhttp_uridecode(user, 0, &name_len) : NULL;
	char *secret = evhttp_uridecode(colon ? colon + 1 : "", 0, &len);
	int ret = 0;

	if (!name || !secret)
		ret = error_set(err, "out of memory");
	else if (!token)
		ret = error_set(err, "this URL takes no USER:TOKEN@");
	else if (!colon && !url->btp)
		ret = error_set(
			err,
			"put a colon before the token: http://:TOKEN@HOST");
	else if (name_len >= sizeof(url->user) || name_len != strlen(name))
		ret = error_set(
			err,
			"the URL's user name is longer than %d bytes or holds a NUL",
			URL_USER_SIZE - 1);
	else if (len)
		ret = token_set(token, (struct span){ (uint8_t *)secret, len },
				err);
	if (name && !ret)
		strcpy(url->user, name);
	free(secret);
	free(name);
	free(user);
	return ret;
}

static int parse_parts(struct url *url, const struct evhttp_uri *uri,
		       struct token *token, struct error *err)
{
	const char *host = evhttp_uri_get_host(uri) ?: "";
	const char *path = evhttp_uri_get_path(uri);
	const char *query = evhttp_uri_get_query(uri);
	const char *userinfo = evhttp_uri_get_userinfo(uri);
	int port = evhttp_uri_get_port(uri);

	if (parse_scheme(url, evhttp_uri_get_scheme(uri), err))
		return -1;
	if (snprintf(url->path, sizeof(url->path), "%s%s%s", *path ? path : "/",
		     query ? "?" : "", query ?: "") >= URL_PATH_SIZE)
		return error_set(err, "the URL's path is longer than %d bytes",
				 URL_PATH_SIZE - 1);
	if (*url->path != '/')
		return error_set(err,
				 "the URL's scheme must be followed by ://");
	/* USER:12/34@HOST is well formed, and would show a token as a port. */
	if (strchr(url->path, '@') || evhttp_uri_get_fragment(uri))
		return error_set(err,
				 "the URL has a #, or an @ in its path; %s",
				 ENCODE_HINT);
	if (*host && !parse_host_port(host, url->host, &url->port))
		return error_set(err,
				 "the URL's host is not a name or an address");
	url->port = port >= 0 ? port : url->tls ? 443 : 80;
	return userinfo ? parse_userinfo(url, userinfo, token, err) : 0;
}

/* libevent knows no [fe80::1%eth0], so the zone is cut out and put back. */
static void cut_zone(char *text, char zone[HOST_SIZE])
{
	char *open = strchr(text, '[');
	char *close = open ? strchr(open, ']') : NULL;
	char *percent = close ? memchr(open, '%', close - open) : NULL;
	const char *name;

	zone[0] = '\0';
	if (!percent || close - percent >= HOST_SIZE)
		return;
	name = percent + (strncmp(percent, "%25", 3) ? 1 : 3);
	snprintf(zone, HOST_SIZE, "%%%.*s", (int)(close - name), name);
	memmove(percent, close, strlen(close) + 1);
}

static int add_zone(struct url *url, const char *zone, struct error *err)
{
	size_t len = strlen(url->host);
	union ip_addr addr;

	if (snprintf(url->host + len, HOST_SIZE - len, "%s", zone) >=
		    (int)(HOST_SIZE - len) ||
	    !parse_ip(url->host, &addr))
		return error_set(
			err,
			"no link has the name that follows %% in the URL's address");
	return 0;
}

static int parse(struct url *url, const char *text, struct token *token,
		 struct error *err)
{
	char *copy = xasprintf("%s", text), zone[HOST_SIZE];
	struct evhttp_uri *uri;
	int ret;

	*url = (struct url){};
	cut_zone(copy, zone);
	uri = evhttp_uri_parse(copy);
	free(copy);
	if (!uri && !strstr(text, "://"))
		return parse_scheme(url, NULL, err);
	if (!uri)
		return error_set(
			err,
			"not a URL like btp+ws://USER:TOKEN@HOST:PORT or http://HOST:PORT/PATH; %s",
			ENCODE_HINT);
	ret = parse_parts(url, uri, token, err);
	evhttp_uri_free(uri);
	return ret || !*zone ? ret : add_zone(url, zone, err);
}

int url_parse(struct url *url, const char *text, struct token *token,
	      struct error *err)
{
	if (parse(url, text, token, err))
		return -1;
	if (!*url->host || !url->port)
		return error_set(
			err, "the URL needs a host, and a port other than 0");
	return 0;
}

int url_parse_listener(struct url *url, const char *text, struct error *err)
{
	union ip_addr addr;

	if (parse(url, text, NULL, err))
		return -1;
	if (!*url->host || keyword_is(url->host, "localhost"))
		strcpy(url->host, "127.0.0.1");
	if (!parse_ip(url->host, &addr))
		return error_set(
			err,
			"a listener's host must be an IP address, or be left out for loopback");
	return 0;
}

char *url_authority(char out[URL_AUTHORITY_SIZE], const struct url *url)
{
	bool ipv6 = strchr(url->host, ':');

	/* A zone means nothing to the other side. */
	snprintf(out, URL_AUTHORITY_SIZE, "%s%.*s%s:%u", ipv6 ? "[" : "",
		 (int)strcspn(url->host, ipv6 ? "%" : ""), url->host,
		 ipv6 ? "]" : "", url->port);
	return out;
}

char *url_origin(char out[URL_TEXT_SIZE], const struct url *url)
{
	char authority[URL_AUTHORITY_SIZE];

	snprintf(out, URL_TEXT_SIZE, "%s://%s", schemes[url->btp][url->tls],
		 url_authority(authority, url));
	return out;
}

char *url_format(char out[URL_TEXT_SIZE], const struct url *url)
{
	return strcat(url_origin(out, url), url->path);
}

bool url_same_origin(const struct url *a, const struct url *b)
{
	char text_a[URL_TEXT_SIZE], text_b[URL_TEXT_SIZE];

	return !strcasecmp(url_origin(text_a, a), url_origin(text_b, b));
}

bool url_equal(const struct url *a, const struct url *b)
{
	return url_same_origin(a, b) && !strcmp(a->host, b->host) &&
	       !strcmp(a->user, b->user) && !strcmp(a->path, b->path);
}

bool url_is_specific(const struct url *url)
{
	union ip_addr addr;

	return parse_ip(url->host, &addr) && ip_is_unicast(&addr);
}
