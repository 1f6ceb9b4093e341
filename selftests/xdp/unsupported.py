# SPDX-License-Identifier: GPL-2.0
"""A kernel whose headers cannot build xecho_xdp."""

import platform

from lib import case, contains, main, modprobe, run


@case
def attach_says_what_is_lacking_and_the_other_modules_load():
    modprobe("xecho_icmp", "xecho_clnp")
    run("modprobe xecho_xdp", 1)
    said = run("xechoctl xdp attach lo", 2).stderr
    contains(said, f"xecho_xdp is not installed for Linux {platform.release()}")
    contains(said, "Linux 6.12 or later")


main()
