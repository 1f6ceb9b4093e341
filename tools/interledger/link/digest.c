// SPDX-License-Identifier: GPL-2.0
#include <openssl/evp.h>

#include "lib/util.h"
#include "digest.h"

/* SHA256() looks the algorithm up each time, which costs more than the hash. */
void sha256(uint8_t hash[ILP_HASH_LEN], const void *data, size_t len)
{
	static EVP_MD_CTX *context;
	static EVP_MD *algorithm;

	if (!context) {
		algorithm = EVP_MD_fetch(NULL, "SHA256", NULL);
		context = EVP_MD_CTX_new();
	}
	/* Without a hash, no token and no fulfillment can be judged. */
	if (!algorithm || !context ||
	    !EVP_DigestInit_ex2(context, algorithm, NULL) ||
	    !EVP_DigestUpdate(context, data, len) ||
	    !EVP_DigestFinal_ex(context, hash, NULL))
		die("OpenSSL cannot compute SHA-256");
}
