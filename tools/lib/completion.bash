# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tools' bash completions share. Options are read from a tool's --help,
# so that they are written down only in its table of options. "make install"
# copies this file into each completion, in place of the line that sources it.
#
# The functions use their caller's $cur and $prev, and its $help: the output of
# the tool's --help.
# shellcheck disable=SC2154

# Offers those of its arguments that fit. Unlike compgen -W it expands none, so a
# link that is named $(reboot) is not run.
_xecho_offer() {
	local word
	for word; do
		[[ $word == "$cur"* ]] && COMPREPLY+=("$word")
	done
	return 0
}

# Offers the names on standard input, one a line, quoted for the shell.
_xecho_offer_names() {
	local name
	while IFS= read -r name; do
		printf -v name %q "$name"
		_xecho_offer "$name"
	done
}

_xecho_offer_links() {
	_xecho_offer_names < <(sed -n 's/^ *\([^ :]*\):.*/\1/p' /proc/net/dev)
}

# Offers the beginnings of URLs, which the user goes on typing.
_xecho_offer_schemes() {
	_xecho_offer "$@"
	__ltrim_colon_completions "$cur"
	compopt -o nospace 2>/dev/null
	return 0
}

_xecho_offer_options() {
	_xecho_offer_names < <(sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p' <<<"$help")
}

# Succeeds if the word $1 is an option that takes a value, and sets $value to what
# --help calls that value. In a group such as -qc, only the last letter can.
_xecho_takes_value() {
	local row
	case $1 in
	--?*) row="(-., |    )${1//[^a-z0-9-]/_}" ;;
	-*[a-zA-Z0-9]) row="-${1: -1}, --[a-z0-9-]+" ;;
	*) return 1 ;;
	esac
	row=$'\n'"  $row ([^ "$'\n'"]+)"
	[[ $help =~ $row ]] || return
	value=${BASH_REMATCH[-1]}
	# In -c3, the value is part of the word.
	[[ $1 == --* || ${#1} == 2 ]] || ! _xecho_takes_value "${1%?}" || return 1
}

# Completes an option, or an option's value by its name in --help. It fails if the
# word is an operand, which is left to the caller.
_xecho_complete_option() {
	local value choices
	if _xecho_takes_value "$prev"; then
		case $value in
		FILE | PATH) _filedir ;;
		LINK | 'LINK|ADDRESS') _xecho_offer_links ;;
		[a-z]*'|'*)
			IFS='|' read -ra choices <<<"$value"
			_xecho_offer "${choices[@]}"
			;;
		esac
		return 0
	fi
	[[ $cur == -* ]] && _xecho_offer_options
}

# For a tool that takes no operands, so that any word is an option or its value.
_xecho_complete_daemon() {
	_xecho_complete_option || _xecho_offer_options
}
