# SPDX-License-Identifier: GPL-2.0
"""Every form that a request can arrive in, with Linux's own responder switched on as well.

Each must get one reply, ours (TTL 255), when the policy allows it, and none when it does not.
"""

import fcntl
import itertools
import socket
import struct
from pathlib import Path

from lib import case, cases, defer, eq, fixture, main, matches, modprobe, wait_for
from probe import packets
from probe.headers import (DESTINATION, HOP_BY_HOP, ICMPV6, NO_SEGMENTS_LEFT, PADDING, ROUTING, UDP,
                           chain, fragment_header, fragments, packet)
from probe.lab import CLIENT_MAC, ETH_P_ALL, OPEN, ROUTER_MAC, Wire, lab_with, shared_lab
from probe.packets import ACTIVE, IPV4, IPV6, NO_INTERFACE, OK, by_index, by_name

BODY = by_index(1) + bytes(range(100))
SOL_PACKET, PACKET_VNET_HDR = 263, 15


@fixture
def both_responders():
    lab = shared_lab()
    lab.router.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    return lab


def message(wire, version, body=BODY):
    return packets.request(wire.client[version], wire.router[version], body)


def forms(wire):
    v4, v6 = message(wire, 4), message(wire, 6)
    options, routing = (DESTINATION, PADDING), (ROUTING, NO_SEGMENTS_LEFT)
    inner, _ = chain([options], v6)
    return {
        "IPv4": [packet(wire, 4, v4)],
        "IPv4 options": [packet(wire, 4, v4, options=bytes([7, 11, 4]) + bytes(9))],
        "IPv4 fragments": fragments(wire, 4, v4, [8, 16]),
        "IPv4 fragments, last first": fragments(wire, 4, v4, [8, 64])[::-1],
        "IPv6": [packet(wire, 6, v6)],
        "hop-by-hop": [packet(wire, 6, *chain([(HOP_BY_HOP, PADDING)], v6))],
        "destination options": [packet(wire, 6, *chain([options], v6))],
        "routing": [packet(wire, 6, *chain([routing], v6))],
        "many headers": [packet(wire, 6, *chain([(HOP_BY_HOP, PADDING), options, routing,
                                                 options], v6))],
        "atomic fragment": [packet(wire, 6, *chain([fragment_header(0, 0)], v6))],
        "IPv6 fragments": fragments(wire, 6, v6, [8, 16]),
        "IPv6 fragments, last first": fragments(wire, 6, v6, [8, 64])[::-1],
        "later fragments claim UDP": fragments(wire, 6, v6, [8], others=UDP),
        "headers around fragments": fragments(wire, 6, inner, [16], DESTINATION, before=[routing]),
    }


def is_ours(reply, body=BODY):
    eq((reply.result, reply.message[8:]), ((OK, ACTIVE | IPV4 | IPV6), body))
    eq((len(reply.header), reply.header[8 if reply.header[0] >> 4 == 4 else 7]),
       (20 if reply.header[0] >> 4 == 4 else 40, 255))


@case
def without_probe_on_linux_answers_each_form():
    """So the silence in the next case is our doing."""
    lab = both_responders()
    lab.apply("allow index from any")
    for name, sent in forms(lab.wire).items():
        with lab.counting():
            assert lab.wire.exchange(*sent), name


@case
def no_form_gets_around_the_policy():
    lab = both_responders()
    lab.apply("probe on")
    for sent in forms(lab.wire).values():
        lab.silent("not_allowed", *sent)


@case
def each_form_gets_one_reply():
    lab = both_responders()
    lab.apply(OPEN)
    for name, sent in forms(lab.wire).items():
        reply = lab.wire.exchange(*sent)
        assert reply, name
        is_ours(reply)


@case
def each_form_in_a_vrf_with_connection_tracking():
    """Connection tracking reassembles early, and the VRF passes a packet through it twice."""
    lab = both_responders()
    wire = lab.connect("eth2", 5, "link add red up type vrf table 10\nlink set eth2 master red")
    defer(lab.router.ip, "link del eth2\nlink del red")
    defer(lab.router.run, "nft flush ruleset")
    for rules in "", "table inet t { chain c { ct state new; }; }":
        lab.router.run("nft -f -", input=rules + "\n")
        # With connection tracking, the stack itself loses fragments behind another header.
        lab.apply("")
        delivered = {name: sent for name, sent in forms(wire).items() if wire.exchange(*sent)}
        assert forms(wire).keys() - delivered.keys() <= {"headers around fragments"}
        for link, wanted in ("eth2", (NO_INTERFACE, 0)), ("red", None):
            lab.apply(f"probe on\nallow index from any dev {link}")
            for name, sent in delivered.items():
                reply = wire.exchange(*sent)
                eq(reply and reply.result, wanted, name)


@case
def a_header_that_the_stack_rejects_is_not_skipped():
    lab = lab_with()
    v6 = message(lab.wire, 6)
    for header in ((DESTINATION, bytes([0, 0x5e, 4, 0, 0, 0, 0])),  # "Discard if unknown."
                   (ROUTING, bytes([0, 253, 1, 0, 0, 0, 0])),  # A segment is left.
                   (DESTINATION, bytes([200, 1, 4, 0, 0, 0, 0]))):  # Longer than the packet.
        with lab.counting():
            eq(lab.wire.exchange(packet(lab.wire, 6, *chain([header], v6))), None)


@case
def as_many_extension_headers_pass_as_with_a_ping():
    """Linux 7.1 and later have a limit of 12."""
    lab = lab_with()
    wire = lab.wire
    echo = packets.icmp(wire.client[6], wire.router[6], 128, bytes(100))

    def passes(whole, headers, cuts):
        sent = (fragments(wire, 6, whole, cuts, before=headers) if cuts else
                [packet(wire, 6, *chain(headers, whole))])
        wire.send(*sent)
        return any(reply[6] == ICMPV6 and reply[40] == whole[0] + 1 for reply in wire.drain())

    for first, cuts in itertools.product([DESTINATION, HOP_BY_HOP], [[], [16]]):
        for count in 1, 11, 12, 13, 100:
            headers = [(first, PADDING), *[(DESTINATION, PADDING)] * (count - 1)]
            pinged = passes(echo, headers, cuts)
            assert pinged or count > 11
            eq(passes(message(wire, 6), headers, cuts), pinged, f"{count} headers, {first} {cuts}")


@case
def crowding_out_a_first_fragment_does_not_get_around_the_policy():
    lab = both_responders()
    lab.apply("probe on")
    wire = lab.wire
    whole = message(wire, 6)
    first, rest = fragments(wire, 6, whole, [16], identification=1)
    with lab.counting():
        wire.send(first, *(fragments(wire, 6, whole, [16], identification=number)[0]
                           for number in range(100, 2600)))
        eq(wire.exchange(rest), None)
    with lab.router:
        matches(Path("/proc/thread-self/net/snmp6").read_text(), r"^Icmp6InCsumErrors\s+[1-9]"
                r"|^Icmp6InType255\s+[1-9]")


@case
def a_first_fragment_that_hides_its_type():
    lab = both_responders()
    wire, options = lab.wire, (DESTINATION, PADDING)
    hidden, _ = chain([options, options], message(wire, 6))
    lab.apply("")
    assert wire.exchange(*fragments(wire, 6, hidden, [8], DESTINATION, identification=2))
    lab.apply("probe on")
    eq(wire.exchange(*fragments(wire, 6, hidden, [8], DESTINATION, identification=3)), None)
    lab.apply(OPEN)
    lab.router.sysctl("net.ipv4.icmp_echo_enable_probe", 0)
    defer(lab.router.sysctl, "net.ipv4.icmp_echo_enable_probe", 1)
    is_ours(wire.exchange(*fragments(wire, 6, hidden, [8], DESTINATION, identification=4)))


@cases(4, 6)
def a_reply_that_would_need_fragments_is_not_sent(version):
    lab = lab_with()
    fits = by_index(1) + bytes(1500 - 20 - (20 if version == 4 else 40))
    is_ours(lab.wire.exchange(lab.wire.packet(version, fits)), fits)
    lab.silent("too_big", *fragments(lab.wire, version, message(lab.wire, version, fits + b"x"),
                                     [800]))


@cases(4, 6)
def a_cloned_request_is_left_as_it_was(version):
    lab = lab_with()
    tap = lab.router.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
    tap.bind(("eth0", ETH_P_ALL))
    sent = lab.wire.packet(version, BODY)
    is_ours(lab.wire.exchange(sent))
    while (seen := tap.recvfrom(2000))[1][2] != socket.PACKET_HOST:
        pass
    eq(seen[0], sent)


def virtio_sender(lab):
    sender = lab.client.socket(socket.AF_PACKET, socket.SOCK_RAW)
    sender.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
    sender.bind(("eth0", 0))
    return sender


@cases(4, 6)
def a_request_in_pages_or_with_its_checksum_left_to_the_device(version):
    lab = lab_with()
    for side in lab.client, lab.router:
        side.ip("link set eth0 mtu 9000")
        defer(side.ip, "link set eth0 mtu 1500")
    sender = virtio_sender(lab)
    body = by_name("lo") + bytes(range(256)) * 30
    frame = packets.frame(ROUTER_MAC, CLIENT_MAC, lab.wire.packet(version, body))
    start = len(frame) - len(body) - 8
    # The virtio header says how much of the frame goes into the skb's own buffer.
    for linear in 0, 1, 9, 17:
        sender.send(struct.pack("BBHHHH", 0, 0, start + linear, 0, 0, 0) + frame)
        is_ours(lab.wire.exchange(), body)
    pseudo = b"" if version == 4 else packets.pseudo_header(frame[22:38], frame[38:54], ICMPV6,
                                                            len(frame) - start)
    seed = struct.pack("!H", packets.checksum(pseudo) ^ 0xffff)
    sender.send(struct.pack("BBHHHH", 1, 0, start + 4, 0, start, 2)
                + frame[:start + 2] + seed + frame[start + 4:])
    is_ours(lab.wire.exchange(), body)


def offloaded(frame, start, offset):
    """A frame behind a virtio header that asks for the sum from START to be put at OFFSET."""
    return struct.pack("BBHHHH", 1, 0, len(frame), 0, start, offset) + frame


@case
def an_offloaded_checksum_cannot_rewrite_the_query():
    """It arrives as an index query, which is allowed; the sum would make it a name query."""
    lab = lab_with("probe on\nallow index from any")
    sender = virtio_sender(lab)
    as_sent = packets.extension(2, b"eth0", check=0)
    data = struct.pack("!H", packets.checksum(as_sent[4:] + b"\3\1"))
    eq(packets.checksum(as_sent[4:] + data), 0x0301)
    frame = packets.frame(ROUTER_MAC, CLIENT_MAC,
                          lab.wire.packet(4, packets.extension(1, b"eth0", check=0) + data))
    with lab.counting(bad_checksum=1):
        sender.send(offloaded(frame[:34 + 15] + b"\2" + frame[34 + 16:], 34 + 12, 2))
        eq(lab.wire.exchange(), None)


@case
def a_tap_may_ask_for_a_checksum_before_the_ip_header():
    """Linux 6.1 lets that in, and warns if anyone then tries to oblige."""
    lab = lab_with()
    modprobe("tun")
    with lab.router:
        tap = open("/dev/net/tun", "r+b", buffering=0)
    defer(tap.close)
    tunsetiff, tap_with_vnet_header_only = 0x400454ca, 0x2 | 0x1000 | 0x4000
    fcntl.ioctl(tap, tunsetiff, struct.pack("16sH22x", b"tap0", tap_with_vnet_header_only))
    lab.router.ip(f"link set tap0 address {ROUTER_MAC} up")
    lab.router.sysctl("net.ipv4.conf.tap0.rp_filter", 0)
    before = lab.verdicts()
    frame = packets.frame(ROUTER_MAC, CLIENT_MAC, lab.wire.packet(4, BODY))
    try:
        tap.write(offloaded(frame, 0, 0))
    except OSError:
        tap.write(bytes(10) + frame)
    is_ours(wait_for(lab.wire.exchange, "the reply", timeout=10))
    eq(dict(lab.verdicts() - before), {"answered": 1})


OVER_ETH1 = """link add up0 address {mac} up type %s
    link set eth1 down
    link set eth1 master up0
    link set eth1 up"""
TUNNEL = "link add up0 address {mac} up type %s local 192.0.3.{near} remote 192.0.3.{far}"


@cases(vlan="link add up0 link eth1 address {mac} up type vlan id 5",
       macvlan="link add up0 link eth1 up type macvlan mode passthru",
       bridge=OVER_ETH1 % "bridge", bond=OVER_ETH1 % "bond mode active-backup",
       gretap=TUNNEL % "gretap", vxlan=TUNNEL % "vxlan id 5 dstport 4789")
def on_a_link_stacked_on_another(script):
    lab = both_responders()
    lab.apply("probe on\nallow index from any dev up0")
    lab.connect("eth1", 3)
    for side, address, near in (lab.client, CLIENT_MAC, 1), (lab.router, ROUTER_MAC, 2):
        defer(side.run, "ip -force -batch -", None, "link del up0\nlink del eth1\n")
        side.ip(script.format(mac=address, near=near, far=3 - near))
    lab.client.ip("address add 192.0.3.1/24 dev eth1\n"
                  f"neigh add 192.0.3.2 lladdr {ROUTER_MAC} dev eth1")
    wait_for(lambda: lab.client.operational("up0") and lab.router.operational("up0"), "carrier")
    wire = Wire(lab.client, "up0", 4)
    # The link below might answer a broadcast too.
    wire.arp_to = ROUTER_MAC
    lab.router.ip(wire.router_side("up0"))
    lab.settle(wire.router[6])
    for version in 4, 6:
        is_ours(wire.exchange(wire.packet(version, BODY)))
        eq(wire.ask(version, by_name("lo")), None)


@cases(4, 6)
def through_an_ip_tunnel(version):
    lab = both_responders()
    lab.links(tun0="up type sit mode any local 192.0.2.2 remote 192.0.2.1")
    source = "203.0.113.1" if version == 4 else "2001:db8:9::1"
    lab.router.ip(f"address add 203.0.113.2/32 dev tun0\nroute add {source} dev tun0")
    outer = packet(lab.wire, 4, lab.wire.packet(version, BODY, source), 4 if version == 4 else 41)
    lab.apply("probe on\nallow index from any dev tun0")
    lab.wire.send(outer)
    reply, = filter(None, (packets.reply_in(p[20:]) for p in lab.wire.drain() if p[9] == outer[9]))
    is_ours(reply)
    lab.apply("probe on\nallow index from any dev eth0")
    lab.silent("not_allowed", outer)


main()
