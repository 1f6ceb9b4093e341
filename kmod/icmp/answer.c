// SPDX-License-Identifier: GPL-2.0
#include "core/lookup.h"

#include "answer.h"
#include "codec.h"
#include "status.h"

/* The codec is compiled into this file, so its functions can be inlined. */
#include "codec.c" /* NOLINT(bugprone-suspicious-include) */

/*
 * The answer when nothing is found. A link that the request may not see gets
 * the same answer, so that the two cases cannot be told apart.
 */
static struct probe_result not_found(struct xecho_query query)
{
	return (struct probe_result){ query.kind == XECHO_KIND_NEIGHBOR ?
					      PROBE_NO_SUCH_ENTRY :
					      PROBE_NO_SUCH_INTERFACE };
}

static struct probe_result look_up(const struct xecho_request *req,
				   struct xecho_query query)
{
	struct xecho_match match = xecho_look_up(req->state, req->link, query);
	struct probe_result result = { PROBE_NO_ERROR };

	if (!match.link)
		return not_found(query);
	if (match.several)
		result.code = PROBE_MULTIPLE;
	else if (query.kind == XECHO_KIND_NEIGHBOR)
		result.flags = probe_neighbor_flags(match.nud);
	else
		result.flags = probe_link_flags(match.link->dev);
	return result;
}

__flatten __xecho_hot void xecho_probe_answer(const struct xecho_request *req,
					      u8 *message, size_t len,
					      bool sees_destination)
{
	struct xecho_query query = probe_parse(message, len);
	struct probe_result result = { PROBE_MALFORMED };

	if (query.kind)
		result = sees_destination ? look_up(req, query) :
					    not_found(query);
	probe_make_reply(message, result);
}
EXPORT_SYMBOL_GPL(xecho_probe_answer);
