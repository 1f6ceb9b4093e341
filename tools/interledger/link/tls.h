/* SPDX-License-Identifier: GPL-2.0 */
/* One TLS policy for our own connections and for libcurl's. */
#ifndef XECHO_ILP_TLS_H
#define XECHO_ILP_TLS_H

#include <openssl/ssl.h>

#include "interledger/link/failure.h"

/* Trusts the certificates in @ca_file alone, or with NULL the system's. */
SSL_CTX *tls_client_new(const char *ca_file, struct error *err);
SSL_CTX *tls_server_new(const char *cert_file, const char *key_file,
			struct error *err);

/* A client's session that accepts only a certificate for @host; or NULL. */
SSL *tls_session_new(SSL_CTX *tls, const char *host);
/* Makes libcurl's context @other judge @host as a session of @ours would. */
bool tls_imitate(SSL_CTX *other, SSL_CTX *ours, const char *host);

/*
 * These write the message for a refused certificate, and for any other failed
 * handshake.
 */
void tls_explain_distrust(const char *reason, struct failure *failure);
void tls_explain_failure(const char *reason, struct failure *failure);

#endif
