# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for icnfwd(8).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_icnfwd() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword help
	_init_completion -n : || return
	help=$("$1" --help)

	case $prev in
	-l | --listen) _xecho_offer_schemes udp:// tcp:// unix:// ;;
	*) _xecho_complete_daemon ;;
	esac
}

complete -F _icnfwd icnfwd
