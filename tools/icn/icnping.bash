# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for icnping(1).

_icnping() {
	# shellcheck disable=SC2034
	local cur prev words cword
	_init_completion -n : || return

	case $prev in
	--via)
		mapfile -t COMPREPLY < <(compgen -W 'udp:// tcp:// unix://' -- "$cur")
		__ltrim_colon_completions "$cur"
		compopt -o nospace 2>/dev/null
		;;
	--mode) mapfile -t COMPREPLY < <(compgen -W 'strict fallback discovery' -- "$cur") ;;
	--until) mapfile -t COMPREPLY < <(compgen -W 'up down' -- "$cur") ;;
	--trust) _filedir ;;
	-I | --interface)
		# Never through compgen -W, which would expand a link named $(x).
		local link
		while read -r link; do
			[[ $link == "$cur"* ]] && COMPREPLY+=("$(printf %q "$link")")
		done < <(sed -n 's/^ *\([^ :]*\):.*/\1/p' /proc/net/dev)
		;;
	*) [[ $cur == -* ]] && mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur") ;;
	esac
	return 0
}

complete -F _icnping icnping
