# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for xechoctl(8). The helpers share the locals of _xechoctl().

# Not by compgen -W, which would run a link called $(reboot).
_xechoctl_offer()
{
	local word

	for word; do
		[[ $word == "$cur"* ]] && COMPREPLY+=("$word")
	done
	return 0
}

# Offers the names on standard input, quoted for the shell.
_xechoctl_names()
{
	local name

	while IFS= read -r name; do
		printf -v name %q "$name"
		_xechoctl_offer "$name"
	done
}

_xechoctl_links()
{
	_xechoctl_names < <(ip ${netns:+-n "$netns"} -o link show 2>/dev/null |
		sed -E 's/^[0-9]+: //; s/(@[^@ ]*)?: .*//')
}

_xechoctl_kinds()
{
	local kind before=

	[[ $cur == *,* ]] && before=${cur%,*},
	[[ $before == all, ]] && return
	[[ $before ]] || _xechoctl_offer all
	for kind in name index address neighbor clnp; do
		[[ ,$before == *,$kind,* ]] || _xechoctl_offer "$before$kind"
	done
}

_xechoctl_link_line()
{
	local setting

	if (($# == 0)); then
		_xechoctl_links
	elif (($# % 2 == 0)); then
		[[ ${!#} == domain || ${!#} == clnp-mtu ]] || _xechoctl_offer on off
	else
		for setting in accept by-name by-description domain clnp clnp-mtu; do
			[[ " ${*:2} " == *" $setting "* ]] || _xechoctl_offer "$setting"
		done
	fi
}

_xechoctl_clnp_line()
{
	case $#:$1 in
	0:) _xechoctl_offer net forwarding selectors route neighbor ;;
	1:forwarding) _xechoctl_offer on off ;;
	1:route) _xechoctl_offer default ;;
	2:route) _xechoctl_offer via discard ;;
	3:route) [[ $3 == discard ]] && _xechoctl_offer dev ;;
	2:neighbo*) _xechoctl_offer lladdr ;;
	4:route) if [[ $4 == dev ]]; then _xechoctl_links; else _xechoctl_offer dev; fi ;;
	2:net | 4:neighbo*) _xechoctl_offer dev ;;
	*) [[ ${!#} == dev ]] && _xechoctl_links ;;
	esac
}

_xechoctl_line()
{
	case $#:$1 in
	0:) _xechoctl_offer probe allow rate link clnp ;;
	1:probe) _xechoctl_offer on off ;;
	1:rate) _xechoctl_offer off ;;
	2:rate) [[ $2 == off ]] || _xechoctl_offer per-source ;;
	1:allow) _xechoctl_kinds ;;
	2:allow) _xechoctl_offer from ;;
	3:allow) _xechoctl_offer any ;;
	4:allow) _xechoctl_offer dev ;;
	5:allow) _xechoctl_links ;;
	*:link) _xechoctl_link_line "${@:2}" ;;
	*:clnp) _xechoctl_clnp_line "${@:2}" ;;
	esac
}

_xechoctl_command()
{
	case $#:$1 in
	0:)
		_xechoctl_offer show save apply diff flush stats monitor check xdp delete
		_xechoctl_line
		;;
	1:apply | 1:diff) compopt -o default 2>/dev/null ;;
	1:stats) _xechoctl_offer --prometheus ;;
	1:clnp)
		_xechoctl_offer show
		_xechoctl_line clnp
		;;
	1:check) _xechoctl_offer name index address neighbor clnp ;;
	2:check) _xechoctl_offer from ;;
	4:check) _xechoctl_offer dev ;;
	6:check) [[ $2 == clnp ]] || _xechoctl_offer target ;;
	[57]:check) _xechoctl_links ;;
	1:xdp) _xechoctl_offer attach detach show ;;
	*:xdp) [[ $2 == show ]] || _xechoctl_links ;;
	*:delete) _xechoctl_line "${@:2}" ;;
	*) _xechoctl_line "$@" ;;
	esac
}

_xechoctl()
{
	local line=${COMP_LINE:0:COMP_POINT} cur='' netns='' typed words=() i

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
		_xechoctl_names < <(ls -1 /var/run/netns 2>/dev/null)
	elif [[ $cur == -* ]]; then
		_xechoctl_offer --json --netns --check --strict --prometheus --help --version
	else
		_xechoctl_command "${words[@]}"
	fi
	return 0
}

complete -F _xechoctl xechoctl
