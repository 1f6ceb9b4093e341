# SPDX-License-Identifier: GPL-2.0
"""Wherever the kernel answers a ping, PROBE is judged where it came from, and travels alike.

topologies.py has the set-ups. In each, the router has one marker link in each of its VRFs.
"""

import itertools
import os
import select
import socket
import struct
from collections import Counter

from lib import cases, eq, fixture, main, modprobe, patience, wait_for
from lib.genl import Family
from probe import packets
from probe.hooktrace import LONG, HookTrace
from probe.lab import OPEN, verdicts
from probe.packets import NO_ENTRY, NO_INTERFACE, OK, by_address, by_index, by_name
from probe.topologies import TOPOLOGIES, Bed

ECHO, ECHO_REPLY = {4: 8, 6: 128}, {4: 0, 6: 129}
# For each VRF: its marker's name, address and neighbour.
MARKERS = {vrf: (f"in_{vrf or 'default'}", f"198.18.{number}.1", f"198.18.{number}.2")
           for number, vrf in enumerate(["", "red", "blue"])}


@fixture
def modules():
    # On one CPU, packets stay in order.
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    modprobe("xecho_icmp", "vrf", "fou", "mpls_router", "mpls_iptunnel")


class Sender:
    """Sends pings and requests of one length through the sender's own stack."""

    def __init__(self, ns, path, version):
        self.version, self.source = version, path.source[version]
        self._destination = path.destination[version]
        self._serial = itertools.count()
        self._socket = ns.socket(socket.AF_INET if version == 4 else socket.AF_INET6,
                                 socket.SOCK_RAW, packets.ICMP[version])
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, path.bound.encode())
        self._socket.bind((self.source, 0))
        self.heard = {}
        self.longest = 3000 if path.fragments else 1000

    def _send(self, kind, flags, body, length=LONG + 100):
        serial = next(self._serial)
        rest = struct.pack("!HBB", serial, 0, flags) + body.ljust(length, b"\0")
        self._socket.sendto(packets.icmp(self.source, self._destination, kind, rest),
                            (self._destination, 0))
        return serial

    def _await(self, kind, serial, seconds):
        while (kind, serial) not in self.heard:
            if not select.select([self._socket], [], [], seconds)[0]:
                return None
            message = self._socket.recv(4000)[20 if self.version == 4 else 0:]
            self.heard[message[0], int.from_bytes(message[4:6], "big")] = message
        return self.heard[kind, serial]

    def ping(self, seconds=None, **options):
        serial = self._send(ECHO[self.version], 0, b"", **options)
        return self._await(ECHO_REPLY[self.version], serial, seconds or patience())

    def is_connected(self):
        """With a long ping, so that both ends have learnt the path's MTU afterwards."""
        try:
            return self.ping(0.1, length=self.longest)
        except OSError:
            return False

    def ask(self, body, flags=1, **options):
        """The reply's code, or None if a later ping is answered first. That one is not traced."""
        serial = self._send(packets.REQUEST[self.version], flags, body, **options)
        assert self.ping(length=0)
        reply = self.heard.get((packets.REPLY[self.version], serial))
        return reply and reply[1]


class Router:
    def __init__(self, bed):
        self.ns = bed.router
        self.ns.ip("".join(f"""
            link add {name} {vrf and 'master ' + vrf} up type dummy
            address add {address}/24 dev {name}
            neigh add {neighbour} lladdr 02:00:00:00:00:07 dev {name}
            """ for vrf, (name, address, neighbour) in MARKERS.items()))
        self.family = Family("xecho", self.ns)
        self.traces = [HookTrace(ns) for ns in bed.on_path]

    def apply(self, policy):
        self.ns.run("xechoctl apply -", input=policy)

    def sightings(self):
        return [trace.take() for trace in self.traces]

    def check(self, sender, origin, **target):
        return self.family.do("check", kind="name", family=f"ipv{sender.version}", dev=origin,
                              source=packets.packed(sender.source), **target)

    def refuses(self, sender, verdict, **options):
        before = verdicts(self.family)
        eq(sender.ask(by_index(1), **options), None, f"IPv{sender.version}")
        eq(verdicts(self.family) - before, Counter([verdict]), f"IPv{sender.version}")


def shows_one_domain(router, sender, origin, sees):
    for vrf, (name, address, neighbour) in MARKERS.items():
        seen = vrf == sees
        eq([sender.ask(by_name(name)), sender.ask(by_index(router.ns.ifindex(name))),
            sender.ask(by_address(address)), sender.ask(by_address(neighbour), flags=0)],
           [OK] * 4 if seen else [NO_INTERFACE] * 3 + [NO_ENTRY], f"IPv{sender.version}, {name}")
        # check knows no destination, so it cannot tell that one is in another domain.
        if sees is not None:
            said = router.check(sender, origin, target=name)
            eq((said["verdict"], said["sight"]),
               ("answered", "visible" if seen else "other-domain"))


def travels_as_a_ping(router, sender):
    router.sightings()
    assert sender.ping()
    wanted = router.sightings()
    assert {"request", "reply"} <= {sighting.what for trace in wanted for sighting in trace}
    assert sender.ask(by_index(1)) is not None
    eq(router.sightings(), wanted, f"what the hooks saw of IPv{sender.version}")


def is_judged_on_its_link(router, senders, path):
    router.apply(f"probe on\nrate off\nallow all from any dev {path.origin}\n"
                 f"link * accept off\nlink {path.origin} accept on")
    for sender in senders:
        shows_one_domain(router, sender, path.origin, path.sees)
        travels_as_a_ping(router, sender)
    router.apply(OPEN + f"link {path.origin} accept off")
    for sender in senders:
        router.refuses(sender, "not-accepted")
        router.refuses(sender, "not-accepted", length=sender.longest)
        eq(router.check(sender, path.origin)["verdict"], "not-accepted")


def is_refused(router, senders, path):
    router.apply(OPEN)
    for sender in senders:
        router.refuses(sender, "unknown-origin")
        router.refuses(sender, "unknown-origin", length=sender.longest)
    if not path.judged_on:
        return
    router.ns.ip("link del red\nlink del blue")
    for sender in senders:
        eq(sender.ask(by_name(path.judged_on)), OK)
        travels_as_a_ping(router, sender)
    for line in "link eth0 accept off", "link eth0 domain a", "allow name from any dev lo":
        router.apply(OPEN + line)
        for sender in senders:
            router.refuses(sender, "unknown-origin")


@cases(**TOPOLOGIES)
def a_request_by_way_of(build):
    modules()
    bed = Bed()
    path = build(bed)
    router = Router(bed)
    senders = [Sender(bed.sender, path, version) for version in path.source]
    for sender in senders:
        wait_for(sender.is_connected, f"an answer to an IPv{sender.version} ping", 20)

    (is_judged_on_its_link if path.origin else is_refused)(router, senders, path)


main()
