/* SPDX-License-Identifier: GPL-2.0 */
/* The Makefile, dkms.conf and debian/changelog give the same version. */
#ifndef _XECHO_VERSION_H
#define _XECHO_VERSION_H

#define XECHO_VERSION "0.2.0"

#endif /* _XECHO_VERSION_H */
