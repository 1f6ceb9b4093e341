# SPDX-License-Identifier: GPL-2.0
"""A router under test, and wires on which a client sends it frames built by hand.

    client                        router
    eth0 192.0.2.1 -------------- eth0 192.0.2.2
         2001:db8::1                   2001:db8::2
"""

import os
import socket
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from lib import Netns, defer, eq, fixture, modprobe, veth, wait_for
from lib.genl import Family
from probe import packets
from probe.packets import Reply

CLIENT_MAC, ROUTER_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"
OPEN = "probe on\nrate off\nallow name,index,address,neighbor from any\n"
ETH_P_ALL = 3


def verdicts(family: Family) -> Counter[str]:
    probe = family.do("status-get")["protocol"][0]
    return Counter({entry["verdict"]: entry["requests"] for entry in probe["counter"]})


class Wire:
    """The client's end of a link. NUMBER picks the subnets: 2 is 192.0.2.0 and 2001:db8::."""

    def __init__(self, client: Netns, link: str, number: int = 2) -> None:
        v4, v6 = f"192.0.{number}.", "2001:db8::" if number == 2 else f"2001:db8:{number}::"
        self.client = {4: v4 + "1", 6: v6 + "1"}
        self.router = {4: v4 + "2", 6: v6 + "2"}
        self.link = link
        self.arp_to, self.arp_for = "ff:ff:ff:ff:ff:ff", self.router[4]
        self.socket = client.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.setsockopt(socket.SOL_SOCKET, 33, 64 << 20)  # SO_RCVBUFFORCE
        self.socket.bind((link, ETH_P_ALL))

    def router_side(self, link: str) -> str:
        """The ip(8) lines that make LINK the router's end."""
        return f"""
            link set {link} up
            address add {self.router[4]}/24 dev {link}
            address add {self.router[6]}/64 dev {link} nodad
            neigh replace {self.client[4]} lladdr {CLIENT_MAC} dev {link}
            neigh replace {self.client[6]} lladdr {CLIENT_MAC} dev {link}
            """

    def packet(self, version: int, body: bytes, source: str = "", destination: str = "",
               **fields: int) -> bytes:
        source, destination = source or self.client[version], destination or self.router[version]
        return packets.ip(source, destination, packets.request(source, destination, body, **fields))

    def send(self, *sent: bytes, to: str = ROUTER_MAC) -> None:
        for packet in sent:
            self.socket.send(packets.frame(to, CLIENT_MAC, packet))

    def drain(self) -> list[bytes]:
        """The IP packets that have come by the time the router answers an ARP request."""
        ours, theirs = packets.packed(self.client[4]), packets.packed(self.arp_for)
        self.socket.send(packets.mac(self.arp_to) + packets.mac(CLIENT_MAC)
                         + struct.pack("!HHHBBH", 0x806, 1, 0x800, 6, 4, 1)
                         + packets.mac(CLIENT_MAC) + ours + bytes(6) + theirs)
        found = []
        while True:
            frame, address = self.socket.recvfrom(1 << 16)
            if address[2] == socket.PACKET_OUTGOING:
                continue
            if address[1] == 0x806 and frame[21] == 2:
                return found
            if address[1] in packets.ETHERTYPE.values():
                found.append(frame[14:])

    def replies(self) -> list[Reply]:
        return [reply for packet in self.drain() if (reply := packets.reply_in(packet))]

    def exchange(self, *sent: bytes, to: str = ROUTER_MAC) -> Reply | None:
        """The reply, if there is one; a second fails the test."""
        self.send(*sent, to=to)
        replies = self.replies()
        assert len(replies) <= 1, f"{len(replies)} replies"
        return replies[0] if replies else None

    def ask(self, version: int, body: bytes, **options: str | int) -> tuple[int, int] | None:
        """The reply's code and flags, or None for silence."""
        reply = self.exchange(self.packet(version, body, **options))
        return reply.result if reply else None


class Lab:
    # Only shared_lab() has it: a socket would keep a namespace alive.
    family: Family

    def __init__(self, router: str = "router") -> None:
        # On one CPU frames stay in order, so the ARP reply really comes last.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        self.client, self.router = Netns(f"{router}-client"), Netns(router)
        self.client.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        self.wire = self.connect("eth0", 2)
        self.ask = self.wire.ask
        self.router.ip(f"route add default via {self.wire.client[4]}\n"
                       f"route add default via {self.wire.client[6]}")

    def connect(self, link: str, number: int, prepare: str = "") -> Wire:
        """Another wire. PREPARE is run in the router before its end gets addresses."""
        veth(self.client, link, self.router, link)
        self.client.ip(f"link set {link} address {CLIENT_MAC}")
        wire = Wire(self.client, link, number)
        self.router.ip(f"link set {link} address {ROUTER_MAC}\n{prepare}\n"
                       + wire.router_side(link))
        self.settle(wire.router[6])
        return wire

    def settle(self, address: str) -> None:
        """An IPv6 address gets its local route a moment after it is added."""
        wait_for(lambda: self.router.ip(f"route show table all type local {address}", "-6"),
                 address)

    def apply(self, policy: str) -> None:
        self.router.run("xechoctl apply -", input=policy)

    def links(self, **kinds: str) -> None:
        """Add links, as name="type ...", until the case ends."""
        self.router.ip("".join(f"link add name {name} {kind}\n" for name, kind in kinds.items()))
        defer(self.router.run, "ip -force -batch -", None,
              "".join(f"link del dev {name}\n" for name in kinds))

    def index(self, link: str) -> bytes:
        return packets.by_index(self.router.ifindex(link))

    def verdicts(self) -> Counter[str]:
        return verdicts(self.family)

    @contextmanager
    def counting(self, **wanted: int) -> Iterator[None]:
        """The block must raise exactly these counters, by this much."""
        before = self.verdicts()
        yield
        wait_for(lambda: (self.verdicts() - before).total() >= sum(wanted.values()), "a verdict",
                 timeout=10)
        eq(dict(self.verdicts() - before),
           {name.replace("_", "-"): count for name, count in wanted.items()})

    def silent(self, reason: str, *sent: bytes, to: str = ROUTER_MAC) -> None:
        with self.counting(**{reason: 1}):
            eq(self.wire.exchange(*sent, to=to), None, "the reply")


@fixture
def shared_lab() -> Lab:
    modprobe("xecho_icmp")
    lab = Lab()
    lab.family = Family("xecho", lab.router)
    return lab


def lab_with(policy: str = OPEN) -> Lab:
    """The file's one lab, under this policy."""
    lab = shared_lab()
    lab.apply(policy)
    return lab
