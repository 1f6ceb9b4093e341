# SPDX-License-Identifier: GPL-2.0
"""The router and the requests that PROBE's benchmarks share."""

import functools
import socket
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from bench.rig import NO_LIMIT, NOWHERE, ROUTER_MAC, SENDER_MAC, Rig
from lib import eq, modprobe
from probe import packets

ROUTER = {4: "192.0.2.2", 6: "2001:db8::2"}
SENDER = {4: "192.0.2.1", 6: "2001:db8::1"}
TARGET = {4: "198.51.100.1", 6: "2001:db8:1::1"}
TARGET_MAC = "02:00:00:00:01:01"
POLICY = f"probe on\n{NO_LIMIT}\n"
KINDS = "name,index,address,neighbor"
LINKS, RULES = 4096, 10000


def build(rig: Rig) -> Rig:
    """Four links: lo, eth0, and the dummies eth1 (the target) and eth2."""
    modprobe("xecho_icmp", "dummy")
    rig.router.ip(f"""
        link add eth1 address {TARGET_MAC} up type dummy
        link add eth2 up type dummy
        address add {ROUTER[4]}/24 dev eth0
        address add {ROUTER[6]}/64 dev eth0
        address add {TARGET[4]}/24 dev eth1
        address add {TARGET[6]}/64 dev eth1
        neigh add {SENDER[4]} lladdr {NOWHERE} dev eth0
        neigh add {SENDER[6]} lladdr {NOWHERE} dev eth0
        route add default via {SENDER[4]}
        route add default via {SENDER[6]}""")
    return rig


def add_links(rig: Rig) -> None:
    """Each is down, in group 7, with an alias and an address of each IP version."""
    for first in range(4, LINKS, 256):
        rig.router.ip("".join(f"""
            link add port{i} type dummy
            link set port{i} alias customer{i} group 7
            address add 100.64.{i // 256}.{i % 256}/32 dev port{i}
            address add 2001:db8:8::{i:x}/128 dev port{i} noprefixroute"""
                              for i in range(first, min(first + 256, LINKS))))


@contextmanager
def linux_answers(rig: Rig) -> Iterator[None]:
    rig.apply("")
    rig.router.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    yield
    rig.router.sysctl("net.ipv4.icmp_echo_enable_probe", 0)


def rules(version: int, count: int, source: str = "") -> str:
    """Prefixes of many lengths on either side of the source's, which is in the one table."""
    def prefix(i: int) -> str:
        if version == 4:
            return f"{10 + 200 * (i % 2)}.{i // 256}.{i % 256}.0/{24 + i % 9}"
        return f"{'2000' if i % 2 else '2002'}:{i:x}::/{32 + i % 97}"
    return (f"allow {KINDS} from {source or SENDER[version]}\n"
            + "".join(f"allow {KINDS} from {prefix(i)}\n" for i in range(count - 1)))


def sources(version: int, count: int) -> list[str]:
    if count == 1:
        return [SENDER[version]]
    return [f"198.18.{i // 250}.{i % 250 + 1}" if version == 4 else f"2001:db8:2::{i + 1:x}"
            for i in range(count)]


def to_router(packet: bytes) -> bytes:
    return packets.frame(ROUTER_MAC, SENDER_MAC, packet)


@functools.cache
def requests(version: int, body: bytes, count: int = 1, flags: int = 1) -> list[bytes]:
    """A request from each of COUNT sources."""
    router = ROUTER[version]
    return [to_router(packets.ip(source, router, packets.request(source, router, body,
                                                                 flags=flags)))
            for source in sources(version, count)]


def ping(version: int) -> bytes:
    echo = packets.icmp(SENDER[version], ROUTER[version], 8 if version == 4 else 128, bytes(4 + 72))
    return to_router(packets.ip(SENDER[version], ROUTER[version], echo))


def datagram(version: int, destination: str) -> bytes:
    source, header = SENDER[version], struct.pack("!HHH", 9, 9, 8 + 18)
    pseudo = packets.pseudo_header(packets.packed(source), packets.packed(destination), 17, 26)
    check = struct.pack("!H", packets.checksum(pseudo + header))
    return to_router(packets.ip(source, destination, header + check + bytes(18), 17))


def absorb_datagrams(rig: Rig) -> None:
    """They end in the full buffer of a socket that nobody reads."""
    rig.router.socket(socket.AF_INET6, socket.SOCK_DGRAM).bind(("::", 9))


def checked(rig: Rig, frames: Sequence[bytes], code: int = packets.OK) -> Sequence[bytes]:
    """The frames, once the first has been seen to get a reply with this code."""
    with rig.sender.socket(socket.AF_PACKET, socket.SOCK_RAW) as sock:
        sock.bind(("eth0", int.from_bytes(frames[0][12:14], "big")))
        sock.send(frames[0])
        while not (reply := packets.reply_in(sock.recv(2048)[14:])):
            pass
    eq(reply.code, code, "the reply's code")
    return frames
