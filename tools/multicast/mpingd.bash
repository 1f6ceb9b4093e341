# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for mpingd(8).

# shellcheck source=tools/lib/completion.bash
source "$(dirname "${BASH_SOURCE[0]}")/../lib/completion.bash"

_mpingd() {
	# shellcheck disable=SC2034 # The shared functions use them.
	local cur prev words cword help
	_init_completion || return
	help=$("$1" --help)

	_xecho_complete_daemon
}

complete -F _mpingd mpingd
