// SPDX-License-Identifier: GPL-2.0
/* Config lines and every value parser. What is written must read back the same. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include "lib/config.h"
#include "lib/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

static void check_ip(const char *word)
{
	struct ip_prefix prefix, prefix_again;
	union ip_addr addr, again;
	char text[ADDR_TEXT_SIZE];

	/* Looking a link up costs system calls, and is the C library's job. */
	if (strchr(word, '%'))
		return;
	if (parse_ip_port(word, 1, &addr)) {
		assert(parse_ip_port(format_ip_port(text, &addr), 2, &again));
		assert(ip_equal(&addr, &again) &&
		       ip_port(&addr) == ip_port(&again));
	}
	if (parse_ip_prefix(word, &prefix)) {
		assert(parse_ip_prefix(format_ip_prefix(text, &prefix),
				       &prefix_again));
		assert(!memcmp(&prefix, &prefix_again, sizeof(prefix)));
	}
}

static void check_hex(const char *word)
{
	unsigned int bits, bits_again;
	struct mac mac, mac_again;
	char text[ADDR_TEXT_SIZE];
	struct nsap nsap, again;

	if (parse_mac(word, &mac)) {
		assert(parse_mac(format_mac(text, mac.bytes, mac.len),
				 &mac_again));
		assert(!memcmp(&mac, &mac_again, sizeof(mac)));
	}
	if (parse_nsap(word, &nsap)) {
		assert(parse_nsap(format_nsap(text, nsap.bytes, nsap.len),
				  &again));
		assert(!memcmp(&nsap, &again, sizeof(nsap)));
	}
	if (parse_nsap_prefix(word, &nsap, &bits)) {
		assert(parse_nsap_prefix(format_nsap_prefix(text, nsap.bytes,
							    bits),
					 &again, &bits_again));
		assert(bits == bits_again &&
		       !memcmp(&nsap, &again, sizeof(nsap)));
	}
}

static void check_numbers(const char *word)
{
	char text[DURATION_TEXT_SIZE];
	int64_t time, again;
	uint64_t number;

	if (parse_uint(word, 0, UINT64_MAX, &number))
		assert(number ==
		       strtoull(word, NULL, strpbrk(word, "xX") ? 16 : 10));
	if (parse_duration(word, 0, INT64_MAX, &time)) {
		assert(parse_duration(format_duration(text, time), 0, INT64_MAX,
				      &again));
		assert(again == time - time % USEC);
	}
}

static int check_words(struct words *w, void *ctx UNUSED)
{
	for (const char *word; (word = words_peek(w)); w->next++) {
		check_ip(word);
		check_hex(word);
		check_numbers(word);
	}
	return 0;
}

static int compare_word(struct words *w, void *word)
{
	assert(w->count == 1 && !strcmp(w->word[w->next++], *(char **)word));
	*(char **)word = NULL;
	return 0;
}

/* Any string at all, even one that only the command line can give. */
static void check_quoting(char *word)
{
	static char line[CONFIG_LINE_MAX];
	static FILE *out;
	struct error err;

	out = out ?: fmemopen(line, sizeof(line), "w");
	rewind(out);
	config_write_word(out, word);
	fflush(out);
	assert(!config_parse("", line, ftell(out), compare_word, &word, &err));
	assert(!word);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	char *word = strndup((const char *)data, len < 64 ? len : 64);
	struct error err = { "" };

	if (config_parse("f", data, len, check_words, NULL, &err))
		assert(!strncmp(err.text, "f:", 2));
	check_quoting(word);
	free(word);
	return 0;
}
