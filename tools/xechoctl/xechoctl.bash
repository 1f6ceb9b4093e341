# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for xechoctl(8). The helpers share the locals of _xechoctl().

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_xechoctl_links()
{
	_xecho_offer_names < <(ip ${netns:+-n "$netns"} -o link show 2>/dev/null |
		sed -E 's/^[0-9]+: //; s/(@[^@ ]*)?: .*//')
}

_xechoctl_kinds()
{
	local kind before=

	[[ $cur == *,* ]] && before=${cur%,*},
	[[ $before == all, ]] && return
	[[ $before ]] || _xecho_offer all
	for kind in name index address neighbor clnp; do
		[[ ,$before == *,$kind,* ]] || _xecho_offer "$before$kind"
	done
}

_xechoctl_link_line()
{
	local setting values

	if (($# == 0)); then
		_xechoctl_links
		return
	fi
	while read -r setting values _; do
		if (($# % 2 == 0)); then
			[[ ${!#} == "$setting" && $values == 'on|off' ]] && _xecho_offer on off
		elif [[ " ${*:2} " != *" $setting "* ]]; then
			_xecho_offer "$setting"
		fi
	done < <(sed -n '/^Settings/,/^$/{/^  /p}' <<<"$help")
}

_xechoctl_clnp_line()
{
	case $#:$1 in
	0:) _xecho_offer net forwarding selectors route neighbor ;;
	1:forwarding) _xecho_offer on off ;;
	1:route) _xecho_offer default ;;
	2:route) _xecho_offer via discard ;;
	3:route) [[ $3 == discard ]] && _xecho_offer dev ;;
	2:neighbo*) _xecho_offer lladdr ;;
	4:route) if [[ $4 == dev ]]; then _xechoctl_links; else _xecho_offer dev; fi ;;
	2:net | 4:neighbo*) _xecho_offer dev ;;
	*) [[ ${!#} == dev ]] && _xechoctl_links ;;
	esac
}

_xechoctl_line()
{
	case $#:$1 in
	0:) _xecho_offer probe allow rate link clnp ;;
	1:probe) _xecho_offer on off ;;
	1:rate) _xecho_offer off ;;
	2:rate) [[ $2 == off ]] || _xecho_offer per-source ;;
	1:allow) _xechoctl_kinds ;;
	2:allow) _xecho_offer from ;;
	3:allow) _xecho_offer any ;;
	4:allow) _xecho_offer dev ;;
	5:allow) _xechoctl_links ;;
	*:link) _xechoctl_link_line "${@:2}" ;;
	*:clnp) _xechoctl_clnp_line "${@:2}" ;;
	esac
}

_xechoctl_command()
{
	case $#:$1 in
	0:)
		_xecho_offer show save apply diff flush stats monitor check xdp delete
		_xechoctl_line
		;;
	1:apply | 1:diff) compopt -o default 2>/dev/null ;;
	1:stats) _xecho_offer --prometheus ;;
	1:clnp)
		_xecho_offer show
		_xechoctl_line clnp
		;;
	1:check) _xecho_offer name index address neighbor clnp ;;
	2:check) _xecho_offer from ;;
	4:check) _xecho_offer dev ;;
	6:check) [[ $2 == clnp ]] || _xecho_offer target ;;
	[57]:check) _xechoctl_links ;;
	1:xdp) _xecho_offer attach detach show ;;
	*:xdp) [[ $2 == show ]] || _xechoctl_links ;;
	*:delete) _xechoctl_line "${@:2}" ;;
	*) _xechoctl_line "$@" ;;
	esac
}

_xechoctl()
{
	local line=${COMP_LINE:0:COMP_POINT} cur='' netns='' typed words=() help i

	help=$("${1:-xechoctl}" --help)
	# COMP_WORDS would have an IPv6 or MAC address in pieces.
	IFS=$' \t' read -ra typed <<<"$line"
	if [[ $line != *[[:space:]] ]]; then
		cur=${typed[-1]}
		unset 'typed[-1]'
	fi
	for ((i = 1; i < ${#typed[@]}; i++)); do
		case ${typed[i]} in
		-n | --netns) netns=${typed[++i]-} ;;
		--netns=*) netns=${typed[i]#*=} ;;
		-?*) ;;
		*) words+=("${typed[i]}") ;;
		esac
	done

	COMPREPLY=()
	if [[ ${typed[-1]} == -n || ${typed[-1]} == --netns ]]; then
		_xecho_offer_names < <(ls -1 /var/run/netns 2>/dev/null)
	elif [[ $cur == -* ]]; then
		_xecho_offer_options
	else
		_xechoctl_command "${words[@]}"
	fi
	return 0
}

complete -F _xechoctl xechoctl
