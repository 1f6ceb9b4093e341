# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for icnping(1).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_icnping() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword help
	_init_completion -n : || return
	help=$("$1" --help)

	case $prev in
	--via) _xecho_offer_schemes udp:// tcp:// unix:// ;;
	--trust) _filedir ;;
	*) _xecho_complete_option ;;
	esac
	return 0
}

complete -F _icnping icnping
