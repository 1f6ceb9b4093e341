# SPDX-License-Identifier: GPL-2.0
"""What the fast path answers, held against replies that are built here from the specifications."""

import socket
import struct
import subprocess

from clnp import packets as osi
from lib import case, cases, defer, eq, fixture, main
from probe import packets
from probe.lab import CLIENT_MAC, ROUTER_MAC
from probe.packets import ACTIVE, IPV4, IPV6, MALFORMED, NO_INTERFACE, OK
from xdp import programs
from xdp.router import FAR_NET, NET, OPEN, UNTAGGED, VLAN_10, VLAN_20, Router

UP = ACTIVE | IPV4 | IPV6
D0 = packets.by_index(30)
ANSWERED, CLNP_ANSWERED = {("probe", "answered"): 1}, {("clnp", "answered"): 1}
ECHO = osi.clnp(FAR_NET, NET)
FAR = {4: "203.0.113.5", 6: "2001:db8:99::5"}


@fixture
def shared():
    return Router("router")


def router(policy=OPEN):
    shared().apply(policy)
    return shared()


def reply_to(link, version, body, code, flags):
    source, destination = link.address(version, 2), link.address(version, 1)
    message = packets.icmp(source, destination, packets.REPLY[version],
                           struct.pack("!HBB", 0x1234, 7, flags) + body, code)
    packet = packets.ip(source, destination, message, ttl=255, fragment=0x4000)
    if version == 6:
        return packet
    header = packet[:4] + bytes(2) + packet[6:10] + bytes(2) + packet[12:20]
    return header[:10] + struct.pack("!H", packets.checksum(header)) + header[12:] + message


def at_xdp(r, frame, verdicts):
    replies, counted, fast = r.judge(frame)
    eq((counted, fast), (verdicts, verdicts), "the verdicts, and those at XDP")
    return replies


def in_the_stack(r, frame, verdicts):
    replies, counted, fast = r.judge(frame)
    eq((counted, fast), (verdicts, {}), "the verdicts, and those at XDP")
    return replies


@cases(4, 6)
def every_kind_of_query(version):
    r = router()
    for body, local, code, flags in (
            (D0, 1, OK, UP),
            (packets.by_index(31), 1, OK, 0),
            (packets.by_index(99), 1, NO_INTERFACE, 0),
            (packets.by_name("d0"), 1, OK, UP),
            (packets.by_name("uplink", padded=False), 1, OK, UP),
            (packets.by_name("d0x", padded=False), 1, NO_INTERFACE, 0),
            (packets.by_address("198.51.100.1"), 1, OK, UP),
            (packets.by_address("2001:db8:1::1"), 1, OK, UP),
            (packets.by_afi(6, packets.mac("02:00:00:00:00:30")), 1, OK, UP),
            (packets.by_address("192.0.2.1"), 0, OK, 2 << 5),
            (packets.extension(9, b"what"), 1, MALFORMED, 0)):
        reply, = at_xdp(r, UNTAGGED.probe(version, body, flags=local), ANSWERED)
        eq(reply, (packets.mac(CLIENT_MAC) + packets.mac(ROUTER_MAC), b"",
                   reply_to(UNTAGGED, version, body, code, flags)))


@cases(ieee_802_1q=(VLAN_10, "8100000a"), ieee_802_1ad=(VLAN_20, "88a8a014"))
def a_reply_has_the_tag_and_address_of_its_vlan(setting):
    link, tag = setting
    r = router()
    # The priority is the VLAN's for what this host sends, and not the request's.
    urgent = link._replace(tag=link.tag[:2] + bytes([0xf0, link.tag[3]]))
    head = packets.mac(CLIENT_MAC) + packets.mac(link.mac), bytes.fromhex(tag)
    for version in 4, 6:
        eq(at_xdp(r, urgent.probe(version, D0), ANSWERED),
           [(*head, reply_to(link, version, D0, OK, UP))])
    reply, = at_xdp(r, urgent.frame(ECHO), CLNP_ANSWERED)
    eq((reply[:2], osi.parse(reply.packet).data), (head, ECHO))


@case
def a_vlan_is_judged_in_its_own_domain():
    r = router(OPEN + "link eth0.10 domain customer\nlink eth0.20 accept off")
    reply, = at_xdp(r, VLAN_10.probe(4, D0), ANSWERED)
    eq(reply.packet, reply_to(VLAN_10, 4, D0, NO_INTERFACE, 0))
    eq(at_xdp(r, VLAN_20.probe(6, D0), {("probe", "not-accepted"): 1}), [])


@case
def padding_is_cleared_and_a_longer_trailer_is_cut():
    r = router()
    request = UNTAGGED.probe(4, D0)
    for trailer, padding in (6, 6), (100, 6), (2, 2):
        at_xdp(r, request + b"\xee" * trailer, ANSWERED)
        eq(r.tap.frames[0][14:], reply_to(UNTAGGED, 4, D0, OK, UP) + bytes(padding))


@cases(echo=(osi.ERQ, 0, osi.ERP), by_selector=(osi.DT, 30, osi.DT))
def a_clnp_echo(setting):
    kind, selector, reply_kind = setting
    request = osi.clnp(osi.nsap(FAR_NET, 31), osi.nsap(NET, selector), bytes(range(200)), kind)
    r = router()
    at_xdp(r, UNTAGGED.frame(request), CLNP_ANSWERED)
    frame = osi.Frame(r.tap.frames[0])
    eq((frame.to, frame.pdu.kind, frame.pdu.source, frame.pdu.destination, frame.pdu.data),
       (CLIENT_MAC, reply_kind, osi.nsap(NET, selector), osi.nsap(FAR_NET, 31), request))


@case
def a_clnp_reply_that_needs_segments_comes_from_the_stack():
    r = router()
    header = ECHO[1]
    fitting = osi.clnp(FAR_NET, NET, bytes(1497 - 2 * header))
    eq(len(at_xdp(r, UNTAGGED.frame(fitting), CLNP_ANSWERED)[0].packet), 1497)
    longer = osi.clnp(FAR_NET, NET, bytes(1498 - 2 * header))
    replies = in_the_stack(r, UNTAGGED.frame(longer), CLNP_ANSWERED)
    eq((len(replies), osi.join([osi.parse(reply.packet) for reply in replies])), (2, longer))


@cases(4, 6)
def a_forged_source_gets_no_answer_on_the_forgers_link(version):
    r = router()
    trusted = VLAN_20.address(version, 1)
    reply, = in_the_stack(r, UNTAGGED.probe(version, D0, source=trusted), ANSWERED)
    eq(reply.tag[:2], VLAN_20.tag[:2], "the reply goes to the address's owner")


@case
def both_paths_draw_on_one_limiter():
    r = router(OPEN + "rate 1")
    slow = UNTAGGED.probe(4, D0, source=VLAN_20.address(4, 1))
    # The fast path admits this one too before it passes it on, and must give its budget back.
    _, counted, fast = r.judge(*[slow] * 100)
    assert counted["probe", "answered"] >= 1 and counted["probe", "source-rate"] >= 50, counted
    eq(fast["probe", "answered"], 0)
    eq(fast["probe", "source-rate"], counted["probe", "source-rate"])


@case
def a_change_holds_from_the_next_frame():
    r = router()
    for version, address in (4, "198.51.100.7/32"), (6, "2001:db8:1::7/128 nodad"):
        frame = UNTAGGED.probe(version, D0, destination=address.partition("/")[0])
        r.restore(f"address add {address} dev d0")
        at_xdp(r, frame, ANSWERED)
        r.ns.ip(f"address del {address.split()[0]} dev d0")
        eq(in_the_stack(r, frame, {}), [])
    frame = UNTAGGED.probe(4, D0)
    r.family.do("line-add", line={"type": "link", "dev": "eth0", "accept": 0})
    eq(at_xdp(r, frame, {("probe", "not-accepted"): 1}), [])
    r.family.do("flush")
    eq(in_the_stack(r, frame, {}), [])


def change_after_an_answer(r, frame, change):
    """Starts ip(8) early, so that the next frame comes within the life of what XDP remembers."""
    ip = r.ns.daemon("ip -batch -", stdin=subprocess.PIPE)
    for _ in range(2):
        at_xdp(r, frame, ANSWERED)
    ip.process.communicate(f"{change}\n".encode())


def next_hop(link, version):
    return f"via {link.address(version, 1)} dev {link.name} onlink"


@cases(4, 6)
def a_flow_that_was_answered_follows_a_change_of_its_route(version):
    r = router()
    source = FAR[version]
    frame, default = UNTAGGED.probe(version, D0, source=source), "0/0" if version == 4 else "::/0"
    defer(r.restore)
    for change, undo in ((f"route add blackhole {source}", f"route del blackhole {source}"),
                         (f"route del {default}", "")):
        change_after_an_answer(r, frame, change)
        eq(in_the_stack(r, frame, {("probe", "no-route"): 1}), [])
        r.ns.ip(undo)


@cases(4, 6)
def a_flow_that_was_answered_follows_a_change_within_a_nexthop_group(version):
    r = router()
    frame = UNTAGGED.probe(version, D0, source=FAR[version])
    here, elsewhere = next_hop(UNTAGGED, version), next_hop(VLAN_10, version)
    r.ns.ip(f"nexthop add id 1 {elsewhere}\nnexthop add id 2 {here}\n"
            f"nexthop add id 3 group 1/2\nroute add {FAR[version]} nhid 3")
    defer(r.ns.ip, "nexthop flush")
    for change, undo in ((f"nexthop replace id 2 {elsewhere}", f"nexthop replace id 2 {here}"),
                         ("nexthop del id 2", "")):
        change_after_an_answer(r, frame, change)
        eq([reply.tag for reply in in_the_stack(r, frame, ANSWERED)], [VLAN_10.tag])
        r.ns.ip(undo)


@case
def an_address_that_is_local_for_one_dscp_need_not_be_for_another():
    r = router()
    route = "blackhole 192.0.2.2 tos 0x10 table local"
    r.ns.ip(f"route add {route}")
    defer(r.ns.ip, f"route del {route}")
    ends = "192.0.2.1", "192.0.2.2"
    replies, counted, _ = r.judge(*(
        UNTAGGED.frame(packets.ip(*ends, packets.request(*ends, D0), tos=tos))
        for tos in (0, 0x10)))
    eq((len(replies), counted), (1, ANSWERED))


@case
def a_flow_that_was_answered_follows_its_address_into_another_domain():
    r = router(OPEN + "link secret domain other")
    frame = UNTAGGED.probe(4, packets.by_index(1), destination="198.51.100.9")
    eq(packets.reply_in(at_xdp(r, frame, ANSWERED)[0].packet).code, OK)
    r.ns.ip("link set d1 name secret")
    defer(r.ns.ip, "link set secret name d1")
    eq(packets.reply_in(in_the_stack(r, frame, ANSWERED)[0].packet).code, NO_INTERFACE)


@cases(4, 6)
def any_next_hop_on_the_link_will_do(version):
    r = router()
    source = FAR[version]
    hops = [next_hop(link, version) for link in (VLAN_10, UNTAGGED)]
    for route in (f"route add {source} nexthop {hops[0]} nexthop {hops[1]}",
                  f"nexthop add id 1 {hops[0]}\nnexthop add id 2 {hops[1]}\n"
                  f"nexthop add id 3 group 1/2\nroute add {source} nhid 3"):
        r.ns.ip(route)
        for link in VLAN_10, UNTAGGED:
            eq(len(at_xdp(r, link.probe(version, D0, source=source), ANSWERED)), 1)
        eq(len(in_the_stack(r, VLAN_20.probe(version, D0, source=source), ANSWERED)), 1)
        r.ns.ip(f"route del {source}")
    r.ns.ip("nexthop del id 1\nnexthop del id 2")


@case
def a_tag_that_the_peer_hides_is_not_guessed_at():
    r = router(OPEN + "link eth0.10 accept off")
    r.client.ip("link add eth0.10 link eth0 up type vlan id 10")
    defer(r.client.ip, "link del eth0.10")
    r.client.run("ethtool -K eth0 txvlan on")
    defer(r.client.run, f"ethtool -K eth0 {programs.SHOW_TAGS}")
    tagged = r.client.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tagged.bind(("eth0.10", 0))
    before = r.counters()
    tagged.send(UNTAGGED.probe(4, D0))
    # It would be answered if it were taken for untagged, as this next one is.
    eq(len(r.exchange(UNTAGGED.probe(4, D0))), 1)
    eq(r.counters() - before, {("probe", "not-accepted"): 1, **ANSWERED})


@case
def a_frame_in_several_buffers_goes_to_the_stack():
    r = router()
    for side in r.client, r.ns:
        side.ip("link set eth0 mtu 9000")
        defer(side.ip, "link set eth0 mtu 1500")
    body = D0 + bytes(8000)
    reply, = in_the_stack(r, UNTAGGED.probe(4, body), ANSWERED)
    eq(reply.packet, reply_to(UNTAGGED, 4, body, OK, UP))
    request = osi.clnp(FAR_NET, NET, bytes(2000))
    at_xdp(r, UNTAGGED.frame(request), CLNP_ANSWERED)
    eq(osi.Frame(r.tap.frames[0]).pdu.data, request)


@case
def requests_pass_no_firewall_and_other_traffic_arrives():
    r = router()
    r.ns.run("nft -f -", input="""table inet wall { chain input {
        type filter hook input priority 0; policy drop; ip protocol udp accept; }; }""")
    defer(r.ns.run, "nft delete table inet wall")
    eq(len(at_xdp(r, UNTAGGED.probe(4, D0), ANSWERED)), 1)
    listener = r.ns.socket(socket.AF_INET, socket.SOCK_DGRAM)
    listener.bind(("", 9))
    datagram = struct.pack("!HHHH", 9, 9, 13, 0) + b"hello"
    r.exchange(UNTAGGED.frame(packets.ip("192.0.2.1", "192.0.2.2", datagram, 17)))
    eq(listener.recv(100), b"hello")


main()
