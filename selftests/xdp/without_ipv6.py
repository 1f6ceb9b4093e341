# SPDX-License-Identifier: GPL-2.0
"""A kernel booted with ipv6.disable=1 has IPv6's code, but none of its tables."""

from collections import Counter
from pathlib import Path

from lib import Netns, cases, defer, eq, main, veth
from lib.genl import Family
from probe import packets
from probe.lab import CLIENT_MAC, ROUTER_MAC
from xdp import programs
from xdp.router import UNTAGGED, Tap


@cases(allowed=("index", "answered"), refused=("name", "not-allowed"))
def an_ipv6_request_is_ignored_and_an_ipv4_one_is_judged(setting):
    kind, verdict = setting
    eq(Path("/sys/module/ipv6/parameters/disable").read_text(), "1\n")
    programs.load_module()
    client, router = Netns("client"), Netns("router")
    veth(client, "eth0", router, "eth0")
    router.ip(f"""link set eth0 address {ROUTER_MAC}
                  address add 192.0.2.2/24 dev eth0""")
    client.ip(f"link set eth0 address {CLIENT_MAC}")
    programs.prepare_peer(client, "eth0")
    router.run("xechoctl apply -", input=f"probe on\nallow {kind} from any")
    router.run("xechoctl xdp attach eth0")
    defer(router.run, "xechoctl xdp detach eth0")

    Tap(client, "eth0").exchange(*(UNTAGGED.probe(version, packets.by_index(1))
                                   for version in (6, 4)))
    for path in "requests", "xdp":
        eq(programs.counters(Family("xecho", router), path), Counter({("probe", verdict): 1}))


main()
