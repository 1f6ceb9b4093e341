# SPDX-License-Identifier: GPL-2.0
"""A router whose links are TAP devices.

The kernel handles a frame within the write() that sends it. So its answers can be read at once,
silence needs no sentinel, and a fault injected into the calling thread reaches the packet path.

    this process                  router
    192.0.2.1, 2001:db8::1, A --- eth0 192.0.2.2, 2001:db8::2, NET
"""

import ctypes
import fcntl
import itertools
import os
import struct
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from clnp import packets as osi
from lib import Daemon, Netns, defer, fixture, modprobe, run, tmpdir, wait_for
from policy.router import Client
from probe import packets
from stress.rtnl import Rtnl, Setting

DEBUG = os.environ.get("XECHO_KERNEL") == "debug"
SEED = int(os.environ.get("SEED") or 1)
ROUNDS = int(os.environ.get("ROUNDS") or 1)

MODULES = "xecho", "xecho_icmp", "xecho_clnp"
PEER, OWN = {4: "192.0.2.1", 6: "2001:db8::1"}, {4: "192.0.2.2", 6: "2001:db8::2"}
PEER_MAC, OWN_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"
NET, A, B = "49.0001.0000.0000.0001.00", "49.0001.0000.0000.00aa.00", "49.0002.0000.0000.00bb.00"
ETH0 = 10
EVERY_KIND = "name,index,address,neighbor,clnp"
NO_RATE = {"type": "rate", "rate-total": 0}
FORWARDING = {"type": "clnp-forwarding", "enabled": 1}

TUNSETIFF, TUNSETPERSIST, TUNSETIFINDEX = 0x400454ca, 0x400454cb, 0x400454da
IFF_TAP, IFF_NO_PI = 0x2, 0x1000

Line = dict[str, Any]

_serial = itertools.count()
_libc = ctypes.CDLL(None, use_errno=True)


def link(dev: str, **settings: Setting) -> Line:
    return {"type": "link", "dev": dev, **settings}


def net(address: str, dev: str | None = None) -> Line:
    return {"type": "clnp-net", "net": osi.nsap(address), "dev": dev}


def neighbor(address: str, dev: str, mac: str = PEER_MAC) -> Line:
    return {"type": "clnp-neighbor", "net": osi.nsap(address), "dev": dev, "lladdr": osi.mac(mac)}


def route(prefix: str, dev: str, mac: str = PEER_MAC) -> Line:
    return {"type": "clnp-route", "prefix": osi.nsap(prefix), "dev": dev, "lladdr": osi.mac(mac),
            "prefix-len": 8 * len(osi.nsap(prefix))}


def probe(version: int, body: bytes, source: str = "", destination: str = "", to: str = OWN_MAC,
          **fields: int) -> bytes:
    ends = source or PEER[version], destination or OWN[version]
    return packets.frame(to, PEER_MAC, packets.ip(*ends, packets.request(*ends, body, **fields)))


def osi_frame(pdu: bytes, to: str = OWN_MAC, source: str = PEER_MAC) -> bytes:
    return osi.frame(to, source, pdu)


def fragments(version: int, payload: bytes, size: int, number: int,
              protocol: int | None = None) -> list[bytes]:
    """IP packets from the peer, each with SIZE bytes (a multiple of 8) of the payload."""
    ends, pieces = (PEER[version], OWN[version]), []
    for at in range(0, len(payload), size):
        piece, more = payload[at:at + size], at + size < len(payload)
        if version == 6:
            header = struct.pack("!BxHI", protocol or 58, at | more, number)
            pieces.append(packets.ip(*ends, header + piece, 44))
        else:
            packet = packets.ip(*ends, piece, fragment=at // 8 | more << 13)
            pieces.append(resummed(packet[:4] + struct.pack("!H", number & 0xffff) + packet[6:]))
    return pieces


def resummed(packet: bytes) -> bytes:
    """An IPv4 packet, with the checksum of its header put right."""
    rest = packet[12:max(packet[0] % 16 * 4, 20)]
    return packet[:10] + struct.pack("!H", packets.checksum(packet[:10] + rest)) + packet[12:]


def is_osi(frame: bytes) -> bool:
    return frame[14:17] == osi.LLC


def is_answer(frame: bytes) -> bool:
    """Whether it is ours, and not one of the hellos that come at any time."""
    if frame[0] & 1:
        return False
    return is_osi(frame) or (frame[12:14] in (b"\x08\x00", b"\x86\xdd")
                             and packets.reply_in(frame[14:]) is not None)


class Tap:
    def __init__(self, router: "Router", index: int, name: str, up: bool = True,
                 **settings: Setting) -> None:
        with router.ns:
            self.file = open("/dev/net/tun", "r+b", buffering=0)
        defer(self.file.close)
        os.set_blocking(self.file.fileno(), False)
        fcntl.ioctl(self.file, TUNSETIFINDEX, struct.pack("I", index))
        fcntl.ioctl(self.file, TUNSETIFF, struct.pack("16sH22x", name.encode(),
                                                      IFF_TAP | IFF_NO_PI))
        # With a queue, another CPU that is sending a hello could send our answer later.
        router.rtnl.no_queue(index)
        router.rtnl.set(index, None, **{"mac": OWN_MAC, **settings})
        router.rtnl.set(index, up)

    def send(self, *frames: bytes) -> None:
        for frame in frames:
            self.file.write(frame)

    def answers(self) -> list[bytes]:
        return list(filter(is_answer, iter(lambda: self.file.read(1 << 14), None)))

    def exchange(self, *frames: bytes) -> list[bytes]:
        self.send(*frames)
        return self.answers()

    def abandon(self) -> None:
        """Leave the link to its namespace, which our descriptor would keep alive."""
        fcntl.ioctl(self.file, TUNSETPERSIST, 1)
        self.file.close()


class Tenant(Netns):
    """A network namespace that belongs to the user namespace of an ordinary user."""

    def __init__(self) -> None:
        owner = Daemon(["unshare", "-Urn", "sh", "-c", "echo ready; exec sleep infinity"],
                       ready="ready", user=65534, cwd="/")
        self.name, self.path, self._outer = "tenant", Path(f"/proc/{owner.pid}/ns/net"), []


@fixture
def load_drivers() -> None:
    modprobe("dummy", "macvlan", "tun", "veth", "vrf")


class Router:
    def __init__(self, ns: Netns | None = None) -> None:
        load_drivers()
        self.ns = ns or Netns(f"router{next(_serial)}")
        # No link-local addresses, which would appear at a moment of their own.
        self.ns.sysctl("net.ipv6.conf.default.addr_gen_mode", 1)
        self.rtnl = Rtnl(self.ns)

    def connect(self, index: int = ETH0, name: str = "eth0", **settings: Any) -> Tap:
        """A TAP with the addresses in the picture above."""
        tap = Tap(self, index, name, **settings)
        for version, bits in (4, 24), (6, 64):
            self.rtnl.address(index, f"{OWN[version]}/{bits}")
            self.rtnl.neighbor(index, PEER[version], PEER_MAC)
        self.settle(OWN[6], name)
        return tap

    def settle(self, address: str, name: str) -> None:
        """An IPv6 address gets its local route a moment after it is added."""
        def is_there() -> bool:
            with self.ns:
                routes = Path("/proc/thread-self/net/ipv6_route").read_text().splitlines()
            return any(words[0] == packets.packed(address).hex() and words[-1] == name
                       and int(words[-2], 16) >> 31 for words in map(str.split, routes))
        wait_for(is_there, f"the route to {address}")

    def apply(self, lines: Iterable[Line]) -> None:
        """By a new socket, since the family has a new number after each load."""
        client = Client(self.ns)
        try:
            client.apply(list(lines))
        finally:
            client.close()


@fixture
def _images() -> dict[str, bytes]:
    lines = run(["modprobe", "--show-depends", "-a", *MODULES]).stdout.splitlines()
    paths = [Path(line.split()[1]) for line in lines]
    # Most of a load would go on copying the debugging information.
    copies = [tmpdir() / f"{module}.ko" for module in MODULES]
    for copy in copies:
        copy.write_bytes(next(path for path in paths if path.name == copy.name).read_bytes())
    run(["strip", "--strip-debug", *copies])
    return {copy.stem: copy.read_bytes() for copy in copies}


@fixture
def _first_load() -> None:
    """With whatever ours depend on."""
    modprobe(*MODULES)


def _syscall(name: str, *args: object) -> None:
    if getattr(_libc, name)(*args):
        raise OSError(ctypes.get_errno(), f"{name}: {os.strerror(ctypes.get_errno())}")


def is_loaded(module: str) -> bool:
    return os.path.exists(f"/sys/module/{module}")


def load(module: str) -> None:
    image = _images()[module]
    _syscall("init_module", image, ctypes.c_ulong(len(image)), b"")


def unload(module: str) -> None:
    _syscall("delete_module", module.encode(), os.O_NONBLOCK)


def load_all() -> None:
    _first_load()
    for module in MODULES:
        if not is_loaded(module):
            load(module)
