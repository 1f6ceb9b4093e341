// SPDX-License-Identifier: GPL-2.0
#include "net.h"

unsigned int probe_net_id __read_mostly;

struct probe_responder *probe_responder_new(struct xecho_net *xn)
{
	struct probe_responder *responder;

	responder = kzalloc(sizeof(*responder), XECHO_GFP);
	if (!responder)
		return NULL;
	responder->routes = probe_routes_new();
	if (!responder->routes) {
		kfree(responder);
		return NULL;
	}
	responder->xn = xn;
	probe_vrfs_init(&responder->vrfs);
	probe_fragments_init(&responder->fragments);
	return responder;
}

void probe_responder_free(struct probe_responder *responder)
{
	probe_vrfs_clear(&responder->vrfs);
	synchronize_net();
	probe_routes_free(responder->routes);
	kfree(responder);
}
