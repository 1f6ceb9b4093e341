# SPDX-License-Identifier: GPL-2.0
"""Queries with L=0, about the router's neighbours, on the topology of lab.py."""

from lib import Netns, case, cases, defer, eq, main, wait_for
from probe.lab import OPEN, ROUTER_MAC, lab_with
from probe.packets import MULTIPLE, NO_ENTRY, OK, by_address, by_afi, mac

ADDRESSES = {"ipv4": "198.51.100.9", "ipv6": "2001:db8:7::9"}
INCOMPLETE, REACHABLE, STALE, DELAY, PROBE, FAILED = ((OK, state << 5) for state in range(1, 7))
NONE = NO_ENTRY, 0
LLADDR = "lladdr 02:00:00:00:09:09"


def check(lab, address, wanted):
    for version in 4, 6:
        eq(lab.ask(version, by_address(address), flags=0), wanted, f"IPv{version}, {address}")


def two_links(policy=OPEN):
    """n0 and n1, joined, whose neighbour entries do not age."""
    lab = lab_with(policy)
    lab.links(n0="up type veth peer name n1")
    lab.router.ip("link set n1 up\n" + "".join(
        f"ntable change name {table} dev {link} retrans 9000000 delay_probe 9000000 "
        "base_reachable 9000000\n" for table in ("arp_cache", "ndisc_cache")
        for link in ("n0", "n1")))
    wait_for(lambda: lab.router.operational("n0") and lab.router.operational("n1"), "carrier")
    return lab


@cases(**ADDRESSES)
def each_state(address):
    lab = two_links()
    check(lab, address, NONE)
    for state, wanted in (("permanent", REACHABLE), ("noarp", REACHABLE), ("stale", STALE),
                          ("reachable", REACHABLE), ("probe", PROBE),
                          ("failed", FAILED), ("none", NONE)):
        lab.router.ip(f"neigh replace {address} {LLADDR} dev n0 nud {state}")
        check(lab, address, wanted)


@cases(**ADDRESSES)
def a_query_starts_no_resolution(address):
    lab = two_links()
    lab.router.ip(f"route add {address} dev n0")
    check(lab, address, NONE)
    eq(lab.router.ip(f"neigh show {address} nud all"), "")
    lab.router.ip(f"neigh add {address} {LLADDR} dev n0 nud stale")
    check(lab, address, STALE)
    assert "STALE" in lab.router.ip(f"neigh show {address}")
    lab.router.ip(f"neigh replace {address} dev n0 use")
    check(lab, address, DELAY)
    lab.router.ip(f"neigh del {address} dev n0\nneigh add {address} dev n0 use")
    check(lab, address, INCOMPLETE)


@cases("198.51.100.9", "fe80::9")
def entries_on_two_links_are_several(address):
    lab = two_links()
    lab.router.ip(f"neigh add {address} {LLADDR} dev n0\nneigh add {address} {LLADDR} dev n1")
    check(lab, address, (MULTIPLE, 0))
    lab.apply(OPEN + "link n1 domain other")
    check(lab, address, REACHABLE)
    lab.apply(OPEN + "link n* domain other")
    check(lab, address, NONE)


@cases(**ADDRESSES)
def a_neighbor_in_a_vrf_or_another_namespace_is_missing(address):
    lab = two_links()
    lab.links(red="up type vrf table 10")
    lab.router.ip(f"link set n0 master red\nneigh add {address} {LLADDR} dev n0")
    Netns("elsewhere").ip(f"link add d0 index {lab.router.ifindex('eth0')} up type dummy\n"
                          f"neigh add {address} {LLADDR} dev d0")
    check(lab, address, NONE)


@case
def what_is_not_a_neighbor():
    lab = lab_with()
    lab.router.run("ping -c1 -q 127.0.0.1")
    lab.router.run("ping -c1 -q ::1")
    lab.router.run("ping -c1 -q -W0.1 -I eth0 224.0.0.1", None)
    lab.router.run("ping -c1 -q -W0.1 ff02::1%eth0", None)
    assert lab.router.ip("neigh show nud noarp").count("NOARP") >= 4
    for address in "0.0.0.0", "127.0.0.1", "::1", "224.0.0.1", "ff02::1", "192.0.2.2":
        check(lab, address, NONE)
    for body in by_afi(6, mac(ROUTER_MAC)), by_afi(3, bytes(16)), by_afi(99, bytes([192, 0, 2, 1])):
        eq(lab.ask(4, body, flags=0), NONE)


@cases(**ADDRESSES)
def with_far_more_links_than_entries_or_the_reverse(address):
    """The responder searches by link or through the table, whichever is shorter."""
    lab = two_links()
    lab.router.ip(f"neigh add {address} {LLADDR} dev n0 nud stale")
    elsewhere = Netns("elsewhere")
    elsewhere.ip(f"link add d0 index {lab.router.ifindex('n1')} up type dummy\n"
                 f"neigh add {address} {LLADDR} dev d0")
    lab.router.ip("".join(f"link add m{i} group 7 type dummy\n" for i in range(130)))
    defer(lab.router.run, "ip link del group 7", None)
    check(lab, address, STALE)
    lab.router.ip("link del group 7\n" + "".join(
        f"neigh add {address[:-1]}{i} {LLADDR} dev n1\n" for i in range(10, 60)))
    check(lab, address, STALE)


main()
