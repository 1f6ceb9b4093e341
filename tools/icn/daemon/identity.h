/* SPDX-License-Identifier: GPL-2.0 */
/* The forwarder's administrative names, and the key that speaks for them. */
#ifndef XECHO_ICN_IDENTITY_H
#define XECHO_ICN_IDENTITY_H

#include "icn/daemon/config.h"
#include "icn/key.h"

#define KEY_OBJECTS 3

/* One administrative name. */
struct self {
	struct name name, key_name;
	struct signer signer;
	/* CCNx replies carry a signature over the name alone. */
	uint8_t name_signature[SIGNATURE_MAX];
	size_t name_signature_len;
	struct span key_objects[KEY_OBJECTS]; /* the public key, as Data */
};

struct identity;

/* Reads or makes the key. NULL on failure. */
struct identity *identity_new(const struct config *c, struct error *err);
/* Frees the identity in force, and puts @identity, or none, in its place. */
void identity_use(struct identity *identity);
void identity_free(struct identity *identity);

/* Our administrative name that is exactly @name, or NULL. */
const struct self *identity_find(struct span name);
const struct self *identity_first(void);

/* Our administrative name NAME, if @name is under NAME/KEY; or NULL. */
const struct self *identity_owns_key(const struct name *name);
/* Decodes the public key that satisfies @interest; false if none does. */
bool identity_key_object(const struct self *self, const struct packet *interest,
			 struct packet *data);

#endif
