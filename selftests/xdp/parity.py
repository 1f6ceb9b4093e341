# SPDX-License-Identifier: GPL-2.0
"""The stack is the oracle: twin routers get the same frames, and only one has the XDP program.

They must send the same replies, byte for byte, and count the same verdicts.
"""

import functools
import os
import random
import struct
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from clnp import packets as osi
from lib import case, cases, defer, eq, fixture, main, modprobe, note, wait_for
from probe import packets
from xdp.router import FAR_NET, LINKS, NET, OPEN, UNTAGGED, VLAN_10, Router

SEED = int(os.environ.get("SEED") or 1)
ROUNDS = int(os.environ.get("ROUNDS") or 3)
VLAN_NET = "49.0002.0000.0000.0002.00"

ODD_SOURCES = {
    4: ["192.0.2.1", "10.0.0.1", "172.16.0.1", "203.0.113.5", "198.51.100.77", "198.18.0.1",
        "192.0.2.2", "10.0.0.2", "198.51.100.1", "192.0.2.255", "198.51.100.255", "0.0.0.0",
        "0.1.2.3", "127.0.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255"],
    6: ["2001:db8::1", "2001:db8:10::1", "2001:db8:20::1", "2001:db8:99::5", "2001:db8:1::77",
        "2001:db8:dead::1", "2001:db8::2", "2001:db8:10::2", "2001:db8:1::", "fe80::1", "fe80::2",
        "::", "::1", "::ffff:192.0.2.1", "ff02::1"],
}
ODD_DESTINATIONS = {
    4: ["192.0.2.2", "10.0.0.2", "172.16.0.2", "198.51.100.1", "198.51.100.9", "192.0.2.255",
        "203.0.113.9", "127.0.0.1", "224.0.0.1", "255.255.255.255"],
    6: ["2001:db8::2", "2001:db8:10::2", "2001:db8:20::2", "2001:db8:1::1", "2001:db8:1::9",
        "2001:db8:1::", "2001:db8:99::9", "fe80::2", "::1", "ff02::1"],
}
QUERIES = [
    *((packets.by_index(index), 1) for index in (1, 10, 20, 30, 31, 40, 99)),
    *((packets.by_name(name), 1) for name in ("eth0", "eth0.10", "d0", "uplink", "none")),
    *((packets.by_address(a), 1) for a in ("10.0.0.2", "198.51.100.1", "2001:db8:20::2")),
    *((packets.by_address(a), 0) for a in ("192.0.2.1", "2001:db8:10::1", "192.0.2.99")),
    (packets.by_afi(3, osi.nsap(NET)), 1), (packets.extension(7, b""), 1), (b"", 1),
    (packets.by_index(30) + bytes(601), 1), (packets.by_index(30) + bytes(1300), 1),
]


def probe_packet(link, version, source="", destination="", query=QUERIES[3], identifier=0, **ip):
    source = source or link.address(version, 1)
    destination = destination or link.address(version, 2)
    message = packets.request(source, destination, query[0], flags=query[1], identifier=identifier)
    return packets.ip(source, destination, message, **ip)


def with_header(protocol, header):
    """An IPv6 request behind one extension header."""
    packet = probe_packet(UNTAGGED, 6)
    return packets.ip("2001:db8::1", "2001:db8::2", bytes([58]) + header + packet[40:], protocol)


@functools.cache
def catalogue():
    """One request of each unusual sort, and ordinary ones."""
    frames = []
    for link in LINKS:
        for version in 4, 6:
            frames += [link.frame(probe_packet(link, version, **{role: address}))
                       for role, odd in (("source", ODD_SOURCES), ("destination", ODD_DESTINATIONS))
                       for address in odd[version] if link is not LINKS[2] or "2" in address]
            frames += [link.frame(probe_packet(link, version, query=query))
                       for query in QUERIES[1::2] + QUERIES[-1:]]
            frames.append(link.frame(probe_packet(link, version, tos=0x10, label=5, ttl=1)))
        frames += [link.frame(osi.clnp(source, net, unit=unit))
                   for unit, source in enumerate((FAR_NET, "47.0005.01.00", NET))
                   for net in (NET, VLAN_NET, "49.0009.0000.0000.0009.00")]
    frames += map(UNTAGGED.frame, (
        probe_packet(UNTAGGED, 6, "fe80::1", "fe80::2"),
        probe_packet(UNTAGGED, 4, options=b"\1\1\1\0"),
        probe_packet(UNTAGGED, 4, fragment=0x8000),
        with_header(0, b"\0\1\4" + bytes(4)), with_header(60, b"\0\1\4" + bytes(4)),
        with_header(44, bytes(7)),
        *osi.parse(osi.clnp(FAR_NET, NET, bytes(64), unit=9)).pieces(32),
        osi.clnp(FAR_NET, NET, options=osi.source_route(NET, visited=1)),
        osi.clnp(FAR_NET, NET, options=osi.record_route(40) + osi.option(osi.QOS, b"\xc0")),
        osi.clnp(FAR_NET, NET, options=osi.option(osi.PADDING, bytes(200))),
        osi.clnp(FAR_NET, NET, bytes(1450)), osi.clnp(FAR_NET, NET, flags=0),
        osi.clnp(FAR_NET, osi.nsap(NET, 30), kind=osi.DT),
        osi.clnp(FAR_NET, osi.nsap(NET, 30), osi.clnp(osi.nsap(NET, 30), FAR_NET, kind=osi.DT),
                 osi.DT),
        osi.clnp(FAR_NET, NET, kind=osi.ERP)))
    for plain in UNTAGGED.frame(probe_packet(UNTAGGED, 4)), UNTAGGED.frame(osi.clnp(FAR_NET, NET)):
        frames += [to + plain[6:] for to in (b"\xff" * 6, b"\1\0\x5e\0\0\1", b"\2" * 6)]
        frames += [plain[:6] + sender + plain[12:] for sender in (bytes(6), b"\xff" * 6)]
        frames += [plain[:12] + bytes.fromhex(tags) + plain[12:] for tags in (
            "81000000", "8100000b", "88a8000a", "81000014", "8100000a8100000a", "88a80014")]
    return frames


def mended(packet):
    """The packet with its checksums made right, so that a mutation gets past them."""
    if packet[0] == 0x81:
        return osi.summed(packet) if 9 <= packet[1] <= len(packet) else packet
    ipv4 = packet[0] >> 4 == 4
    size = 20 if ipv4 else 40
    header, message = packet[:size], packet[size:size + 2] + bytes(2) + packet[size + 4:]
    if ipv4:
        header = header[:10] + bytes(2) + header[12:]
        header = header[:10] + struct.pack("!H", packets.checksum(header)) + header[12:]
    ends = (header[12:16], header[16:]) if ipv4 else (header[8:24], header[24:])
    check = struct.pack("!H", packets.icmp_checksum(*ends, message))
    return header + message[:2] + check + message[4:]


def random_frame(rng, number):
    link, version = rng.choice(LINKS), rng.choice((4, 6, 0))
    if version:
        packet = probe_packet(
            link, version, rng.choice(ODD_SOURCES[version]) if rng.random() < 0.3 else "",
            rng.choice(ODD_DESTINATIONS[version]) if rng.random() < 0.3 else "",
            rng.choice(QUERIES), number, tos=rng.choice((0, 0, 0x10, 0xc3)))
    else:
        packet = osi.clnp(FAR_NET, rng.choice((NET, VLAN_NET)), rng.randbytes(rng.randrange(40)),
                          unit=number)
    frame = bytearray(link.frame(packet))
    if rng.random() < 0.5:
        start = frame.index(packet)
        for _ in range(rng.choice((1, 1, 3))):
            frame[rng.randrange(12, min(len(frame), 100))] ^= 1 << rng.randrange(8)
        if rng.random() < 0.7 and frame[start] == packet[0]:
            frame[start:start + len(packet)] = mended(bytes(frame[start:start + len(packet)]))
    if rng.random() < 0.1:
        frame = frame[:rng.randrange(18, len(frame))]
    return bytes(frame) + bytes(rng.choice((0, 0, 0, 1, 30)) if len(frame) < 1400 else 0)


def random_policy(rng):
    lines = [f"probe {rng.choice(('on',) * 9 + ('off',))}", "rate off", f"clnp net {NET}",
             f"clnp net {VLAN_NET} dev eth0.10", "link eth0* clnp on",
             f"clnp forwarding {rng.choice(('on', 'off', 'off'))}",
             "allow index,clnp from any dev eth0"]
    for link in "eth0", "eth0.10", "eth0.20", "d*":
        lines += [f"link {link} {setting}" for setting in (
            "accept off", "by-name off", "by-description on", f"domain {rng.choice('ab')}")
            if rng.random() < 0.25]
    for source in "any", "192.0.2.0/24", "10.0.0.0/8", "128.0.0.0/1", "2001:db8::/32", "fe80::/10":
        kinds = rng.sample(("name", "index", "address", "neighbor"), rng.randint(1, 4))
        if rng.random() < 0.6:
            dev = rng.choice(("", "dev eth0.*", "dev eth0.10"))
            lines.append(f"allow {','.join(kinds)} from {source} {dev}")
    lines.append(f"allow clnp from {rng.choice(('49', '47'))}")
    return "\n".join(lines)


class Twist(NamedTuple):
    """A change to both routers: ip(8) lines and their undoing, and sysctls that are 0 otherwise."""

    do: str = ""
    undo: str = ""
    sysctls: dict[str, int] = {}
    # It adds a rule or needs the VRF. A namespace that has had a rule keeps the slower lookups.
    rules: bool = False
    # The protocols that XDP must still answer, and it must answer no other.
    fast: set[str] = {"probe", "clnp"}


def added(noun, *things, **fields):
    return Twist("".join(f"{noun} add {thing}\n" for thing in things),
                 "".join(f"{noun} del {thing}\n" for thing in things), **fields)


def upper(kind):
    return Twist(f"link add up0 index 50 link eth0 address 02:00:00:00:00:50 up type {kind}",
                 "link del up0", fast=set())


def ipsec(direction):
    return Twist(f"xfrm policy add src 192.0.2.0/24 dst 192.0.2.0/24 dir {direction} action block",
                 "xfrm policy flush", fast={"clnp"})


TWISTS = {
    "plain": Twist(),
    "strict_rp_filter": Twist(sysctls={"net.ipv4.conf.all.rp_filter": 1}),
    "loose_rp_filter": Twist("route del default", sysctls={"net.ipv4.conf.all.rp_filter": 2}),
    "accept_local": Twist(sysctls={"net.ipv4.conf.all.accept_local": 1}),
    "forwarding": Twist(sysctls={"net.ipv4.conf.all.forwarding": 1}),
    "ipv6_disabled": Twist(sysctls={"net.ipv6.conf.eth0.disable_ipv6": 1}),
    "no_route_back": Twist("route del default\nroute del ::/0"),
    "local_routes_deleted": Twist(
        "route del local 198.51.100.1 table local\nroute del local 2001:db8:1::1 table local",
        "address flush dev d0"),
    "narrow_path": added("route", "192.0.2.1 via 192.0.2.1 dev eth0 onlink mtu 576"),
    "encapsulated_route": added(
        "route", *(f"{host} encap seg6 mode encap segs 2001:db8:99::1 dev eth0"
                   for host in ("203.0.113.5", "2001:db8::1"))),
    "vlan_down": Twist("link set eth0.20 down", "link set eth0.20 up"),
    "ipsec_in": ipsec("in"),
    "ipsec_out": ipsec("out"),
    "macvlan": upper("macvlan mode passthru"),
    "ipvlan": Twist("link add up0 index 50 link eth0 up type ipvlan mode l2", "link del up0",
                    fast=set()),
    "bridge_port": Twist("link add br0 index 51 up type bridge\nlink set eth0 master br0",
                         "link del br0", fast=set()),
    "vlan_in_a_bridge": Twist("link add br1 index 52 up type bridge\nlink set eth0.20 master br1",
                              "link del br1"),
    "vrf": Twist(rules=True),
    "vrf_down": Twist("link set red down", "link set red up", rules=True),
    "overlapping_addresses": added("address", "192.0.2.2/32 dev eth0.10",
                                   "2001:db8::2/128 dev eth0.10 nodad", rules=True),
    "rules_prohibit": added("rule", "pref 5 to 192.0.2.1 prohibit",
                            "pref 5 to 2001:db8::1 prohibit", rules=True),
    "rule_on_dscp": added("rule", "pref 5 to 192.0.2.1 tos 0x10 blackhole", rules=True,
                          sysctls={"net.ipv4.conf.eth0.rp_filter": 1}),
    "rules_into_the_vrf": added("rule", "pref 5 to 10.0.0.2 lookup 10",
                                "pref 5 to 2001:db8:10::2 lookup 10", rules=True),
    "default_suppressed": added(
        "rule", *(f"pref {5 + i} to {prefix} {action}" for prefix in ("128.0.0.0/1", "2000::/3")
                  for i, action in enumerate(("lookup main suppress_prefixlength 0", "blackhole"))),
        rules=True),
}


@fixture
def twins(rules):
    modprobe("macvlan", "ipvlan", "bridge")
    return Router(f"fast{rules:d}", vrf=rules), Router(f"stack{rules:d}", xdp=False, vrf=rules)


def twist(router, change):
    def run_ipv6_rules(lines):
        """They take a run of ip(8) of their own. Returns the other lines."""
        ipv6 = [line for line in lines.splitlines() if line.startswith("rule") and ":" in line]
        if ipv6:
            router.ns.ip("\n".join(ipv6), "-6")
        return "".join(f"{line}\n" for line in lines.splitlines() if line not in ipv6)

    if lines := run_ipv6_rules(change.do):
        router.ns.ip(lines)
    defer(lambda: router.restore(run_ipv6_rules(change.undo)))
    for name, value in change.sysctls.items():
        router.ns.sysctl(name, value)
        defer(router.ns.sysctl, name, 0)


def comparable(replies):
    """A CLNP reply to a request that has no identifier gets a random one, which is taken out.

    So are error reports, whose own rate limit depends on the clock.
    """
    found = Counter()
    for _, tag, packet in replies:
        if packet[0] == 0x81:
            pdu = osi.parse(packet)
            if pdu.kind == osi.ER:
                continue
            if pdu.offset or not pdu.data[4:5] or not pdu.data[4] & osi.SP:
                packet = repr(pdu._replace(raw=b"", unit=0)).encode()
        found[tag, packet] += 1
    return found


def outcomes(routers, frames):
    """What each router sent and counted, once both have counted as many requests."""
    before = [router.counters() for router in routers]
    replies = [comparable(router.exchange(*frames)) for router in routers]

    def counted():
        return [router.counters() - old for router, old in zip(routers, before)]

    # A macvlan or an ipvlan hands multicast frames on from a worker, so a little late.
    with suppress(AssertionError):
        wait_for(lambda: len({counts.total() for counts in counted()}) == 1, timeout=2)
    return list(zip(replies, counted()))


def compare(routers, policy, frames):
    """Returns the verdicts that XDP gave."""
    for router in routers:
        router.apply(policy)
    before = routers[0].counters("xdp")
    ours, theirs = outcomes(routers, frames)
    if ours != theirs:
        note(policy)
        for frame in frames:
            eq(*outcomes(routers, [frame]), f"with XDP and without, for {frame.hex()}")
        eq(*([mine - other for mine, other in zip(*pair)]
             for pair in ((ours, theirs), (theirs, ours))), "only with XDP, and only without")
    return routers[0].counters("xdp") - before


@cases(**TWISTS)
def every_sort_of_frame(change):
    routers = twins(change.rules)
    for router in routers:
        twist(router, change)
    policy = OPEN + f"clnp net {VLAN_NET} dev {VLAN_10.name}\n"
    fast = compare(routers, policy, catalogue())
    eq({protocol for protocol, verdict in fast if verdict == "answered"}, change.fast,
       "what XDP answered")
    # A refusal takes other steps than an answer, and the domain hides an address from them.
    refusing = policy.replace("allow all", "allow name") + ("link d0 domain other" * change.rules)
    fast = compare(routers, refusing, catalogue())
    eq({protocol for protocol, verdict in fast if verdict == "not-allowed"}, change.fast,
       "what XDP refused")


@cases(
    # In a route lookup, an ICMP type and code share their bytes with the destination port.
    ports=(added("rule", "pref 5 dport 1024-65534 prohibit",
                 "pref 5 from ::/0 dport 1024-65534 prohibit"), 2),
    # Newer kernels apply this rule to rp_filter's lookup, and not to the reply's.
    into_a_vrf=(added("rule", "pref 5 iif red to 10.0.0.1 blackhole",
                      sysctls={"net.ipv4.conf.all.rp_filter": 1}), 1),
    # In a VRF, the stack routes an IPv6 reply as if it left by the link that holds its source.
    out_of_a_holder=(added("rule", "pref 5 from ::/0 oif d0 prohibit"), 1))
def rules_that_tell_one_lookup_from_another(setting):
    change, least_at_xdp = setting
    routers = twins(True)
    for router in routers:
        defer(router.restore, "link set d0 nomaster\n")
        router.restore("link set d0 master red\n")
        twist(router, change)
    frames = [VLAN_10.frame(probe_packet(VLAN_10, version, destination=address))
              for version, address in ((4, "198.51.100.1"), (6, "2001:db8:1::1"))]
    assert compare(routers, OPEN, frames)["probe", "answered"] >= least_at_xdp


@case
def a_flow_that_is_known_from_a_refusal_may_still_lead_elsewhere():
    forged = LINKS[2].address(6, 1)
    frames = [UNTAGGED.probe(6, query, source=forged)
              for query in (packets.by_index(30), packets.by_name("d0"))]
    eq(compare(twins(True), OPEN.replace("allow all", "allow name"), frames),
       {("probe", "not-allowed"): 1})


@cases(*range(SEED, SEED + ROUNDS))
def random_routers_policies_and_frames(seed):
    rng = random.Random(seed)
    rules = bool(seed % 2)
    routers = twins(rules)
    # Each pair of these can be undone in either order.
    names = rng.sample([name for name, change in TWISTS.items()
                        if "probe" in change.fast and change.rules <= rules
                        and name not in ("no_route_back", "ipv6_disabled")], 3)
    note(" ".join(names))
    for router in routers:
        for name in names:
            twist(router, TWISTS[name])
    fast = Counter()
    for _ in range(3):
        fast += compare(routers, random_policy(rng), [random_frame(rng, i) for i in range(300)])
    assert fast.total() > 50, fast


main()
