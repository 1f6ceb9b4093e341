# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for mping(1).

_mping() {
	# shellcheck disable=SC2034 # _init_completion sets them all.
	local cur prev words cword link
	_init_completion -n : || return

	case $prev in
	-I | --interface)
		# Not compgen -W, which would run a link named $(x).
		while IFS=' :' read -r link _; do
			[[ $link == "$cur"* ]] && COMPREPLY+=("$(printf %q "$link")")
		done < <(tail -n +3 /proc/net/dev)
		return
		;;
	--until)
		mapfile -t COMPREPLY < <(compgen -W 'up down' -- "$cur")
		return
		;;
	--metrics | --down-after | --max-* | --warn-*) return ;;
	-[pciWwstQm] | --port | --count | --interval | --timeout | --deadline | --size | --ttl | --tos | --mark)
		return
		;;
	esac
	if [[ $cur == -* ]]; then
		mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur")
	else
		_known_hosts_real -- "$cur"
	fi
}

complete -F _mping mping
