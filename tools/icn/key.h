/* SPDX-License-Identifier: GPL-2.0 */
/* Keys and signatures, through OpenSSL. */
#ifndef XECHO_ICN_KEY_H
#define XECHO_ICN_KEY_H

#include <openssl/types.h>
#include "icn/wire/packet.h"

#define KEY_DER_MAX 1024
#define FINGERPRINT_PREFIX "sha256:"
#define FINGERPRINT_SIZE (sizeof(FINGERPRINT_PREFIX) + 2 * DIGEST_SIZE)

/* The component between a forwarder's name and its key's identifier. */
#define KEY_COMPONENT "KEY"

/* RSA of 2048 to 4096 bits, or ECDSA of at least 256. */
struct key {
	EVP_PKEY *pkey;
	enum algorithm algorithm;
	uint8_t der[KEY_DER_MAX]; /* the public half: SubjectPublicKeyInfo */
	size_t der_len;
	uint8_t digest[DIGEST_SIZE]; /* SHA-256 of @der */
	char fingerprint[FINGERPRINT_SIZE]; /* the digest as text */
};

/* These return NULL on failure. key_wrap() takes over @pkey either way. */
struct key *key_wrap(EVP_PKEY *pkey);
struct key *key_from_der(struct span der);
struct key *key_read_public(const char *path, struct error *err);
void key_free(struct key *key);

/* Signs for a struct signer. Returns the signature's length, or 0. */
size_t key_sign(const void *key, struct span data, uint8_t out[SIGNATURE_MAX]);
bool key_verify(const struct key *key, struct span data, struct span signature);

#endif
