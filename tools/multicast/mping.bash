# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for mping(1).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_mping() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword help
	_init_completion -n : || return
	help=$("$1" --help)

	_xecho_complete_option || _known_hosts_real -- "$cur"
}

complete -F _mping mping
