# SPDX-License-Identifier: GPL-2.0
"""What is no PROBE request is delivered the same with "probe on" as with "probe off".

    client eth0 -------- eth0 router          plain, in a VRF, or with an ipvlan in l3s mode
"""

import select
import socket
import struct
from collections import Counter
from pathlib import Path

from lib import Netns, cases, eq, main, modprobe, wait_for
from probe import packets
from probe.headers import (DESTINATION, FRAGMENT, HOP_BY_HOP, ICMPV6, NO_SEGMENTS_LEFT, PADDING,
                           ROUTING, UDP, chain, fragment_header, fragments, packet)
from probe.lab import OPEN, Lab

DATA = bytes(range(200))
UNKNOWN, NO_NEXT_HEADER = 253, 59
RAW = {4: (1, UDP, UNKNOWN),
       6: (ROUTING, FRAGMENT, DESTINATION, ICMPV6, UDP, UNKNOWN)}


def datagram(wire, version):
    head = struct.pack("!HHH", 9, 9, 8 + len(DATA))
    pseudo = packets.pseudo_header(packets.packed(wire.client[version]),
                                   packets.packed(wire.router[version]), UDP, 8 + len(DATA))
    return head + struct.pack("!H", packets.checksum(pseudo + head + DATA)) + DATA


def traffic(wire):
    """Bursts of packets, by name."""
    def icmp(version, kind):
        return packets.icmp(wire.client[version], wire.router[version], kind, DATA)

    options, routing = (DESTINATION, PADDING), (ROUTING, NO_SEGMENTS_LEFT)
    bursts = {}
    for name, protocol, whole in (("UDP", UDP, datagram(wire, 4)), ("ping", 1, icmp(4, 8)),
                                  ("a PROBE reply", 1, icmp(4, 43)), ("empty ICMP", 1, b""),
                                  ("starts like a request", UNKNOWN, icmp(4, 42))):
        bursts[f"IPv4 {name}"] = [packet(wire, 4, whole, protocol)]
    bursts["IPv4 ping in fragments"] = fragments(wire, 4, icmp(4, 8), [8, 104])
    for name, protocol, whole in (("UDP", UDP, datagram(wire, 6)), ("ping", ICMPV6, icmp(6, 128)),
                                  ("a PROBE reply", ICMPV6, icmp(6, 161)),
                                  ("type 255", ICMPV6, icmp(6, 255)),
                                  ("starts like a request", UNKNOWN, icmp(6, 160)),
                                  ("nothing", NO_NEXT_HEADER, DATA)):
        for form, headers in {
            "bare": [], "options": [options], "atomic": [fragment_header(0, 0)],
            "chain": [(HOP_BY_HOP, PADDING), options, routing, options],
            "12 headers": [options] * 12, "13 headers": [options] * 13,
            "a segment left": [(ROUTING, bytes([0, 253, 1, 0, 0, 0, 0]))],
        }.items():
            bursts[f"{name}, {form}"] = [packet(wire, 6, *chain(headers, whole, protocol))]
        bursts[f"{name}, fragments"] = fragments(wire, 6, whole, [8, 104], protocol)
        bursts[f"{name}, last fragment first"] = fragments(wire, 6, whole, [8, 104], protocol,
                                                           before=[options])[::-1]
    bursts["empty ICMPv6"] = [packet(wire, 6, *chain([options], b""))]
    bursts["a cut header"] = [packet(wire, 6, bytes([ICMPV6, 9]), DESTINATION)]
    return bursts


class Witness:
    """Everything by which a program in the namespace could tell what became of a packet."""

    def __init__(self, ns, bound):
        self._ns = ns
        self._sockets = {}
        for version, family in (4, socket.AF_INET), (6, socket.AF_INET6):
            for protocol in RAW[version]:
                self._sockets[version, protocol] = ns.socket(family, socket.SOCK_RAW, protocol)
        udp = self._sockets["UDP"] = ns.socket(socket.AF_INET6, socket.SOCK_DGRAM)
        for sock in self._sockets.values():
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, bound.encode())
        udp.bind(("::", 9))

    def deliveries(self):
        found = []
        while ready := select.select(self._sockets.values(), [], [], 0)[0]:
            for name, sock in self._sockets.items():
                if sock in ready:
                    # Only what the client sent: the router hears its own multicast too.
                    data, source = sock.recvfrom(4000)
                    found += [(name, data)] * source[0].endswith((".1", "db8::1"))
        return found

    def counters(self):
        with self._ns:
            lines = Path("/proc/thread-self/net/snmp6").read_text().splitlines()
        return Counter({name: int(value) for name, value in map(str.split, lines)
                        if name.startswith(("Ip6Reasm", "Ip6InHdr", "Ip6InDiscards", "Ip6InUnk",
                                            "Udp6In", "Icmp6InEcho", "Icmp6InErr"))})


def answers(wire):
    """Less what differs from run to run: IPv4's identification, and IPv6's flow label."""
    return [reply[20:] if reply[0] >> 4 == 4 else reply[4:] for reply in wire.drain()
            if reply[0] >> 4 == 4 or reply[24:40] == packets.packed(wire.client[6])]


def plain(lab):
    return [lab.router], ""


def in_a_vrf(lab):
    lab.router.ip("address flush dev eth0\nlink add red up type vrf table 10\n"
                  "link set eth0 master red\n" + lab.wire.router_side("eth0"))
    lab.settle(lab.wire.router[6])
    return [lab.router], "red"


def behind_an_ipvlan(lab):
    box, wire = Netns("box"), lab.wire
    lab.router.ip("link add ipv0 link eth0 netns box type ipvlan mode l3s")
    box.ip("link set ipv0 up\naddress add 192.0.2.9/24 dev ipv0\n"
           "address add 2001:db8::9/64 dev ipv0 nodad")
    wait_for(lambda: box.ip("route show table local 2001:db8::9", "-6"), "the address")
    wire.router = {4: "192.0.2.9", 6: "2001:db8::9"}
    return [lab.router, box], ""


@cases(plain=plain, in_a_vrf=in_a_vrf, behind_an_ipvlan=behind_an_ipvlan)
def delivery_is_the_same(arrange):
    modprobe("xecho_icmp")
    lab = Lab()
    namespaces, bound = arrange(lab)
    witnesses = [Witness(ns, bound) for ns in namespaces]
    for ns in namespaces:
        ns.sysctl("net.ipv6.icmp.ratemask", "")

    def observe():
        seen = {}
        answers(lab.wire)
        for name, burst in traffic(lab.wire).items():
            before = [witness.counters() for witness in witnesses]
            lab.wire.send(*burst)
            seen[name] = (answers(lab.wire), [witness.deliveries() for witness in witnesses],
                          [witness.counters() - old for witness, old in zip(witnesses, before)])
        return seen

    wanted = observe()
    # The comparison would be idle if nothing had been delivered.
    eq({name for _, deliveries, _ in wanted.values() for name, _ in deliveries[-1]},
       {"UDP", *((version, protocol) for version in RAW for protocol in RAW[version])})
    assert wanted["ping, fragments"][0]
    for ns in namespaces:
        ns.run("xechoctl apply -", input=OPEN)
        for name, seen in observe().items():
            eq(seen, wanted[name], f"{name}, with probe on in {ns}")


main()
