// SPDX-License-Identifier: GPL-2.0
#include "interledger/link/link_config.h"

void link_config_redact(const struct link_config *config, char *text,
			size_t len)
{
	token_redact(&config->token, text, len);
	if (config->reverse_token)
		token_redact(config->reverse_token, text, len);
}
