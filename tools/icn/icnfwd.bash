# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for icnfwd(8).

_icnfwd() {
	# shellcheck disable=SC2034
	local cur prev words cword
	_init_completion -n : || return

	case $prev in
	-n | --name) ;;
	-f | --config | -k | --key) _filedir ;;
	-l | --listen)
		mapfile -t COMPREPLY < <(compgen -W 'udp:// tcp:// unix://' -- "$cur")
		__ltrim_colon_completions "$cur"
		compopt -o nospace 2>/dev/null
		;;
	*) mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur") ;;
	esac
	return 0
}

complete -F _icnfwd icnfwd
