// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <stdlib.h>
#include "icn/key.h"

static enum algorithm algorithm_of(const EVP_PKEY *pkey)
{
	int bits = EVP_PKEY_get_bits(pkey);

	if (EVP_PKEY_is_a(pkey, "RSA") && bits >= 2048 &&
	    bits <= 8 * SIGNATURE_MAX)
		return ALGORITHM_RSA;
	if (EVP_PKEY_is_a(pkey, "EC") && bits >= 256)
		return ALGORITHM_ECDSA;
	return ALGORITHM_NONE;
}

struct key *key_wrap(EVP_PKEY *pkey)
{
	int len = pkey && algorithm_of(pkey) ? i2d_PUBKEY(pkey, NULL) : 0;
	struct key *key = NULL;
	uint8_t *der;
	char *text;

	ERR_clear_error();
	if (len > 0 && len <= KEY_DER_MAX)
		key = calloc(1, sizeof(*key));
	if (!key) {
		EVP_PKEY_free(pkey);
		return NULL;
	}
	key->pkey = pkey;
	key->algorithm = algorithm_of(pkey);
	key->der_len = len;
	der = key->der;
	i2d_PUBKEY(pkey, &der);
	sha256(SPAN(key->der, len), key->digest);
	text = stpcpy(key->fingerprint, FINGERPRINT_PREFIX);
	for (int i = 0; i < DIGEST_SIZE; i++)
		text += sprintf(text, "%02x", key->digest[i]);
	return key;
}

struct key *key_from_der(struct span der)
{
	return der.data ? key_wrap(d2i_PUBKEY(NULL, &der.data, der.len)) : NULL;
}

struct key *key_read_public(const char *path, struct error *err)
{
	FILE *file = fopen(path, "re");
	struct key *key;

	if (!file) {
		error_set(err, "cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	key = key_wrap(PEM_read_PUBKEY(file, NULL, NULL, ""));
	fclose(file);
	if (!key)
		error_set(
			err,
			"%s holds no public key (PEM in ASCII; RSA of 2048 to 4096 bits, or ECDSA); use the .pub file beside the forwarder's key",
			path);
	return key;
}

void key_free(struct key *key)
{
	if (key)
		EVP_PKEY_free(key->pkey);
	free(key);
}

size_t key_sign(const void *key, struct span data, uint8_t out[SIGNATURE_MAX])
{
	EVP_PKEY *pkey = ((const struct key *)key)->pkey;
	EVP_MD_CTX *ctx = EVP_MD_CTX_new();
	size_t len = SIGNATURE_MAX;

	if (!ctx ||
	    EVP_DigestSignInit(ctx, NULL, EVP_sha256(), NULL, pkey) != 1 ||
	    EVP_DigestSign(ctx, out, &len, data.data, data.len) != 1) {
		ERR_clear_error();
		len = 0;
	}
	EVP_MD_CTX_free(ctx);
	return len;
}

bool key_verify(const struct key *key, struct span data, struct span signature)
{
	EVP_MD_CTX *ctx = EVP_MD_CTX_new();
	bool good;

	good = ctx && signature.len &&
	       EVP_DigestVerifyInit(ctx, NULL, EVP_sha256(), NULL, key->pkey) ==
		       1 &&
	       EVP_DigestVerify(ctx, signature.data, signature.len, data.data,
				data.len) == 1;
	ERR_clear_error();
	EVP_MD_CTX_free(ctx);
	return good;
}
