# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for eping(8).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_eping() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword value help i
	_init_completion -n : || return
	help=$("$1" --help)

	_xecho_complete_option && return
	case $prev in
	name) _xecho_offer_links; return ;;
	index | address | nsap | neighbor | neighbour) return ;;
	esac
	# The first operand is the proxy, and the others are targets.
	for ((i = 1; i < cword; i++)); do
		if _xecho_takes_value "${words[i]}"; then
			((i++))
		elif [[ ${words[i]} != -* ]]; then
			_xecho_offer name index address nsap neighbor
			_xecho_offer_links
			return
		fi
	done
	_known_hosts_real -- "$cur"
}

complete -F _eping eping
