# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ilpingd(8).

_ilpingd() {
	# shellcheck disable=SC2034
	local cur prev words cword
	_init_completion || return

	case $prev in
	-f | --config) _filedir ;;
	*) mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur") ;;
	esac
}

complete -F _ilpingd ilpingd
