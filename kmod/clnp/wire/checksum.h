/* SPDX-License-Identifier: GPL-2.0 */
/* The header checksum of CLNP and ES-IS, which both keep in the same place. */
#ifndef _XECHO_CLNP_CHECKSUM_H
#define _XECHO_CLNP_CHECKSUM_H

#include <linux/types.h>

#define CLNP_CHECKSUM 7

/* A checksum of zero means that the sender made none, and is accepted. */
bool clnp_checksum_is_right(const u8 *header, unsigned int len);
void clnp_checksum_make(u8 *header, unsigned int len);

static inline bool clnp_has_checksum(const u8 *header)
{
	return header[CLNP_CHECKSUM] || header[CLNP_CHECKSUM + 1];
}

/*
 * These change a header and adjust its checksum, if it has one. Summing anew
 * would hide damage done to the header in this host.
 */
void clnp_patch(u8 *header, unsigned int at, u8 value);
void clnp_patch16(u8 *header, unsigned int at, u16 value);

#endif /* _XECHO_CLNP_CHECKSUM_H */
