# SPDX-License-Identifier: GPL-2.0
"""Loading and unloading, and namespaces, on the topology of lab.py."""

import socket
from pathlib import Path

from lib import Netns, case, defer, eq, main, modprobe, run, wait_for
from probe.lab import OPEN, Lab
from probe.packets import NO_INTERFACE, OK, by_address, by_index, by_name


def unload():
    run("modprobe -r xecho_icmp xecho")


def codes(lab, body=by_index(1)):
    return [(lab.ask(version, body) or [None])[0] for version in (4, 6)]


@case
def either_module_loads_and_unloads_at_any_time():
    defer(unload)
    lab = Lab()
    lab.links(d0="type dummy")
    lab.router.ip("address add 2001:db8:7::1/64 dev d0")
    for _ in range(2):
        modprobe("xecho")
        lab.apply(OPEN)
        eq(codes(lab), [None, None])
        for _ in range(2):
            modprobe("xecho_icmp")
            eq(codes(lab, by_address("2001:db8:7::1")), [OK, OK])
            run("rmmod xecho_icmp")
            eq(codes(lab), [None, None])
        modprobe("xecho_icmp")
        eq(codes(lab), [OK, OK])
        unload()
        eq(codes(lab), [None, None])


@case
def each_namespace_has_its_own_policy_and_links():
    defer(unload)
    modprobe("xecho_icmp")
    one, two = Lab("one"), Lab("two")
    one.apply(OPEN)
    eq((codes(one), codes(two)), ([OK, OK], [None, None]))
    two.apply(OPEN)
    one.router.ip("link add d0 type dummy")
    eq((codes(one, by_name("d0")), codes(two, by_name("d0"))), ([OK] * 2, [NO_INTERFACE] * 2))
    index = one.index("d0")
    one.router.ip("link set d0 netns two")
    eq((codes(one, index), codes(two, by_name("d0"))), ([NO_INTERFACE] * 2, [OK] * 2))


@case
def a_namespace_goes_with_a_route_still_cached():
    defer(unload)
    modprobe("xecho_icmp")
    lab, witness = Lab(), Netns("witness")
    lab.router.ip("link add near type veth peer name far netns witness")
    lab.apply(OPEN)
    eq(codes(lab), [OK, OK])
    # A copy of each reply, with its route, would outlive the namespace if it were stamped too.
    so_timestamping, when_scheduled_and_sent = 37, 1 << 8 | 1 << 1
    lab.wire.socket.setsockopt(socket.SOL_SOCKET, so_timestamping, when_scheduled_and_sent)
    eq(codes(lab), [OK, OK])
    lab.router.delete()
    with witness:
        wait_for(lambda: "far" not in Path("/proc/thread-self/net/dev").read_text(), "its end")


main()
