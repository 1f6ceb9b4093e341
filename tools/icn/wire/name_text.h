/* SPDX-License-Identifier: GPL-2.0 */
/* Names as URIs, in the schemes of NDN and of CCNx. */
#ifndef XECHO_ICN_NAME_TEXT_H
#define XECHO_ICN_NAME_TEXT_H

#include "icn/wire/name.h"

#define NAME_TEXT_SIZE (3 * NAME_BYTES_MAX + 2)

enum name_scheme {
	SCHEME_AS_WRITTEN, /* CCNx after "ccnx:", and otherwise NDN */
	SCHEME_NDN,
	SCHEME_CCNX,
	/*
	 * As the first release read names: only numbers and NDN's conventions
	 * are labels.
	 */
	SCHEME_RELEASED,
};

/* What makes a component of the form LABEL=VALUE doubtful, the milder first. */
enum name_doubt {
	DOUBT_NONE,
	DOUBT_NO_LABEL, /* neither scheme has such a label */
	/* A label of the other scheme, or one with an invalid value. */
	DOUBT_BAD_LABEL,
};

/* The worst doubt about a name. A doubtful component is taken as plain text. */
struct name_reading {
	enum name_scheme scheme; /* the caller's choice */
	enum name_doubt doubt;
	const char *why;
};

/* Reads a URI such as /example/32=ping. Returns NULL, or what is wrong. */
const char *name_parse(struct name *name, const char *text,
		       struct name_reading *reading);
/* The first @count components as a URI, in printable ASCII. Returns @out. */
char *name_format(char out[NAME_TEXT_SIZE], const struct name *name,
		  unsigned int count);

#endif
