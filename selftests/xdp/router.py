# SPDX-License-Identifier: GPL-2.0
"""A router with VLANs, and the far end of its wire, on which frames are sent as they are.

    client          router
    eth0 ---------- eth0      192.0.2.2     2001:db8::2  fe80::2
                    eth0.10   10.0.0.2      2001:db8:10::2   802.1Q; in the VRF red, if there is one
                    eth0.20   172.16.0.2    2001:db8:20::2   802.1ad, with a MAC address of its own
                    d0        198.51.100.1  2001:db8:1::1
                    d1        198.51.100.9  2001:db8:1::9    down, so the IPv6 address is tentative

Every source is behind a gateway, so that the stack never has to resolve one.
"""

import os
import socket
import struct
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from clnp import packets as osi
from lib import Netns, modprobe, veth, wait_for
from lib.genl import Family
from probe import packets
from probe.lab import CLIENT_MAC, ETH_P_ALL, ROUTER_MAC
from xdp import programs

VLAN_MAC = "02:00:00:00:00:20"
NET, FAR_NET = "49.0001.0000.0000.0002.00", "49.0001.0000.0000.0001.00"
OPEN = f"""probe on
    rate off
    allow all from any
    link eth0* clnp on
    link * by-description on
    clnp net {NET}
    """
SOL_PACKET, PACKET_AUXDATA, SO_RCVBUFFORCE = 263, 8, 33
AUXDATA = struct.Struct("IIIHHHH")


class Link(NamedTuple):
    name: str
    tag: bytes
    mac: str
    ipv4: str
    ipv6: str

    def address(self, version: int, host: int) -> str:
        return f"{self.ipv4 if version == 4 else self.ipv6}{host}"

    def frame(self, packet: bytes) -> bytes:
        """For an IP packet or a CLNP PDU."""
        build = osi.frame if packet[0] == 0x81 else packets.frame
        whole = build(self.mac, CLIENT_MAC, packet)
        return whole[:12] + self.tag + whole[12:]

    def probe(self, version: int, body: bytes, source: str = "", destination: str = "",
              **fields: int) -> bytes:
        source = source or self.address(version, 1)
        destination = destination or self.address(version, 2)
        return self.frame(packets.ip(source, destination,
                                     packets.request(source, destination, body, **fields)))


UNTAGGED = Link("eth0", b"", ROUTER_MAC, "192.0.2.", "2001:db8::")
VLAN_10 = Link("eth0.10", bytes.fromhex("8100000a"), ROUTER_MAC, "10.0.0.", "2001:db8:10::")
VLAN_20 = Link("eth0.20", bytes.fromhex("88a80014"), VLAN_MAC, "172.16.0.", "2001:db8:20::")
LINKS = UNTAGGED, VLAN_10, VLAN_20


class Received(NamedTuple):
    """An echo request or reply, without its frame's padding."""

    addresses: bytes
    tag: bytes
    packet: bytes


def _echo_in(frame: bytes) -> bytes | None:
    kind, rest = int.from_bytes(frame[12:14], "big"), frame[14:]
    if kind == 0x0800 and rest[9] == 1 and rest[rest[0] % 16 * 4] in (42, 43):
        return rest[:int.from_bytes(rest[2:4], "big")]
    if kind == 0x86dd and rest[6] == 58 and rest[40] in (160, 161):
        return rest[:40 + int.from_bytes(rest[4:6], "big")]
    if (kind < 0x600 or kind == osi.JUMBO) and rest.startswith(osi.LLC + b"\x81"):
        return rest[3:kind]
    return None


class Tap:
    """A packet socket on LINK. The system at the other end has the address ARP_FOR."""

    def __init__(self, client: Netns, link: str, arp_for: str = "192.0.2.2") -> None:
        self.socket = client.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        self.socket.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
        self.socket.bind((link, ETH_P_ALL))
        # With no sender's address, it is answered whatever the routes are.
        self._arp = (b"\xff" * 6 + packets.mac(CLIENT_MAC)
                     + struct.pack("!HHHBBH", 0x806, 1, 0x800, 6, 4, 1)
                     + packets.mac(CLIENT_MAC) + bytes(10) + packets.packed(arp_for))
        self.frames: list[bytes] = []

    def _until_arp_reply(self) -> Iterable[Received]:
        self.socket.send(self._arp)
        while True:
            frame, extra, _, address = self.socket.recvmsg(1 << 14, 64)
            if address[2] == socket.PACKET_OUTGOING:
                continue
            if address[1] == 0x806 and frame[21] == 2:
                return
            if packet := _echo_in(frame):
                *_, tci, kind = AUXDATA.unpack(extra[0][2])
                self.frames.append(frame)
                yield Received(frame[:12], struct.pack("!HH", kind, tci) if kind else b"", packet)

    def exchange(self, *frames: bytes) -> list[Received]:
        """All that the frames bring about. self.frames then holds those replies whole."""
        self.frames, found = [], []
        # Fewer at a time than a link's ring holds.
        for at in range(0, len(frames), 100):
            for frame in frames[at:at + 100]:
                self.socket.send(frame)
            found += self._until_arp_reply()
        return found


def addressing(link: Link, table: str) -> str:
    lines = ""
    for version, length, rest in (4, 24, ""), (6, 64, "nodad"):
        gateway = link.address(version, 1)
        lines += f"""
            address replace {link.address(version, 2)}/{length} dev {link.name} noprefixroute {rest}
            neigh replace {gateway} lladdr {CLIENT_MAC} dev {link.name}
            route replace {link.address(version, 0)}/{length} via {gateway} dev {link.name} \
                onlink table {table}"""
        if link is UNTAGGED or table != "main":
            lines += f"\nroute replace default via {gateway} dev {link.name} onlink table {table}"
    return lines


class Router:
    def __init__(self, name: str, xdp: bool = True, vrf: bool = False) -> None:
        # On one CPU frames stay in order, so the ARP reply really comes last.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        programs.load_module()
        modprobe("dummy", "8021q")
        self.client, self.ns, self.vrf = Netns(f"{name}-client"), Netns(name), vrf
        self.client.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        self.ns.sysctl("net.ipv6.conf.default.addr_gen_mode", 1)
        self.ns.sysctl("net.ipv6.conf.default.accept_dad", 1)
        veth(self.client, "eth0", self.ns, "eth0")
        self.client.ip(f"link set eth0 address {CLIENT_MAC}")
        self.ns.ip(f"""
            link set eth0 address {ROUTER_MAC}
            link add eth0.10 index 10 link eth0 up type vlan id 10
            link add eth0.20 index 20 link eth0 address {VLAN_MAC} up \
                type vlan protocol 802.1ad id 20 egress-qos-map 0:5
            link add d0 index 30 address 02:00:00:00:00:30 up type dummy
            link add d1 index 31 type dummy
            link set d0 alias uplink
            address add 198.51.100.9/32 dev d1
            address add 2001:db8:1::9/128 dev d1
            """ + ("link add red index 40 up type vrf table 10\nlink set eth0.10 master red"
                   if vrf else ""))
        self.restore()
        self.family = Family("xecho", self.ns)
        self.tap = Tap(self.client, "eth0")
        self.exchange = self.tap.exchange
        if xdp:
            programs.prepare_peer(self.client, "eth0")
            self.ns.run("xechoctl xdp attach eth0")

    def restore(self, first: str = "") -> None:
        """Run the ip(8) lines FIRST, and put back the addresses and routes that are missing."""
        self.ns.ip(first + "".join(
            addressing(link, "10" if self.vrf and link is VLAN_10 else "main") for link in LINKS)
            + f"""
            address replace fe80::2/64 dev eth0 noprefixroute nodad
            neigh replace fe80::1 lladdr {CLIENT_MAC} dev eth0
            route replace fe80::1 dev eth0
            address replace 198.51.100.1/24 dev d0
            address replace 2001:db8:1::1/64 dev d0 nodad
            route replace blackhole 198.18.0.0/24
            route replace blackhole 2001:db8:dead::/48
            """)
        # An IPv6 address gets its local route a moment after it is added.
        wanted = [*(packets.packed(link.address(6, 2)) for link in LINKS),
                  packets.packed("fe80::2"), packets.packed("2001:db8:1::1")]
        wait_for(lambda: all(f"{address.hex()} 80 " in self._ipv6_routes() for address in wanted),
                 "the local routes")

    def _ipv6_routes(self) -> str:
        with self.ns, open("/proc/thread-self/net/ipv6_route") as routes:
            return routes.read()

    def apply(self, policy: str = OPEN) -> None:
        self.ns.run("xechoctl apply -", input=policy)

    def counters(self, path: str = "requests") -> Counter[tuple[str, str]]:
        return programs.counters(self.family, path)

    def judge(self, *frames: bytes) -> tuple[list[Received], Counter[tuple[str, str]],
                                             Counter[tuple[str, str]]]:
        """The replies to these frames, their verdicts, and those of the verdicts that XDP gave."""
        before, before_at_xdp = self.counters(), self.counters("xdp")
        replies = self.exchange(*frames)
        return replies, self.counters() - before, self.counters("xdp") - before_at_xdp
