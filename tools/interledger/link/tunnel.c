// SPDX-License-Identifier: GPL-2.0
#include "interledger/link/tunnel.h"

#define HTTP_PROXY_UNAUTHORIZED 407

void tunnel_cancel(struct tunnel *tunnel)
{
	transfer_destroy(&tunnel->transfer);
}

static size_t limit_header(char *line UNUSED, size_t one UNUSED, size_t len,
			   void *arg)
{
	struct tunnel *tunnel = arg;

	tunnel->received += len;
	return tunnel->received <= HEADERS_MAX ? len : 0;
}

void tunnel_explain(struct transfer *transfer, CURLcode result,
		    struct failure *failure)
{
	long status = 0, socks = 0;

	curl_easy_getinfo(transfer->easy, CURLINFO_HTTP_CONNECTCODE, &status);
	curl_easy_getinfo(transfer->easy, CURLINFO_PROXY_ERROR, &socks);
	failure->permanent = status == HTTP_PROXY_UNAUTHORIZED ||
			     socks == CURLPX_USER_REJECTED ||
			     socks == CURLPX_NO_AUTH;
	if (failure->permanent)
		error_set(&failure->why,
			  "the proxy wants another user name or password");
	else if (status >= 300)
		error_set(&failure->why,
			  "the proxy refused to connect, with HTTP status %ld",
			  status);
	else
		error_set(&failure->why, "the proxy failed: %s",
			  transfer_error(transfer, result));
}

static void transfer_done(struct transfer *transfer, CURLcode result)
{
	struct tunnel *tunnel = container_of(transfer, struct tunnel, transfer);
	struct failure failure = { .unsent = true };

	if (result)
		tunnel_explain(transfer, result, &failure);
	tunnel_cancel(tunnel);
	tunnel->done(tunnel, result ? &failure : NULL);
}

bool tunnel_set_options(struct transfer *transfer, const struct proxy *proxy)
{
	const char *url = proxy->socks ? "socks5h://" TRANSFER_NO_ADDRESS :
					 "http://" TRANSFER_NO_ADDRESS;
	CURL *easy = transfer->easy;

	if (*proxy->user &&
	    (curl_easy_setopt(easy, CURLOPT_PROXYUSERNAME, proxy->user) ||
	     curl_easy_setopt(easy, CURLOPT_PROXYPASSWORD, proxy->password)))
		return false;
	return !(curl_easy_setopt(easy, CURLOPT_PROXY, url) ||
		 curl_easy_setopt(easy, CURLOPT_HTTPPROXYTUNNEL,
				  (long)!proxy->socks) ||
		 curl_easy_setopt(easy, CURLOPT_SOCKS5_AUTH,
				  (long)CURLAUTH_BASIC));
}

static bool set_options(struct tunnel *tunnel, const struct link_config *config)
{
	char authority[URL_AUTHORITY_SIZE], url[URL_TEXT_SIZE];
	CURL *easy = tunnel->transfer.easy;

	/* If the peer speaks TLS, that begins once the tunnel is open. */
	sprintf(url, "http://%s", url_authority(authority, &config->url));
	return tunnel_set_options(&tunnel->transfer, &config->proxy) &&
	       !(curl_easy_setopt(easy, CURLOPT_URL, url) ||
		 curl_easy_setopt(easy, CURLOPT_CONNECT_ONLY, 1L) ||
		 curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, limit_header) ||
		 curl_easy_setopt(easy, CURLOPT_HEADERDATA, tunnel));
}

void tunnel_open(struct tunnel *tunnel, struct event_base *base, int fd,
		 const struct link_config *config)
{
	tunnel->transfer.done = transfer_done;
	if (transfer_init(&tunnel->transfer, base, fd, config) &&
	    set_options(tunnel, config))
		transfer_start(&tunnel->transfer);
	else
		transfer_done(&tunnel->transfer, CURLE_OUT_OF_MEMORY);
}
