# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ilping(1).

_ilping_url() {
	mapfile -t COMPREPLY < <(compgen -W "$1" -- "$cur")
	__ltrim_colon_completions "$cur"
	compopt -o nospace 2>/dev/null
}

_ilping() {
	# shellcheck disable=SC2034
	local cur prev words cword
	_init_completion -n : || return

	case $prev in
	--*-file | --cert | --key) _filedir ;;
	--until) mapfile -t COMPREPLY < <(compgen -W 'up down' -- "$cur") ;;
	--via) _ilping_url "btp+ws:// btp+wss:// http:// https://" ;;
	--proxy) _ilping_url "http:// socks5h://" ;;
	--listen | --callback) _ilping_url "http:// https://" ;;
	*)
		[[ $cur == -* ]] &&
			mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur")
		;;
	esac
}

complete -F _ilping ilping
