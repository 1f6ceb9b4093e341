# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ilping(1).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_ilping() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword help
	_init_completion -n : || return
	help=$("$1" --help)

	case $prev in
	--via) _xecho_offer_schemes btp+ws:// btp+wss:// http:// https:// ;;
	--proxy) _xecho_offer_schemes http:// socks5h:// ;;
	--listen | --callback) _xecho_offer_schemes http:// https:// ;;
	*) _xecho_complete_option ;;
	esac
	return 0
}

complete -F _ilping ilping
