# SPDX-License-Identifier: GPL-2.0
"""Replies are in no cgroup but the root, as ping's are, whoever has loaded the module."""

from lib import case, defer, main, modprobe, run
from stress.cgroup import Cgroup


@case
def a_filter_on_the_loaders_cgroup_does_not_touch_replies():
    loader = Cgroup()
    with loader:
        modprobe("xecho_icmp")
    defer(run, "rmmod xecho_icmp")
    run("xechoctl apply -", input="probe on\nallow name from any\n")
    defer(run, "nft flush ruleset")
    run("nft -f -", input=f"""table inet t {{
        chain c {{
            type filter hook output priority 0
            socket cgroupv2 level 1 "{loader.name}" drop
        }}
    }}\n""")
    with loader:
        assert run("eping -c 1 127.0.0.1 lo", None).returncode, "the filter has no effect"
    for address in "127.0.0.1", "::1":
        run(f"eping -c 1 -W 20 {address} lo")


main()
