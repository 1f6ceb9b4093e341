# SPDX-License-Identifier: GPL-2.0
"""The fast path in real drivers, between network cards of the guest and on a tap link."""

import fcntl
import json
import os
import struct
from pathlib import Path

from clnp import packets as osi
from lib import Netns, case, contains, defer, eq, fixture, main, modprobe, run, wait_for
from lib.genl import Family
from probe import packets
from probe.lab import CLIENT_MAC, ROUTER_MAC
from vm.cards import CABLES
from xdp import programs
from xdp.router import FAR_NET, NET, OPEN, UNTAGGED, VLAN_10, Tap, addressing

LO = packets.by_index(1)
ECHO = osi.clnp(FAR_NET, NET, bytes(1000))
FRAMES = [*(link.probe(version, LO) for link in (UNTAGGED, VLAN_10) for version in (4, 6)),
          UNTAGGED.frame(ECHO)]
ROUTER = ("link add eth0.10 link eth0 up type vlan id 10\n"
          + addressing(UNTAGGED, "main") + addressing(VLAN_10, "main"))
POLICY = OPEN + "link eth0.10 domain customer"
TUNSETIFF, IFF_TAP, IFF_NO_PI = 0x400454ca, 0x2, 0x1000


@fixture
def drivers():
    modprobe("virtio_net", "e1000", "8021q")
    defer(run, "rmmod virtio_net e1000")
    programs.load_module()
    return {path.read_text().strip(): path.parent.name
            for path in Path("/sys/class/net").glob("*/address")}


class Cable:
    """A router whose card is of this model, and a client at the cable's other end."""

    def __init__(self, model):
        self.client, self.ns = Netns("client"), Netns("router")
        cards = [drivers()[mac] for mac in CABLES[model]]
        for card, side, mac in zip(cards, (self.client, self.ns), (CLIENT_MAC, ROUTER_MAC)):
            side.sysctl("net.ipv6.conf.default.addr_gen_mode", 1)
            run(f"ip link set {card} netns {side}")
            side.ip(f"link set {card} name eth0\nlink set eth0 address {mac} up")
            defer(side.ip, f"link set eth0 down\nlink set eth0 name {card} netns 1")
            wait_for(lambda: side.operational("eth0"), "the carrier")
        # A card drops the frames of VLANs that it does not know.
        self.client.ip("link set eth0 promisc on")
        self.ns.ip(ROUTER)
        defer(self.ns.ip, "link del eth0.10")
        self.ns.run("xechoctl apply -", input=POLICY)
        self.family = Family("xecho", self.ns)
        self.tap = Tap(self.client, "eth0")
        defer(self.ns.run, "xechoctl xdp detach eth0")

    def replies(self):
        """To a request of each protocol, untagged and tagged; and how many came from XDP."""
        before = programs.counters(self.family, "xdp")
        found = []
        for frame in FRAMES:
            # A card does not keep XDP's replies in order with the stack's.
            found += self.tap.exchange(frame) or wait_for(
                lambda: self.tap.exchange(b"\xff" * 60), "a reply", timeout=20)
        return found, (programs.counters(self.family, "xdp") - before).total()

    def attach(self):
        """Returns what it says, and the stack's replies from before."""
        wanted, fast = self.replies()
        eq(fast, 0)
        eq([packets.reply_in(reply.packet).code for reply in wanted[:4]],
           [packets.OK] * 2 + [packets.NO_INTERFACE] * 2)
        eq(osi.parse(wanted[4].packet).data, ECHO)
        said = self.ns.run("xechoctl xdp attach eth0")
        eq(said.stderr, "")
        wait_for(lambda: self.ns.operational("eth0"), "the carrier")
        return said.stdout, wanted


@case
def virtio_net_answers_in_native_mode():
    cable = Cable("virtio-net-pci")
    said, wanted = cable.attach()
    contains(said, "eth0: attached in native mode")
    eq(cable.replies(), (wanted, 5))


@case
def e1000_answers_in_generic_mode_while_it_strips_no_tags():
    cable = Cable("e1000")
    said, wanted = cable.attach()
    contains(said, "eth0: attached in generic mode")
    contains(said, "eth0: switched rx-vlan-offload off")
    eq(cable.replies(), (wanted, 5))

    cable.ns.run("ethtool -K eth0 rxvlan on")
    eq(json.loads(cable.ns.run("xechoctl -j xdp show").stdout)["links"][0]["obstacle"],
       "vlan-offload")
    eq(cable.replies(), (wanted, 0))

    # The program leaves the link while the offload goes off, so it is not "already attached".
    contains(cable.ns.run("xechoctl xdp attach eth0").stdout, "eth0: attached in generic mode")
    eq(cable.replies(), (wanted, 5))


@case
def a_tap_link_answers_in_native_mode():
    programs.load_module()
    modprobe("tun", "8021q")
    ns = Netns("host")
    ns.sysctl("net.ipv6.conf.default.addr_gen_mode", 1)
    with ns:
        wire = os.open("/dev/net/tun", os.O_RDWR)
    defer(os.close, wire)
    fcntl.ioctl(wire, TUNSETIFF, struct.pack("16sH22x", b"eth0", IFF_TAP | IFF_NO_PI))
    ns.ip(f"link set eth0 address {ROUTER_MAC} up\n" + ROUTER)
    ns.run("xechoctl apply -", input=POLICY)

    def reply_to(frame):
        os.write(wire, frame)
        # The router's own multicast comes this way too.
        return next(reply for reply in iter(lambda: os.read(wire, 2048), b"")
                    if reply.startswith(packets.mac(CLIENT_MAC)))

    # The last is too long for a page, so the driver runs XDP on an skb.
    frames = [*FRAMES, UNTAGGED.frame(osi.clnp(FAR_NET, NET, bytes(3900)))]
    ns.ip("link set eth0 mtu 9000")
    wanted = list(map(reply_to, frames))
    contains(ns.run("xechoctl xdp attach eth0").stdout, "eth0: attached in native mode")
    defer(ns.run, "xechoctl xdp detach eth0")
    eq(list(map(reply_to, frames)), wanted)
    assert programs.counters(Family("xecho", ns), "xdp").total() >= len(FRAMES)


main()
