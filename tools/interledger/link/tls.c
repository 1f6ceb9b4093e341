// SPDX-License-Identifier: GPL-2.0
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <string.h>

#include "lib/addr.h"
#include "interledger/link/tls.h"

/*
 * An end of file without TLS's closing alert is accepted. Every packet states
 * its own length, so truncation shows anyway.
 */
#define OPTIONS (SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF)

/*
 * For ALPN: our WebSocket client offers @offered, and our listeners accept any
 * protocol of @served.
 */
static const unsigned char offered[] = "\x08http/1.1";
static const unsigned char served[] = "\x08http/1.1\x08http/1.0";

static SSL_CTX *tls_failed(SSL_CTX *tls, const char *what, const char *name,
			   struct error *err)
{
	unsigned long code = ERR_get_error();

	error_set(err, "cannot use %s %s: %s", what, name,
		  ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) :
		  ERR_reason_error_string(code) ?:
						  "not PEM");
	ERR_clear_error();
	SSL_CTX_free(tls);
	return NULL;
}

static SSL_CTX *tls_new(const SSL_METHOD *method, struct error *err)
{
	SSL_CTX *tls;

	ERR_clear_error();
	tls = SSL_CTX_new(method);
	if (!tls || !SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION))
		return tls_failed(tls, "TLS", "1.2", err);
	SSL_CTX_set_options(tls, OPTIONS);
	SSL_CTX_set_session_cache_mode(tls, SSL_SESS_CACHE_OFF);
	return tls;
}

SSL_CTX *tls_client_new(const char *ca_file, struct error *err)
{
	SSL_CTX *tls = tls_new(TLS_client_method(), err);

	if (!tls)
		return NULL;
	SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_alpn_protos(tls, offered, sizeof(offered) - 1);
	if (ca_file ? !SSL_CTX_load_verify_file(tls, ca_file) :
		      !SSL_CTX_set_default_verify_paths(tls))
		return tls_failed(tls, "the certificates in",
				  ca_file ?: "the system's store", err);
	return tls;
}

static int choose_protocol(SSL *ssl UNUSED, const unsigned char **out,
			   unsigned char *out_len, const unsigned char *offer,
			   unsigned int len, void *arg UNUSED)
{
	if (SSL_select_next_proto((unsigned char **)out, out_len, served,
				  sizeof(served) - 1, offer,
				  len) != OPENSSL_NPN_NEGOTIATED)
		return SSL_TLSEXT_ERR_ALERT_FATAL;
	return SSL_TLSEXT_ERR_OK;
}

/* OpenSSL would ask at the terminal, and stall a daemon that reloads. */
static int no_passphrase(char *buf UNUSED, int size UNUSED, int write UNUSED,
			 void *arg UNUSED)
{
	return -1;
}

SSL_CTX *tls_server_new(const char *cert_file, const char *key_file,
			struct error *err)
{
	SSL_CTX *tls = tls_new(TLS_server_method(), err);

	if (!tls)
		return NULL;
	SSL_CTX_set_default_passwd_cb(tls, no_passphrase);
	SSL_CTX_set_alpn_select_cb(tls, choose_protocol, NULL);
	if (!SSL_CTX_use_certificate_chain_file(tls, cert_file))
		return tls_failed(tls, "the certificate", cert_file, err);
	if (!SSL_CTX_use_PrivateKey_file(tls, key_file, SSL_FILETYPE_PEM) ||
	    !SSL_CTX_check_private_key(tls))
		return tls_failed(tls, "the key", key_file, err);
	return tls;
}

static bool expect_host(X509_VERIFY_PARAM *check, const char *host)
{
	union ip_addr addr;
	const uint8_t *bytes;
	size_t len;

	if (parse_ip(host, &addr)) {
		bytes = ip_bytes(&addr, &len);
		return X509_VERIFY_PARAM_set1_ip(check, bytes, len);
	}
	X509_VERIFY_PARAM_set_hostflags(check,
					X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
	/*
	 * A host name may end in a dot to bypass the DNS search list, but the
	 * names in a certificate never do.
	 */
	len = strlen(host);
	return X509_VERIFY_PARAM_set1_host(check, host,
					   len - (host[len - 1] == '.'));
}

SSL *tls_session_new(SSL_CTX *tls, const char *host)
{
	SSL *ssl = SSL_new(tls);
	union ip_addr addr;

	if (ssl && expect_host(SSL_get0_param(ssl), host) &&
	    (parse_ip(host, &addr) || SSL_set_tlsext_host_name(ssl, host)))
		return ssl;
	SSL_free(ssl);
	return NULL;
}

bool tls_imitate(SSL_CTX *other, SSL_CTX *ours, const char *host)
{
	SSL_CTX_set_options(other, OPTIONS);
	return SSL_CTX_set_min_proto_version(other, TLS1_2_VERSION) &&
	       SSL_CTX_set1_verify_cert_store(other,
					      SSL_CTX_get_cert_store(ours)) &&
	       expect_host(SSL_CTX_get0_param(other), host);
}

void tls_explain_distrust(const char *reason, struct failure *failure)
{
	failure->permanent = true;
	error_set(
		&failure->why,
		"its certificate is not trusted: %s; check the host name, or give its issuer as ca-file",
		reason);
}

void tls_explain_failure(const char *reason, struct failure *failure)
{
	error_set(&failure->why,
		  "TLS failed: %s; check that the port speaks TLS", reason);
}
