// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <string.h>

#include "interledger/link/http_client.h"
#include "interledger/link/upgrade.h"

#define VERSION "13"
#define GUID "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
#define NONCE_LEN 16
#define ACCEPT_SIZE 29

/* Whether a comma-separated header holds @word, in any case. */
static bool header_lists(struct evhttp_request *message, const char *name,
			 const char *word)
{
	const char *list = http_header(message, name) ?: "";

	while (*(list += strspn(list, ", \t"))) {
		size_t len = strcspn(list, ", \t");

		if (len == strlen(word) && !strncasecmp(list, word, len))
			return true;
		list += len;
	}
	return false;
}

static bool names_websocket(struct evhttp_request *message)
{
	return header_lists(message, "Upgrade", "websocket") &&
	       header_lists(message, "Connection", "upgrade");
}

static bool accept_value(char accept[ACCEPT_SIZE], const char *key)
{
	char text[UPGRADE_KEY_SIZE + sizeof(GUID)];
	uint8_t hash[SHA_DIGEST_LENGTH];
	int len = snprintf(text, sizeof(text), "%.24s" GUID, key);

	return SHA1((uint8_t *)text, len, hash) &&
	       EVP_EncodeBlock((uint8_t *)accept, hash, sizeof(hash));
}

bool upgrade_ask(struct evhttp_request *request, char key[UPGRADE_KEY_SIZE])
{
	uint8_t nonce[NONCE_LEN];

	random_bytes(nonce, sizeof(nonce));
	EVP_EncodeBlock((uint8_t *)key, nonce, sizeof(nonce));
	return http_add_header(request, "Upgrade", "websocket") &&
	       http_add_header(request, "Connection", "Upgrade") &&
	       http_add_header(request, "Sec-WebSocket-Key", key) &&
	       http_add_header(request, "Sec-WebSocket-Version", VERSION);
}

bool upgrade_granted(struct evhttp_request *response, const char *key)
{
	const char *accept = http_header(response, "Sec-WebSocket-Accept");
	char expected[ACCEPT_SIZE];

	/* No extension and no subprotocol was offered. */
	return evhttp_request_get_response_code(response) == 101 &&
	       names_websocket(response) && accept &&
	       accept_value(expected, key) && !strcmp(accept, expected) &&
	       !http_header(response, "Sec-WebSocket-Extensions") &&
	       !http_header(response, "Sec-WebSocket-Protocol");
}

bool upgrade_asked(struct evhttp_request *request)
{
	const char *key = http_header(request, "Sec-WebSocket-Key");

	if (evhttp_request_get_command(request) == EVHTTP_REQ_GET &&
	    names_websocket(request) && key &&
	    strlen(key) == UPGRADE_KEY_SIZE - 1 &&
	    header_lists(request, "Sec-WebSocket-Version", VERSION))
		return true;
	http_add_header(request, "Upgrade", "websocket");
	http_add_header(request, "Sec-WebSocket-Version", VERSION);
	return false;
}

/* Written directly: after evhttp_send_reply(), libevent would read on. */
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
