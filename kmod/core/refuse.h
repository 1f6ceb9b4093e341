/* SPDX-License-Identifier: GPL-2.0 */
/* Refusing a netlink request with a reason. */
#ifndef _XECHO_REFUSE_H
#define _XECHO_REFUSE_H

#include <linux/netlink.h>

/* Gives -@error. @attr is the attribute at fault, or NULL; @message a literal. */
#define XECHO_REFUSE(extack, attr, error, message)          \
	({                                                  \
		NL_SET_ERR_MSG_ATTR(extack, attr, message); \
		-(error);                                   \
	})

#endif /* _XECHO_REFUSE_H */
