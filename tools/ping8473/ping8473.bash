# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ping8473(8).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

# The IS-IS host names of this network namespace, except those that need quotes.
_ping8473_routers() {
	sed -n 's/^router \([^" ]*\) .*/\1/p' \
		/run/xecho-isis/"$(stat -Lc %i /proc/self/ns/net)".* 2>/dev/null
}

_ping8473() {
	local cur prev words cword value help hosts=/etc/xecho/hosts i
	_init_completion || return
	help=$("$1" --help)

	# An option that takes a NET takes a host name too, as the operand does.
	if ! _xecho_takes_value "$prev" || [[ $value != NET* ]]; then
		_xecho_complete_option && return
	fi
	for ((i = 1; i < cword - 1; i++)); do
		[[ ${words[i]} == --hosts ]] && hosts=${words[i + 1]}
	done
	_xecho_offer_names < <(_ping8473_routers)
	[[ -f $hosts && -r $hosts ]] || return
	_xecho_offer_names < <(awk '{ sub(/#.*|\r/, ""); for (i = 2; i <= NF; i++) print $i }' <"$hosts")
}

complete -F _ping8473 ping8473
