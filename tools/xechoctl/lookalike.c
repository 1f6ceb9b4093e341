// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <regex.h>
#include <string.h>
#include "xechoctl/lookalike.h"

#define PLAIN "[-a-z0-9._]"

/* What advise() tells the user to write instead. */
enum remedy {
	EACH,
	EXCEPT,
	EVERY,
	NAME,
	/* The advice for these two quotes the regex's first group. */
	STEM,
	PREFIX,
};

/* Signs of a mistaken LINK. The first match counts, in any letter case. */
static const struct sign {
	const char *regex, *what;
	enum remedy remedy;
} signs[] = {
	{ "^(all|any|every|everything|default|others?|rest|[.][*+]|[*][*]+|[+%])$",
	  "a word for every link", EVERY },
	{ "^([!~-]|not[-_(]|\\[[!^])|!=", "a negation", EXCEPT },
	{ "^(" PLAIN "*[a-z_-])[.][*+]$", "a regular expression", PREFIX },
	{ "^(" PLAIN "+)[+]$", "a pattern of iptables", PREFIX },
	{ "^(" PLAIN "+)@" PLAIN "+$", "what \"ip link\" prints", STEM },
	{ "^(" PLAIN "+)[,;.]$", "part of a list", STEM },
	{ "^[$@<]|[$%][{(a-z]|[{][{]", "a variable or a set", NAME },
	{ "[$^()|\\]|[].][*+].|][+]$", "a regular expression", EACH },
	{ "[][{}?]|[*].", "a shell pattern", EACH },
	{ "[,;&+]", "a list", EACH },
	{ "^[0-9]+$", "an index", NAME },
	{ "^[0-9]+([.][0-9]+){2}[.][0-9*]+$|^[0-9a-f]{4}([.][0-9a-f]{4}){2}$",
	  "an address", NAME },
	{ "[0-9][.][.]+[a-z0-9]|^[a-z][a-z0-9.]*[0-9]-[0-9]+$", "a range",
	  EACH },
	{ "[^-a-z0-9._*]", "a name with a stray character", NAME },
};

static const regex_t *compiled(size_t i)
{
	static regex_t regexes[ARRAY_SIZE(signs)];
	static bool ready[ARRAY_SIZE(signs)];

	if (!ready[i] &&
	    regcomp(&regexes[i], signs[i].regex, REG_EXTENDED | REG_ICASE))
		die("out of memory");
	ready[i] = true;
	return &regexes[i];
}

static void advise(struct error *out, enum remedy remedy,
		   const struct line *line, int stem_len)
{
	const char *dev = line->key.dev;

	if (remedy == NAME)
		error_set(out, "write the link's name");
	else if (remedy == STEM)
		error_set(out, "write \"%.*s\"", stem_len, dev);
	else if (!line_takes_pattern(line))
		error_set(out, "write a line for each link");
	else if (remedy == PREFIX)
		error_set(out, "write \"%.*s*\"", stem_len, dev);
	else if (remedy == EVERY)
		error_set(out, "write \"*\"");
	else if (remedy == EXCEPT && line->key.type == XECHO_LINE_TYPE_LINK)
		error_set(
			out,
			"write a line for \"*\", and one with the opposite setting for each exception");
	else
		error_set(
			out,
			"write a line for each link, or a prefix and one last \"*\"");
}

/*
 * Whether @dev is a range such as "eth0-eth3". Names such as "r1-eth0" are
 * common, so both halves must begin with the same letters.
 */
static bool is_spelled_range(const char *dev)
{
	const char *dash = strchr(dev, '-');
	size_t stem = strcspn(dev, "0123456789");

	return dash && stem > 1 && dev + stem < dash &&
	       !strncmp(dev, dash + 1, stem) &&
	       isdigit((uint8_t)dash[1 + stem]);
}

static bool explain(struct error *advice, const struct sign *sign,
		    const struct line *line, int stem_len)
{
	advise(advice, sign->remedy, line, stem_len);
	error_set(advice, "looks like %s, but is taken literally; %s",
		  sign->what, advice->text);
	return true;
}

bool lookalike(const struct line *line, struct error *advice)
{
	static const struct sign range = { .what = "a range", .remedy = EACH };
	regmatch_t match[2];

	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (!regexec(compiled(i), line->key.dev, 2, match, 0))
			return explain(advice, &signs[i], line, match[1].rm_eo);
	return is_spelled_range(line->key.dev) &&
	       explain(advice, &range, line, 0);
}
