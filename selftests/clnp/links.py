# SPDX-License-Identifier: GPL-2.0
"""The kinds of link: GRE, those that cannot carry CLNP, and MTUs. See bed.py."""

import json
import select
import socket
import struct

from clnp import packets
from clnp.bed import A, B, B_MAC, FAR, HOST, NET, ROUTER, System, bed, connect
from clnp.packets import ERP, clnp, esh, ish, join, nsap, parse
from lib import case, cases, contains, defer, eq, fixture, main, modprobe, wait_for
from probe.packets import checksum

HOLDING = 190
GRE, OSI, HAS_SUM, HAS_KEY = 47, 0x00FE, 0x8000, 0x2000
ENDS = {"gre": ("192.0.2.1", "192.0.2.2"), "ip6gre": ("2001:db8::1", "2001:db8::2")}


@fixture
def underlay():
    modprobe("ip_gre", "ip6_gre")
    b = bed()
    b.ns.run("ethtool -K eth0 tx off")  # or the GRE checksum would never be filled in
    for place, (ns, link) in enumerate(((b.ns, "eth0"), (b.peers, "pa"))):
        ns.sysctl(f"net.ipv6.conf.{link}.accept_dad", 0)
        ns.sysctl(f"net.ipv6.conf.{link}.disable_ipv6", 0)
        ns.ip(f"""address add {ENDS["gre"][place]}/24 dev {link}
                  address add {ENDS["ip6gre"][place]}/64 dev {link} nodad""")


class FarEnd:
    """The system's tunnel "tun1", and a raw socket that plays its far end."""

    def __init__(self, kind, policy, key=None):
        underlay()
        b = bed("", fresh=True)
        self.near, far = ENDS[kind]
        self.key, self.ipv4 = key, kind == "gre"
        self.socket = b.peers.socket(socket.AF_INET if self.ipv4 else socket.AF_INET6,
                                     socket.SOCK_RAW, GRE)
        # Nothing may wait for ARP or neighbour discovery, where packets can be dropped.
        b.ns.ip(f"neigh replace {far} lladdr {b.a.mac} dev eth0")
        b.peers.ip(f"neigh replace {self.near} lladdr {b.a.far_mac} dev pa")
        b.ns.ip(f"link add tun1 up type {kind} local {self.near} remote {far}"
                + (f" key {key} csum" if key else ""))
        defer(b.ns.ip, "link del tun1")
        self.bed = bed(policy + "link tun1 clnp on\n")

    def wrap(self, pdu):
        if not self.key:
            return struct.pack("!HH", 0, OSI) + pdu
        packet = struct.pack("!HHHHI", HAS_SUM | HAS_KEY, OSI, 0, 0, self.key) + pdu
        return packet[:4] + struct.pack("!H", checksum(packet)) + packet[6:]

    def send(self, *pdus):
        for pdu in pdus:
            self.socket.sendto(self.wrap(pdu), (self.near, 0))

    def receive(self, protocol=0x81):
        """The next PDU of this protocol."""
        while True:
            packet = self.socket.recv(1 << 16)[20 * self.ipv4:]
            pdu = packet[12 if self.key else 4:]
            if packet[2:4] == b"\0\xfe" and pdu[0] == protocol:
                eq(packet, self.wrap(pdu))
                return pdu

    def last_hello(self):
        hello = self.receive(0x82)
        while select.select([self.socket], [], [], 0)[0]:
            hello = self.receive(0x82)
        return hello


@cases(ipv4=("gre", None), ipv6=("ip6gre", None), ipv4_keyed=("gre", 7), ipv6_keyed=("ip6gre", 7))
def a_host_on_gre(example):
    far = FarEnd(example[0], HOST + "link eth* clnp off\n", example[1])
    # The underlay may not be ready at first, so these go on until they are answered.
    eq([far.receive(0x82) for _ in "1234"], [esh(NET, holding=0), esh(NET, holding=HOLDING)] * 2)
    # Every alignment of a reply, and one in segments each way.
    for size in range(4):
        request = clnp(A, NET, b"data", options=packets.option(packets.PADDING, bytes(size)))
        far.send(b"\x83 IS-IS", request)
        eq(parse(far.receive()).data, request)
    request = parse(clnp(A, NET, bytes(range(250)) * 8))
    far.send(*request.pieces(1200))
    eq(join([parse(far.receive()) for _ in "12"]), request.raw)

    far.bed.family.do("send", destination=nsap(FAR))
    far.send(clnp(FAR, NET, far.receive(), ERP))
    eq(far.bed.family.event()[0], "reply-ntf")
    eq(far.bed.status()["malformed"], 0)
    far.bed.ns.ip("link set tun1 down")
    eq(far.last_hello(), esh(NET, holding=0))


@cases(*ENDS)
def a_router_between_gre_and_ethernet(kind):
    unheard = "49.0008.0000.0000.00f8.00"
    far = FarEnd(kind, ROUTER + f"clnp route 49.0008 via {unheard} dev tun1\n")
    b = far.bed
    eq([far.receive(0x82) for _ in "12"], [ish(NET, 0), ish(NET, HOLDING)])
    far.send(ish(FAR))
    # The greeting is a hello with no goodbye before it.
    while far.receive(0x82) == ish(NET, 0):
        far.receive(0x82)
    contains(b.ns.run("xechoctl clnp show").stdout, f"  {FAR} dev tun1 intermediate-system ")
    for destination in FAR, unheard:
        b.b.send(clnp(B, destination))
        eq(far.receive(), clnp(B, destination, lifetime=63))
    far.send(clnp(FAR, B))
    frame = b.b.receive()
    eq((frame.to, frame.payload), (B_MAC, clnp(FAR, B, lifetime=63)))

    # A full Ethernet frame is more than the tunnel takes.
    mtu = json.loads(b.ns.ip("link show tun1", "-j"))[0]["mtu"]
    b.b.send(clnp(B, FAR, bytes(1460)))
    segments = [parse(far.receive()) for _ in "12"]
    eq((join(segments), len(segments[0].data)), (bytes(1460), (mtu - 37) // 8 * 8))
    far.send(clnp(FAR, unheard))
    eq((parse(far.receive()).lifetime, b.status()["redirects-sent"]), (63, 0))


@case
def hellos_on_an_ethernet_tunnel_outlast_a_late_underlay():
    modprobe("ip_gre")
    left, right = systems = System("left"), System("right")
    connect(left.ns, "wan", right.ns, "wan")
    for n, (system, net) in enumerate(zip(systems, (A, B))):
        system.ns.ip(f"link add eth0 up type gretap local 192.0.2.{1 + n} remote 192.0.2.{2 - n}")
        system.apply(HOST.replace(NET, net))
    for n, system in enumerate(systems):
        system.ns.ip(f"address add 192.0.2.{1 + n}/24 dev wan")
    # Sooner than the periodic hello.
    wait_for(lambda: left.neighbors() and right.neighbors(), "the hellos", timeout=50)


@case
def the_warning_check_and_the_kernel_agree_on_every_kind():
    modprobe("ip_gre", "ip6_gre", "ipip", "ipvlan", "macvlan", "wireguard", "tun", "vrf", "dummy")
    carries = {
        "type gre local 192.0.2.1 remote 192.0.2.2": True, "type gre remote 192.0.2.3": True,
        "type ip6gre local 2001:db8::1 remote 2001:db8::2": True,
        "type gretap remote 192.0.2.2": True, "link parent0 type macvlan": True,
        "type gre local 192.0.2.1": False, "type gre external": False,
        "type ip6gre local 2001:db8::1": False, "type ipip remote 192.0.2.2": False,
        "link parent1 type ipvlan mode l2": False, "type wireguard": False,
        "type vrf table 9": False,
    }
    system = System("kinds")
    system.ns.ip("link add parent0 up type dummy\nlink add parent1 up type dummy\n"
                 + "".join(f"link add name x{n} up {kind}\n" for n, kind in enumerate(carries))
                 + f"tuntap add x{len(carries)} mode tun\nlink set x{len(carries)} up")
    wanted = {f"x{n}": can for n, can in enumerate([*carries.values(), False])}
    policy = f"clnp net {NET}\nallow clnp from 49\n"
    policy += "".join(f"link {link} clnp on\n" for link in wanted)
    warnings = system.ns.run("xechoctl apply -", input=policy).stderr
    eq({link: f'"{link}", which cannot carry' not in warnings for link in wanted}, wanted)
    eq({link: system.core.do("check", kind={"clnp"}, family="nsap", source=nsap(A),
                             dev=link)["verdict"] == "answered" for link in wanted}, wanted)
    wait_for(lambda: system.status()["links"] == sum(wanted.values()), "a port on each that can")
    contains(system.ns.run(f"xechoctl check clnp from {A} dev x10", 1).stdout,
             "no answer: the link cannot carry clnp")


def jumbo_bed(policy):
    b = bed(policy)
    b.ns.ip("link set eth0 mtu 9000\nlink set eth1 mtu 9000")
    defer(b.ns.ip, "link set eth0 mtu 1500\nlink set eth1 mtu 1500")
    return b


def sizes(frames):
    return [len(frame.payload) for frame in frames]


@case
def a_request_in_802_3_frames_is_answered_in_them():
    b = jumbo_bed(HOST)
    eq(sizes(b.exchange(clnp(A, NET, bytes(1423)))), [1497])
    eq(sizes(b.exchange(clnp(A, NET, bytes(1460)))), [1493, 78])
    eq(sizes(b.exchange(*parse(clnp(A, NET, bytes(2000))).pieces(1456))), [1493, 618])
    # The short last segment of a request in jumbo frames does not count.
    eq(sizes(b.exchange(*parse(clnp(A, NET, bytes(2000))).pieces(1992))), [2074])
    request = clnp(A, NET, bytes(1460))
    frame = packets.frame(b.a.far_mac, b.a.mac, request)
    b.a.socket.send(frame[:12] + b"\x88\x70" + frame[14:])
    eq(sizes(b.settle()), [1534])


@cases(small=(600, [597, 597, 414]), standard=(1500, [1493, 78]), jumbo=(4000, [1534]))
def clnp_mtu_sets_the_longest_pdu(example):
    mtu, reply = example
    b = jumbo_bed(ROUTER + f"link eth* clnp-mtu {mtu}")
    eq(sizes(b.exchange(clnp(A, NET, bytes(1460)))), reply)
    longest = 1497 if mtu == 1500 else mtu
    eq(sizes(b.relay(clnp(A, B, bytes(longest - 37)))), [longest])
    eq(len(b.relay(clnp(A, B, bytes(longest - 36)))), 2)
    b.family.do("send", destination=nsap(B), data=bytes(longest - 36))
    eq(len(b.b.drain()), 2)


@case
def the_most_specific_mtu_holds_and_the_links_own_too():
    b = bed(ROUTER + "link * clnp-mtu 512\nlink eth1 clnp-mtu 65535")
    eq([sizes(b.relay(clnp(A, B, bytes(size))))[0] for size in (1460, 0)], [1497, 37])
    eq(sizes(b.exchange(clnp(A, NET, bytes(439)))), [501, 49])
    links = json.loads(b.ns.run("xechoctl -j show").stdout)["links"]
    eq([link["clnp_mtu"] for link in links if link["name"].startswith("eth")], [512, 65535])
    contains(b.ns.run("xechoctl diff -", 1, input=ROUTER).stdout, "eth0: clnp-mtu 512 -> none\n")


main()
