// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <string.h>

#include "interledger/link/http_request.h"
#include "interledger/link/upgrade.h"

#define VERSION "13"
#define GUID "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
#define NONCE_LEN 16
#define ACCEPT_SIZE 29

static bool accept_value(char accept[ACCEPT_SIZE], const char *key)
{
	char text[UPGRADE_KEY_SIZE + sizeof(GUID)];
	uint8_t hash[SHA_DIGEST_LENGTH];
	int len = snprintf(text, sizeof(text), "%.24s" GUID, key);

	return SHA1((uint8_t *)text, len, hash) &&
	       EVP_EncodeBlock((uint8_t *)accept, hash, sizeof(hash));
}

bool upgrade_ask(struct bufferevent *stream, const struct url *url,
		 char key[UPGRADE_KEY_SIZE])
{
	char host[URL_AUTHORITY_SIZE];
	uint8_t nonce[NONCE_LEN];

	random_bytes(nonce, sizeof(nonce));
	EVP_EncodeBlock((uint8_t *)key, nonce, sizeof(nonce));
	return evbuffer_add_printf(bufferevent_get_output(stream),
				   "GET %s HTTP/1.1\r\n"
				   "Host: %s\r\n"
				   "Upgrade: websocket\r\n"
				   "Connection: Upgrade\r\n"
				   "Sec-WebSocket-Key: %s\r\n"
				   "Sec-WebSocket-Version: " VERSION "\r\n\r\n",
				   url->path, url_authority(host, url),
				   key) > 0;
}

bool upgrade_granted(const struct http_head *response, const char *key)
{
	char expected[ACCEPT_SIZE];

	/* No extension and no subprotocol was offered. */
	return response->status == HTTP_SWITCHING &&
	       http_head_lists(response, "Upgrade", "websocket") &&
	       http_head_lists(response, "Connection", "upgrade") &&
	       accept_value(expected, key) &&
	       span_is(http_head_find(response, "Sec-WebSocket-Accept"),
		       expected) &&
	       !http_head_find(response, "Sec-WebSocket-Extensions").len &&
	       !http_head_find(response, "Sec-WebSocket-Protocol").len;
}

bool upgrade_asked(struct evhttp_request *request)
{
	const char *key = http_header(request, "Sec-WebSocket-Key");

	if (evhttp_request_get_command(request) == EVHTTP_REQ_GET &&
	    http_header_lists(request, "Upgrade", "websocket") &&
	    http_header_lists(request, "Connection", "upgrade") && key &&
	    strlen(key) == UPGRADE_KEY_SIZE - 1 &&
	    http_header_lists(request, "Sec-WebSocket-Version", VERSION))
		return true;
	http_add_header(request, "Upgrade", "websocket");
	http_add_header(request, "Sec-WebSocket-Version", VERSION);
	return false;
}

/*
 * The response is written to the stream directly, since after
 * evhttp_send_reply() libevent would read the frames as another request.
 */
bool upgrade_grant(struct evhttp_request *request, struct bufferevent *stream)
{
	char accept[ACCEPT_SIZE];

	return accept_value(accept,
			    http_header(request, "Sec-WebSocket-Key")) &&
	       evbuffer_add_printf(bufferevent_get_output(stream),
				   "HTTP/1.1 101 Switching Protocols\r\n"
				   "Upgrade: websocket\r\n"
				   "Connection: Upgrade\r\n"
				   "Sec-WebSocket-Accept: %s\r\n\r\n",
				   accept) > 0;
}
