/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SHA-256 by OpenSSL (link with -lcrypto). It is a header alone, so that the
 * tools which use no hash build without OpenSSL.
 */
#ifndef XECHO_LIB_SHA256_H
#define XECHO_LIB_SHA256_H

#include <openssl/evp.h>
#include "lib/span.h"

#define SHA256_SIZE 32

static inline void sha256(struct span data, uint8_t digest[SHA256_SIZE])
{
	/* Looking the algorithm up costs more than a short hash, so it is kept. */
	static EVP_MD_CTX *context;
	static EVP_MD *algorithm;

	if (!context) {
		algorithm = EVP_MD_fetch(NULL, "SHA256", NULL);
		context = EVP_MD_CTX_new();
	}
	/* Tokens and signatures need the digest, so a failure is fatal. */
	if (!algorithm || !context ||
	    !EVP_DigestInit_ex2(context, algorithm, NULL) ||
	    !EVP_DigestUpdate(context, data.data, data.len) ||
	    !EVP_DigestFinal_ex(context, digest, NULL))
		die("OpenSSL cannot compute SHA-256");
}

#endif
