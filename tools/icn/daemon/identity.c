// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "icn/daemon/identity.h"
#include "icn/daemon/keyfile.h"
#include "icn/daemon/store.h"
#include "lib/log.h"

#define KEY_ID_DIGITS 16
#define KEY_FRESHNESS 3600000 /* ms */

struct identity {
	struct key *key;
	unsigned int count;
	struct self selves[];
};

static struct identity *current;

static bool publish(struct span *object, const struct codec *codec,
		    const struct self *self, const struct name *name,
		    uint64_t freshness)
{
	const struct key *key = self->signer.key;
	const struct content content = {
		.name = name,
		.payload = SPAN(key->der, key->der_len),
		.is_key = true,
		.freshness = freshness,
	};
	struct writer w = { .buf = malloc(MESSAGE_MAX), .size = MESSAGE_MAX };

	if (!w.buf)
		return false;
	codec->build(&content, &self->signer, &w);
	*object = written(&w, 0);
	return !w.failed;
}

/*
 * In NDN the key is a self-signed certificate, found by any prefix of its name.
 * CCNx matches whole names, so there it is also NAME/KEY, which no cache may
 * keep: that name outlives the key.
 */
static bool publish_key(struct self *self)
{
	struct name certificate = self->key_name, any = self->key_name;

	any.count--;
	return name_add_text(&certificate, "self") &&
	       name_add(&certificate, COMPONENT_VERSION, SPAN("\1", 1)) &&
	       publish(&self->key_objects[0], &ndn_codec, self, &certificate,
		       KEY_FRESHNESS) &&
	       publish(&self->key_objects[1], &ccnx_codec, self,
		       &self->key_name, KEY_FRESHNESS) &&
	       publish(&self->key_objects[2], &ccnx_codec, self, &any, 0);
}

static bool self_init(struct self *self, const struct name *name,
		      const struct key *key)
{
	const char *digits = key->fingerprint + strlen(FINGERPRINT_PREFIX);
	uint8_t buf[MESSAGE_MAX];
	struct writer w = WRITER(buf);

	self->name = *name;
	self->key_name = *name;
	self->signer = (struct signer){
		.key_name = &self->key_name,
		.key_digest = SPAN(key->digest, DIGEST_SIZE),
		.sign = key_sign,
		.key = key,
	};
	ccnx_codec.put_name(&w, name);
	self->name_signature_len = key_sign(key, written(&w, 0),
					    self->name_signature);
	return self->name_signature_len &&
	       name_add_text(&self->key_name, KEY_COMPONENT) &&
	       name_add(&self->key_name, COMPONENT_GENERIC,
			SPAN(digits, KEY_ID_DIGITS)) &&
	       publish_key(self);
}

struct identity *identity_new(const struct config *c, struct error *err)
{
	struct identity *identity;

	identity = calloc(1, sizeof(*identity) +
				     c->own.count * sizeof(struct self));
	if (!identity) {
		error_set(err, "out of memory");
		return NULL;
	}
	identity->count = c->own.count;
	identity->key = keyfile_open(c->key_path, err);
	if (!identity->key)
		goto fail;
	for (unsigned int i = 0; i < identity->count; i++) {
		if (!self_init(&identity->selves[i], &c->own.names[i],
			       identity->key)) {
			error_set(err, "cannot sign with the key %s",
				  c->key_path);
			goto fail;
		}
	}
	return identity;
fail:
	identity_free(identity);
	return NULL;
}

void identity_free(struct identity *identity)
{
	if (!identity)
		return;
	for (unsigned int i = 0; i < identity->count; i++)
		for (int j = 0; j < KEY_OBJECTS; j++)
			free((void *)identity->selves[i].key_objects[j].data);
	key_free(identity->key);
	free(identity);
}

void identity_use(struct identity *identity)
{
	char text[NAME_TEXT_SIZE];

	identity_free(current);
	current = identity;
	for (unsigned int i = 0; current && i < current->count; i++) {
		const struct name *name = &current->selves[i].name;

		log_info("answering for %s with the key %s",
			 name_format(text, name, name->count),
			 current->key->fingerprint);
	}
}

const struct self *identity_find(struct span name)
{
	for (unsigned int i = 0; i < current->count; i++)
		if (span_equal(name, name_bytes(&current->selves[i].name)))
			return &current->selves[i];
	return NULL;
}

const struct self *identity_first(void)
{
	return current->selves;
}

const struct self *identity_owns_key(const struct name *name)
{
	for (unsigned int i = 0; i < current->count; i++) {
		const struct name *key = &current->selves[i].key_name;

		if (span_starts_with(name_bytes(name),
				     name_prefix(key, key->count - 1)))
			return &current->selves[i];
	}
	return NULL;
}

bool identity_key_object(const struct self *self, const struct packet *interest,
			 struct packet *data)
{
	for (int i = 0; i < KEY_OBJECTS; i++) {
		packet_decode(self->key_objects[i], data);
		if (data_satisfies(data, interest))
			return true;
	}
	return false;
}
