# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for eping(8).

# Unlike compgen -W, this never expands a candidate: a link may be named $(x).
_eping_offer() {
	local word
	for word; do
		if [[ $word == "$cur"* ]]; then
			printf -v word %q "$word"
			COMPREPLY+=("$word")
		fi
	done
}

_eping_links() {
	local links
	mapfile -t links < <(sed -n 's/^ *\([^ :]*\):.*/\1/p' /proc/net/dev)
	_eping_offer "${links[@]}"
}

_eping() {
	local cur prev words cword options operands=0 i
	local valued='^(-[a-zA-Z46]*[FciWwIstQmp]|--(file|pattern|until|metrics|down-after|(max|warn)-(loss|rtt)|count|interval|timeout|deadline|rate|interface|size|ttl|tos|mark))$'
	_init_completion -n : || return

	case $prev in
	-F | --file) _filedir; return ;;
	-I | --interface | name) _eping_links; return ;;
	--until) _eping_offer up down; return ;;
	index | address | nsap | neighbor | neighbour) return ;;
	esac
	[[ $prev =~ $valued ]] && return

	if [[ $cur == -* ]]; then
		mapfile -t options < <("$1" --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p')
		_eping_offer "${options[@]}"
		return
	fi
	for ((i = 1; i < cword; i++)); do
		if [[ ${words[i]} =~ $valued ]]; then
			((i++))
		elif [[ ${words[i]} != -* ]]; then
			operands=1
		fi
	done
	if ((operands)); then
		_eping_offer name index address nsap neighbor
		_eping_links
	else
		_known_hosts_real -- "$cur"
	fi
}

complete -F _eping eping
