# SPDX-License-Identifier: GPL-2.0
"""What one domain gets is the same, byte for byte, whether or not the other domains' links exist.

Each world is random links, in random VRFs and under a random policy, which draw their addresses,
descriptions, neighbours and NETs from pools so small that the domains collide in all of them.
"""

import random
from typing import NamedTuple

from clnp import packets as osi
from lib import case, eq, main
from policy.samples import PROBE_ON, allow
from probe import packets
from probe.packets import (MULTIPLE, NO_ENTRY, NO_INTERFACE, OK, by_address, by_afi, by_index,
                           by_name)
from stress import rig
from stress.rig import (A, B, DEBUG, EVERY_KIND, FORWARDING, NET, NO_RATE, OWN, OWN_MAC, PEER_MAC,
                        ROUNDS, SEED, Router, Tap, link, neighbor, net, osi_frame, probe, route)
from stress.rtnl import PERMANENT, STALE
from stress.traffic import outcome

WORLDS = (4 if DEBUG else 8) * ROUNDS
LABELS = {"d": "default", "r": "red", "b": "blue"}
VRFS = 0, 5, 6
ADDRESSES = ["198.51.100.1", "198.51.100.2", "2001:db8:1::1", "2001:db8:1::2"]
NEIGHBORS = ["203.0.113.1", "203.0.113.2", "2001:db8:2::1", "2001:db8:2::2"]
MACS = [f"02:00:00:00:01:0{n}" for n in range(4)]
NETS = [NET, *(f"49.0001.0000.0000.000{n}.00" for n in (2, 3))]
SYSTEMS = [B, *(f"49.000{n}.0000.0000.00cc.00" for n in (2, 3, 4))]


class Link(NamedTuple):
    index: int
    name: str
    vrf: int
    label: str
    is_tap: bool


class World:
    def __init__(self, seed):
        self.random = chance = random.Random(seed)
        domains = [(vrf, label) for vrf in VRFS for label in LABELS.values()]
        home = chance.choice(domains)
        # The nearest misses always have a TAP: the same VRF, and the same label.
        near = [chance.choice([d for d in domains if d != home and d[i] == home[i]])
                for i in (0, 1)]
        far = [chance.choice([d for d in domains if d != home]) for _ in range(3)]
        self.own = [self.link(n, *home, n < 2) for n in range(4)]
        self.others = [self.link(4 + n, *domain, n < 2) for n, domain in enumerate(near + far)]
        self.links = self.own + self.others
        self.aliases = ["uplink", self.own[2].name, self.others[0].name]
        self.router, self.taps, self.vrfs = Router(), {}, {0}

    def link(self, number, vrf, label, is_tap):
        return Link(10 + number, f"{self.random.choice(list(LABELS))}{number}", vrf, label, is_tap)

    def policy(self):
        chance, first = self.random, self.own[0].name
        lines = [PROBE_ON, NO_RATE, link("*", clnp=1), net(NET, first), neighbor(A, first),
                 allow(",".join(chance.sample(EVERY_KIND.split(","), 4)), "any"),
                 *(link(f"{letter}*", domain=label) for letter, label in LABELS.items()),
                 *chance.choice([[], [FORWARDING]]), *chance.choice([[], [net(NETS[1])]])]
        for one in self.links:
            lines.append(link(one.name, by_name=chance.random() < 0.8,
                              by_description=chance.random() < 0.7,
                              domain=None if LABELS[one.name[0]] == one.label else one.label))
            lines += chance.sample([
                net(chance.choice(NETS), one.name), net(chance.choice(NETS), one.name),
                neighbor(chance.choice(SYSTEMS), one.name, chance.choice(MACS)),
                route(chance.choice(SYSTEMS)[:chance.choice([2, 7, 12])], one.name),
                allow(chance.choice(EVERY_KIND.split(",")), "any", dev=one.name)], 3)
        return lines

    def build(self, one):
        chance, rtnl = self.random, self.router.rtnl
        if one.vrf not in self.vrfs:
            self.vrfs.add(one.vrf)
            rtnl.add_vrf(one.vrf, f"vrf{one.vrf}")
        # Labels share their VRF's routes, so only a link in another VRF has the peer's subnet.
        if one is self.own[0] or (one.is_tap and one.vrf != self.own[0].vrf):
            self.taps[one] = self.router.connect(one.index, one.name, master=one.vrf)
        elif one.is_tap:
            self.taps[one] = Tap(self.router, one.index, one.name, master=one.vrf)
        else:
            rtnl.add(one.index, one.name, up=chance.random() < 0.8, master=one.vrf,
                     mac=chance.choice(MACS))
        rtnl.set(one.index, alias=chance.choice(self.aliases))
        for address in chance.sample([*ADDRESSES, OWN[4]], chance.randrange(3)):
            rtnl.address(one.index, address)
        rtnl.neighbor(one.index, chance.choice(NEIGHBORS), PEER_MAC,
                      chance.choice([STALE, PERMANENT]))
        if one.is_tap:
            hello = chance.choice([osi.esh, osi.ish])
            self.taps[one].exchange(*(osi_frame(hello(system), osi.ALL_IS, chance.choice(MACS))
                                      for system in chance.sample(SYSTEMS, 2)))

    def requests(self):
        bodies = [*(by_name(name) for name in [*(one.name for one in self.links), "uplink", "lo"]),
                  *(by_index(index) for index in [1, 5, 6, *(one.index for one in self.links)]),
                  *(by_address(address) for address in [*ADDRESSES, *OWN.values()]),
                  *(by_afi(6, packets.mac(mac)) for mac in [*MACS, OWN_MAC]),
                  *(by_afi(3, osi.nsap(address)) for address in NETS)]
        frames = [probe(self.random.choice([4, 6]), body) for body in bodies]
        frames += [probe(4, by_address(address), flags=0) for address in NEIGHBORS]
        for address in NETS + SYSTEMS:
            frames += [osi_frame(osi.clnp(A, address, options=osi.record_route(24))),
                       osi_frame(osi.clnp(A, address, lifetime=1)),
                       osi_frame(osi.clnp(A, address), osi.ALL_ES)]
        return frames + [osi_frame(osi.clnp(system, NET)) for system in SYSTEMS]

    def transcript(self, requests):
        """For each request, what leaves on each of the domain's two TAPs."""
        ingress, second = (self.taps[one] for one in self.own[:2])
        foreign = [tap for one, tap in self.taps.items() if one in self.others]
        lines = [(ingress.exchange(frame), second.answers()) for frame in requests]
        start, rest = osi.parse(osi.clnp(A, NET, bytes(16))).pieces(8)
        ingress.send(osi_frame(start))
        lines.append([frame for tap in foreign for frame in tap.answers()])
        # The same PDU by its addresses and identifier, with other data.
        for tap in foreign:
            tap.exchange(osi_frame(start[:-1] + b"x"))
        return [*lines, ingress.exchange(osi_frame(rest)), second.answers()]


def kinds_in(transcript):
    for ingress, second in transcript[:-3]:
        yield from ("second link" for _ in second)
        for frame in ingress:
            yield ("osi", frame[21] & 0x1f) if rig.is_osi(frame) else outcome([frame])


def compare(seed):
    """Return the kinds of answer that the comparison was made on."""
    world = World(seed)
    policy, requests = world.policy(), world.requests()
    world.router.apply(policy)
    for one in world.own:
        world.build(one)
    alone = world.transcript(requests)
    for one in world.others:
        world.build(one)
    if seed % 2:
        # The links are found anew, where the even seeds learn of them by events.
        world.router.apply(policy)
    for request, before, after in zip([*requests, b"", b"", b""], alone,
                                      world.transcript(requests), strict=True):
        eq(after, before, f"seed {seed}, {request.hex()}: {world.own} among {world.others}")

    # The control: the same comparison notices when the walls between labels are gone.
    world.router.apply([{**line, "domain": "one"} if "domain" in line else line for line in policy])
    return {*kinds_in(alone), "same" if world.transcript(requests) == alone else "different"}


@case
def other_domains_change_no_reply():
    rig.load_all()
    seen = set().union(*map(compare, range(SEED, SEED + WORLDS)))
    wanted = {OK, NO_INTERFACE, NO_ENTRY, MULTIPLE, ("osi", osi.ERP), ("osi", osi.ER),
              "second link", "different"}
    eq(wanted - seen, set(), "what no world showed")


@case
def an_address_of_another_label_is_answered_with_code_2():
    """The one sign of such a link, and no more than ping shows."""
    rig.load_all()
    router = Router()
    tap = router.connect()
    router.apply([PROBE_ON, allow(EVERY_KIND, "any"), link("hidden", domain="red")])
    request = probe(4, by_name("eth0"), destination=ADDRESSES[0])
    eq(outcome(tap.exchange(request)), None)
    router.rtnl.add(11, "hidden")
    router.rtnl.address(11, ADDRESSES[0])
    eq(outcome(tap.exchange(request)), NO_INTERFACE)


main()
