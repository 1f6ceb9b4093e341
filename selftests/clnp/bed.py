# SPDX-License-Identifier: GPL-2.0
"""One system under test, and a raw socket at the far end of each of its links.

    peers                       system
    pa A_MAC ------ veth ------ eth0
    pb B_MAC ------ veth ------ eth1
"""

import itertools
import os
import socket

from clnp import packets
from clnp.packets import LLC, Frame, Pdu, clnp
from lib import Netns, eq, fixture, genl, modprobe, wait_for

NET = "49.0001.0000.0000.0001.00"
A, B = "49.0001.0000.0000.00aa.00", "49.0002.0000.0000.00bb.00"
FAR, SENTINEL = "49.0009.0000.0000.0099.00", "49.0001.ffff.ffff.ffff.00"
A_MAC, B_MAC, OTHER_MAC = "02:00:00:00:00:aa", "02:00:00:00:00:bb", "02:00:00:00:00:cc"
MAC0, MAC1 = "02:00:00:00:00:01", "02:00:00:00:00:02"
HOST = f"link eth* clnp on\nclnp net {NET}\nallow clnp from 49\nrate off\n"
ROUTER = HOST + f"""clnp forwarding on
    clnp neighbor {A} lladdr {A_MAC} dev eth0
    clnp neighbor {B} lladdr {B_MAC} dev eth1
    clnp route 49.0001.ffff via {A_MAC} dev eth0
"""
ETH_P_ALL, SO_RCVBUFFORCE = 3, 33

_indexes = itertools.count(1000)


@fixture
def load() -> None:
    modprobe("xecho_clnp")
    # Frames sent from one CPU are handled in order, which a sentinel relies on.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def quiet_netns(name: str) -> Netns:
    ns = Netns(name)
    ns.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
    return ns


def connect(left: Netns, left_link: str, right: Netns, right_link: str) -> None:
    """Each link is a name and any settings. With indexes that differ, carrier is seen at once."""
    left.ip(f"link add {left_link} index {next(_indexes)} up type veth "
            f"peer name {right_link} index {next(_indexes)} netns {right}")
    right.ip(f"link set {right_link.split()[0]} up")
    for ns, link in (left, left_link), (right, right_link):
        wait_for(lambda: ns.operational(link.split()[0]), f"{link} to come up")


class Peer:
    def __init__(self, ns: Netns, link: str, own_mac: str, far_mac: str) -> None:
        self.mac, self.far_mac = own_mac, far_mac
        self.socket = ns.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
        self.socket.bind((link, ETH_P_ALL))

    def send(self, *pdus: bytes, to: str | None = None, source: str | None = None) -> None:
        for pdu in pdus:
            self.socket.send(packets.frame(to or self.far_mac, source or self.mac, pdu))

    def receive(self, hellos: bool = False) -> Frame:
        """The next frame of OSI. The hellos to a group come at any time, so only if asked."""
        while True:
            frame = Frame(self.socket.recv(1 << 17))
            if frame.raw[14:17] == LLC and (hellos or frame.raw[17] != 0x82 or frame.raw[0] != 9):
                return frame

    def await_hello(self, hello: bytes, to: str) -> None:
        while (frame := self.receive(hellos=True)).payload != hello or frame.to != to:
            pass

    def drain(self, hellos: bool = False) -> list[Frame]:
        timeout, frames = self.socket.gettimeout(), []
        self.socket.setblocking(False)
        try:
            while True:
                frames.append(self.receive(hellos))
        except BlockingIOError:
            return frames
        finally:
            self.socket.settimeout(timeout)


class System:
    """A namespace that runs CLNP."""

    def __init__(self, name: str) -> None:
        load()
        self.ns = quiet_netns(name)
        self.core, self.family = genl.Family("xecho", self.ns), genl.Family("xecho_clnp", self.ns)
        self.policy = ""

    def apply(self, policy: str) -> None:
        if policy != self.policy:
            self.ns.run("xechoctl apply -", input=policy)
            self.policy = policy

    def status(self) -> dict[str, int]:
        status = self.family.do("status-get")
        counters = {counter["stat"]: counter["value"] for counter in status.pop("counter")}
        return status | counters

    def verdicts(self) -> dict[str, int]:
        protocol, = (p for p in self.core.do("status-get")["protocol"] if p["id"] == "clnp")
        return {counter["verdict"]: counter["requests"] for counter in protocol["counter"]}

    def neighbors(self) -> set[tuple[bytes, str, str, str]]:
        return {(n["net"], n["dev"], n["lladdr"].hex(":"), n["role"])
                for n in self.family.dump("neighbor-get")}


class Bed(System):
    def __init__(self, name: str = "system") -> None:
        super().__init__(name)
        self.peers = quiet_netns(f"{name}-peers")
        connect(self.peers, f"pa address {A_MAC} mtu 9000", self.ns, f"eth0 address {MAC0}")
        connect(self.peers, f"pb address {B_MAC} mtu 9000", self.ns, f"eth1 address {MAC1}")
        self.a = Peer(self.peers, "pa", A_MAC, MAC0)
        self.b = Peer(self.peers, "pb", B_MAC, MAC1)

    def settle(self) -> list[Frame]:
        """All that comes to peer a before the reply to a sentinel."""
        sentinel = clnp(SENTINEL, NET, os.urandom(8).hex().encode())
        self.a.send(sentinel)
        frames = []
        while not (frame := self.a.receive()).raw.endswith(sentinel):
            frames.append(frame)
        return frames

    def exchange(self, *pdus: bytes, to: str | None = None,
                 source: str | None = None) -> list[Frame]:
        self.a.send(*pdus, to=to, source=source)
        return self.settle()

    def ask(self, *pdus: bytes) -> Pdu:
        """The one PDU that peer a gets for these."""
        frames = self.exchange(*pdus)
        eq(len(frames), 1, "frames in answer")
        return frames[0].pdu

    def relay(self, *pdus: bytes) -> list[Frame]:
        """What peer b gets for these from peer a, which must get nothing."""
        eq(self.exchange(*pdus), [], "frames sent back")
        return self.b.drain()

    def next_hop(self, destination: str | bytes) -> str | int:
        """The MAC address that a PDU is relayed to on eth1, or the reason for its discard."""
        back = self.exchange(clnp(A, destination))
        return back[0].pdu.options[packets.REASON][0] if back else self.b.drain()[0].to

    def first_hop(self, destination: str = FAR) -> list[tuple[str, str]]:
        """Where a request of the system's own goes: the links and MAC addresses."""
        self.family.do("send", destination=packets.nsap(destination))
        return [(link, frame.to) for link, frames in (("eth0", self.settle()),
                                                      ("eth1", self.b.drain()))
                for frame in frames if frame.payload[0] == 0x81]


_shared = fixture(Bed)


def bed(policy: str = HOST, fresh: bool = False) -> Bed:
    """The file's bed under this policy; if FRESH, with nothing learned and its counters at 0."""
    shared: Bed = _shared()
    if fresh:
        shared.core.do("flush")
        shared.policy = ""
    shared.apply(policy)
    shared.a.drain()
    shared.b.drain()
    return shared


def grown(before: dict[str, int], after: dict[str, int]) -> dict[str, int]:
    return {name: after[name] - before[name] for name in after if after[name] != before[name]}
