# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for xecho-isis(8).

_xecho_isis() {
	# shellcheck disable=SC2034 # _init_completion sets them all.
	local cur prev words cword
	_init_completion || return

	case $prev in
	--vty) _filedir ;;
	-i | --interval | -W | --timeout) ;;
	*) mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur") ;;
	esac
}

complete -F _xecho_isis xecho-isis
