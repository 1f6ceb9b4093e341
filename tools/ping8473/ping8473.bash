# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ping8473(8).

# Offers the lines of standard input. Unlike compgen -W, it expands none.
_ping8473_offer() {
	local word
	while IFS= read -r word; do
		if [[ $word == "$cur"* ]]; then
			printf -v word %q "$word"
			COMPREPLY+=("$word")
		fi
	done
}

# The IS-IS host names of this network namespace, except those that need quotes.
_ping8473_routers() {
	sed -n 's/^router \([^" ]*\) .*/\1/p' \
		/run/xecho-isis/"$(stat -Lc %i /proc/self/ns/net)".* 2>/dev/null
}

_ping8473() {
	local cur prev words cword hosts=/etc/xecho/hosts i
	_init_completion || return

	case $prev in
	--hosts) _filedir ;;
	--until) _ping8473_offer <<<$'up\ndown' ;;
	--metrics | --down-after | --max-* | --warn-*) ;;
	-I | --interface)
		_ping8473_offer < <(sed -n 's/^ *\([^ :]*\):.*/\1/p' /proc/net/dev)
		;;
	-[ciWwstpQ] | --count | --interval | --timeout | --deadline | --size | --ttl | \
		--pattern | --priority | --qos) ;;
	*)
		if [[ $cur == -* ]]; then
			_ping8473_offer < <("$1" --help |
				sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
			return
		fi
		for ((i = 1; i < cword - 1; i++)); do
			[[ ${words[i]} == --hosts ]] && hosts=${words[i + 1]}
		done
		_ping8473_offer < <(_ping8473_routers)
		[[ -f $hosts && -r $hosts ]] || return
		_ping8473_offer < <(awk '{ sub(/#.*|\r/, ""); for (i = 2; i <= NF; i++) print $i }' <"$hosts")
		;;
	esac
}

complete -F _ping8473 ping8473
