# SPDX-License-Identifier: GPL-2.0
"""batman-adv is the master of its links, yet leaves them their ordinary frames."""

from lib import case, defer, eq, main, modprobe
from probe import packets
from probe.lab import ROUTER_MAC
from xdp.router import UNTAGGED, VLAN_10, Router, addressing

LO = packets.by_index(1)


@case
def a_vlan_on_the_master_is_not_one_of_the_link():
    modprobe("batman_adv")
    r = Router("router")
    r.apply()
    r.ns.ip(f"""
        link del eth0.10
        link del eth0.20
        link add bat0 address {ROUTER_MAC} up type batadv
        link set eth0 master bat0
        link add eth0.10 link bat0 up type vlan id 10""" + addressing(VLAN_10, "main"))
    defer(r.ns.ip, "link del bat0")
    replies, counted, fast = r.judge(VLAN_10.probe(4, LO), UNTAGGED.probe(4, LO))
    eq([reply.tag for reply in replies], [b""])
    eq([counted, fast], [{("probe", "answered"): 1}] * 2)


main()
