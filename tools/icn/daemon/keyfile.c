// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <openssl/pem.h>
#include <openssl/rsa.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include "icn/daemon/keyfile.h"
#include "lib/log.h"

/* RSA-SHA256 is the one algorithm that both formats register alike. */
#define KEY_BITS 2048
#define STEM_MAX 200
#define SUFFIX_ROOM 16 /* for ".pub" and a temporary file's mark */

static const char *directory_from(const char *variable)
{
	const char *value = getenv(variable);

	return value && *value == '/' ? value : NULL;
}

int keyfile_default(char path[PATH_MAX], const struct name *name,
		    struct error *err)
{
	const char *dir = directory_from("STATE_DIRECTORY"), *below = "";
	char stem[NAME_TEXT_SIZE];

	if (!dir) {
		dir = directory_from("XDG_STATE_HOME");
		below = "/icnfwd";
	}
	if (!dir) {
		dir = directory_from("HOME");
		below = "/.local/state/icnfwd";
	}
	/* A URI has no bare +, so two names never share a file. */
	name_format(stem, name, name->count);
	for (char *slash = stem; (slash = strchr(slash, '/'));)
		*slash = '+';
	if (!dir || strlen(stem) > STEM_MAX ||
	    snprintf(path, PATH_MAX, "%s%s/%s.key", dir, below, stem + 1) >=
		    PATH_MAX)
		return error_set(
			err, "no default place for the key; give --key FILE");
	return 0;
}

/* Leaves @key NULL, and succeeds, if there is no such file. */
static int read_key(const char *path, struct key **key, struct error *err)
{
	FILE *file = fopen(path, "re");
	struct stat st;
	bool exposed;

	*key = NULL;
	if (!file)
		return errno == ENOENT ?
			       0 :
			       error_set(err, "cannot read the key %s: %s",
					 path, strerror(errno));
	exposed = fstat(fileno(file), &st) || st.st_mode & (S_IRWXO | S_IWGRP);
	if (!exposed)
		*key = key_wrap(PEM_read_PrivateKey(file, NULL, NULL, ""));
	fclose(file);
	if (exposed)
		return error_set(
			err,
			"other users have access to the key %s; chmod 600 it",
			path);
	if (*key && (*key)->algorithm == ALGORITHM_RSA)
		return 0;
	key_free(*key);
	*key = NULL;
	return error_set(
		err,
		"%s is not an unencrypted RSA key of 2048 to 4096 bits in PEM; move it away to have a new one made",
		path);
}

int keyfile_check(const char *path, struct error *err)
{
	struct key *key;

	if (read_key(path, &key, err))
		return -1;
	key_free(key);
	return 0;
}

static void make_directories(const char *path)
{
	char dir[PATH_MAX];

	strcpy(dir, path);
	for (char *slash = dir; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(dir, 0700);
		*slash = '/';
	}
}

static bool write_pem(int fd, const EVP_PKEY *pkey, bool secret)
{
	BIO *out = BIO_new_fd(fd, BIO_NOCLOSE);
	bool done = out && !fchmod(fd, secret ? 0600 : 0644);

	if (done && secret)
		done = PEM_write_bio_PrivateKey(out, pkey, NULL, NULL, 0, NULL,
						NULL);
	else if (done)
		done = PEM_write_bio_PUBKEY(out, pkey);
	BIO_free(out);
	return done && !fsync(fd);
}

/* The file appears whole or not at all. A secret one is never replaced. */
static int save(const char *path, const EVP_PKEY *pkey, bool secret)
{
	char temporary[PATH_MAX + SUFFIX_ROOM];
	int fd, error = 0;

	strcpy(stpcpy(temporary, path), ".XXXXXX");
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		return errno;
	if (!write_pem(fd, pkey, secret) ||
	    (secret ? link(temporary, path) : rename(temporary, path)))
		error = errno ?: EIO;
	close(fd);
	unlink(temporary);
	fd = open(dirname(temporary), O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
	return error;
}

static int make_key(const char *path, struct error *err)
{
	EVP_PKEY *pkey = EVP_RSA_gen(KEY_BITS);
	int error;

	if (!pkey)
		return error_set(err, "OpenSSL cannot make an RSA key");
	make_directories(path);
	error = save(path, pkey, true);
	EVP_PKEY_free(pkey);
	if (!error)
		log_info("made a new key, %s", path);
	/* If another forwarder was quicker, its key is as good. */
	else if (error != EEXIST)
		return error_set(err, "cannot write the key %s: %s", path,
				 strerror(error));
	return 0;
}

static void save_public(const char *private_path, const struct key *key)
{
	char path[PATH_MAX + SUFFIX_ROOM];
	struct error ignored;
	struct key *saved;
	int error = 0;

	strcpy(stpcpy(path, private_path), ".pub");
	saved = key_read_public(path, &ignored);
	if (!saved || memcmp(saved->digest, key->digest, DIGEST_SIZE))
		error = save(path, key->pkey, false);
	if (error)
		log_warning("cannot write the public key %s: %s", path,
			    strerror(error));
	key_free(saved);
}

struct key *keyfile_open(const char *path, struct error *err)
{
	struct key *key;

	if (read_key(path, &key, err) ||
	    (!key && (make_key(path, err) || read_key(path, &key, err))))
		return NULL;
	if (key)
		save_public(path, key);
	else
		error_set(err, "the key %s is a link to nothing", path);
	return key;
}
