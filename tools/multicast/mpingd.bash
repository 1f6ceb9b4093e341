# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for mpingd(8).

_mpingd() {
	# shellcheck disable=SC2034 # _init_completion sets them all.
	local cur prev words cword
	_init_completion || return

	case $prev in
	-f | --config) _filedir ;;
	-[prg] | --port | --rate | --group) ;;
	*) mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1")" -- "$cur") ;;
	esac
}

complete -F _mpingd mpingd
