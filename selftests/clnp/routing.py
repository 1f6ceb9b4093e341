# SPDX-License-Identifier: GPL-2.0
"""Forwarding, security domains, and PROBE by NSAP. See bed.py."""

import errno
import socket
import time

from clnp import packets
from clnp.bed import A, A_MAC, B, B_MAC, FAR, HOST, NET, OTHER_MAC, ROUTER, bed, grown
from clnp.packets import (DT, ERP, RECORD, SOURCE_ROUTE, SP, altered, clnp, counted,
                          join, nsap, parse, record_route, source_route, unsummed)
from lib import case, cases, contains, defer, eq, genl, main, modprobe, raises, wait_for
from probe import packets as probe

RED = "49.0002.0000.0000.0001.00"


@case
def only_the_lifetime_and_checksum_change():
    b = bed(ROUTER)
    pdus = [clnp(A, nsap(B, 9), b"x", DT, lifetime=lifetime) for lifetime in range(2, 256, 2)]
    eq([frame.payload for frame in b.relay(*pdus)], [altered(p, 3, p[3] - 1) for p in pdus])
    frame, = b.relay(unsummed(clnp(A, B)))
    eq((frame.to, frame.payload), (B_MAC, unsummed(clnp(A, B, lifetime=63))))


@case
def a_tap_sees_a_relayed_pdu_unchanged():
    b = bed(ROUTER)
    tap = b.ns.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tap.bind(("eth0", 3))
    pdu = clnp(A, B, options=record_route(11))
    eq(len(b.relay(pdu)), 1)
    while (seen := tap.recv(2000))[6:12] != packets.mac(A_MAC):
        pass
    eq(seen, packets.frame(b.a.far_mac, A_MAC, pdu))


@case
def paged_frames_are_relayed_and_reassembled():
    """A packet socket keeps all but the Ethernet header of so long a frame in pages."""
    b = bed(ROUTER)
    b.ns.ip("link set eth0 mtu 9000")
    defer(b.ns.ip, "link set eth0 mtu 1500")
    data = bytes(range(251)) * 48
    relayed = b.relay(*parse(clnp(A, B, data)).pieces(6400))
    eq(join([frame.pdu for frame in relayed]), data)
    request = parse(clnp(A, NET, data))
    reply = b.exchange(request.piece(4000, 12048), request.piece(0, 8000))
    eq(join([frame.pdu for frame in reply]), request.raw)


@case
def the_policy_does_not_filter_transit():
    eq(len(bed(ROUTER).relay(clnp("47.0005.00", B))), 1)


@case
def segments_are_split_again():
    b = bed(ROUTER)
    b.ns.ip("link set eth1 mtu 515")
    defer(b.ns.ip, "link set eth1 mtu 1500")
    whole = parse(clnp(A, B, bytes(range(250)) * 11, options=record_route(11)))
    segments = [frame.pdu for frame in b.relay(*whole.pieces(1440))]
    eq(join(segments), whole.data)
    eq([len(segment.data) for segment in segments], [456, 456, 456, 72, 456, 456, 398])
    eq((segments[0].options[RECORD], segments[0].lifetime), (b"\0\x0e" + counted(NET), 63))


@cases(first=(record_route(22), record_route(22, NET)),
       appended=(record_route(22, FAR, complete=True), record_route(22, FAR, NET, complete=True)),
       no_room=(record_route(21, FAR), record_route(21, FAR).replace(b"\0\x0e", b"\0\xff")),
       stopped=(b"\xcb\x16\0\xff" + bytes(20),) * 2)
def record_route_option(options):
    frame, = bed(ROUTER).relay(clnp(A, B, options=options[0]))
    eq(frame.payload, clnp(A, B, options=options[1], lifetime=63))


@cases(partial=(False, [NET, B], 1), partial_passing_through=(False, [B], 0),
       complete=(True, [NET, B], 1), listed_twice=(True, [NET, NET, B], 2),
       there_and_back=(True, [NET, B, NET, NET], 1))
def source_route_option(example):
    complete, routers, visited = example
    frame, = bed(ROUTER).relay(clnp(A, FAR, options=source_route(*routers, complete=complete)))
    eq((frame.to, frame.pdu.options[SOURCE_ROUTE]),
       (B_MAC, source_route(*routers, complete=complete, visited=visited)[2:]))


@cases(no_route="", discard="clnp route 49.0009 discard",
       silent_next_hop="clnp route 49.0009 via 49.0002.0000.0000.00cc.00 dev eth1")
def a_router_with_no_way_back_answers_through_the_sender(line):
    frames = bed(ROUTER + line).exchange(clnp(FAR, NET), clnp(FAR, B, lifetime=1), source=OTHER_MAC)
    eq([(frame.to, frame.pdu.kind, frame.pdu.destination) for frame in frames],
       [(OTHER_MAC, ERP, nsap(FAR)), (OTHER_MAC, packets.ER, nsap(FAR))])


@cases(host=HOST, router=HOST + "clnp forwarding on\n",
       static=HOST + f"""clnp neighbor {FAR} lladdr {A_MAC} dev eth0
                         clnp neighbor {FAR} lladdr {B_MAC} dev eth1""")
def a_neighbor_on_two_links_is_answered_where_it_spoke(policy):
    b = bed(policy, fresh=True)
    for peer in b.a, b.b, b.a:
        peer.send(packets.ish(FAR))
    b.b.send(clnp(FAR, NET, b"by b"))
    eq(b.ask(clnp(FAR, NET, b"by a")).data[-4:], b"by a")
    eq([frame.pdu.data[-4:] for frame in b.b.drain()], [b"by b"])


@case
def a_neighbor_on_two_links_is_sent_to_where_it_was_heard_last():
    b = bed(fresh=True)
    for peer, link in (b.a, "eth0"), (b.b, "eth1"), (b.a, "eth0"):
        time.sleep(0.03)  # more than a tick of the kernel's clock
        peer.send(packets.esh(FAR))
        eq(b.first_hop(), [(link, peer.mac)])


@case
def a_discard_route_ends_the_loop_for_a_dead_system():
    b = bed(ROUTER + f"""clnp route default via {OTHER_MAC} dev eth1
                         clnp route 49.0002 discard
                         clnp route 49.0002.0007 via {B_MAC} dev eth1""", fresh=True)
    dead = "49.0002.0000.0000.dead.00"
    eq([b.next_hop(to) for to in (dead, B, "49.0002.0007.0000.0001.00", FAR)],
       [0x80, B_MAC, B_MAC, OTHER_MAC])
    with raises(genl.Error, errno.EACCES):
        b.family.do("send", destination=nsap(dead))
    contains(b.ns.run(f"ping8473 -c1 {dead}", 2).stderr, "a discard route covers")
    contains(b.ns.run("xechoctl clnp show").stdout, "\n  49.0002 discard\n")


@case
def a_discard_route_holds_in_one_domain_and_yields_to_a_way_out():
    policy = ROUTER + f"link lo domain red\nclnp route default via {OTHER_MAC} dev eth1\n"
    eq([bed(policy + f"clnp route 49.0009 {rest}", fresh=True).next_hop(FAR) for rest in (
        "discard dev lo", "discard dev absent", "discard dev eth0",
        f"discard dev eth0\nclnp route 49.0009 via {B_MAC} dev eth1",
        f"discard\nclnp route 49.0009 via {B_MAC} dev eth1")],
       [OTHER_MAC, OTHER_MAC, 0x80, B_MAC, B_MAC])


@case
def a_route_can_name_a_selector():
    system = "49.0009.0000.0000.0099"
    b = bed(ROUTER + "".join(f"clnp route {system}.{end} via 02:00:00:00:01:0{n} dev eth1\n"
                             for n, end in enumerate(("00", "1d", "2"))), fresh=True)
    eq([b.next_hop(nsap(FAR, selector))[-1] for selector in (0, 0x1D, 0x1E, 0x2F)], list("0102"))


@cases(*range(1, 9))
def no_segment_has_under_eight_octets(excess):
    """A PDU of 512 octets has room for 475 octets of data, of which 472 are whole units."""
    b = bed(ROUTER + "link eth1 clnp-mtu 512")
    data = bytes(range(236)) * 4 + bytes(excess)
    segments = [frame.pdu for frame in b.relay(clnp(A, B, data))]
    eq(join(segments), data)
    eq([len(segment.data) for segment in segments],
       [472, 472 + excess] if excess <= 3 else [472, 472, 8] if excess == 8
       else [472, 464, 8 + excess])


@case
def a_reply_follows_the_routes():
    frame, = bed(ROUTER).relay(clnp(B, NET))
    eq((frame.to, frame.pdu.kind), (B_MAC, ERP))


@case
def the_longest_prefix_wins():
    hops = {"default": 1, "47": 2, "47.0005": 3, "47.0005.8": 4, "47.0005.80ff.00": 5}
    b = bed(ROUTER + "".join(f"clnp route {prefix} via 02:00:00:00:01:0{n} dev eth1\n"
                             for prefix, n in hops.items()))
    eq([b.next_hop(to)[-1] for to in ("39.01", "47.0004.00", "47.0005.7f.00", "47.0005.8f.00",
                                      "47.0005.80ff.00", "47.0005.80ff.1e")], list("123455"))


@case
def routes_follow_their_links_and_next_hops():
    via = "49.0002.0000.0000.00cc.00"
    b = bed(ROUTER + f"""clnp route 49.0009 via {via} dev eth1
                         clnp route 49.0009 via {OTHER_MAC} dev absent
                         clnp route default via {B_MAC} dev eth1""", fresh=True)
    eq(b.next_hop(FAR), 0x80, "before the next hop has said hello")
    b.a.send(packets.ish(via))
    eq(b.next_hop(FAR), 0x80, "when it is on another link")
    b.b.send(packets.ish(via), source=OTHER_MAC)
    eq(b.next_hop(FAR), OTHER_MAC)
    b.apply(ROUTER + f"clnp route 49.0009 via {B} dev eth1")
    eq(b.next_hop(FAR), B_MAC, "under a new policy")
    b.ns.ip("link set eth1 down\nlink set eth1 name eth7 up")
    eq(b.next_hop(FAR), 0x80, "after a rename")
    b.ns.ip("link set eth7 down\nlink set eth7 name eth1 up")
    wait_for(lambda: b.ns.operational("eth1") and b.peers.operational("pb"))
    eq(b.next_hop(FAR), B_MAC)


@cases("label", "vrf")
def nothing_crosses_domains(by):
    policy = ROUTER + f"clnp net {RED} dev eth1\nclnp route default via {B_MAC} dev eth1\n"
    b = bed(policy + ("link eth1 domain red" if by == "label" else ""), fresh=True)
    if by == "vrf":
        modprobe("vrf")
        defer(wait_for, lambda: b.ns.operational("eth1") and b.peers.operational("pb"))
        defer(b.ns.ip, "link del red")
        b.ns.ip("link add red up type vrf table 10\nlink set eth1 master red")
        wait_for(lambda: b.ns.operational("eth1") and b.peers.operational("pb"))
    b.b.send(packets.esh(FAR))
    before = b.verdicts()
    eq([b.next_hop(to) for to in (RED, B, FAR, "39.00")], [0x80] * 4)
    eq(grown(before, b.verdicts()), {"other-domain": 1, "answered": 4})

    # The other way: its own NET answers, and the default domain's is just an address.
    halves = parse(clnp(B, RED, bytes(16))).pieces(8)
    b.b.send(clnp(B, NET, flags=SP), *halves)
    eq(b.settle(), [])
    eq([(frame.pdu.source, frame.pdu.kind) for frame in b.b.drain()],
       [(nsap(B), packets.ERQ), (nsap(RED), ERP)])

    with raises(genl.Error, errno.ENETUNREACH):
        b.family.do("send", destination=nsap(B))
    with raises(genl.Error, errno.EADDRNOTAVAIL):
        b.family.do("send", destination=nsap(B), source=nsap(NET), ifindex=b.ns.ifindex("eth1"))
    b.family.do("send", destination=nsap(B), source=nsap(RED))
    b.family.do("send", destination=nsap(B), ifindex=b.ns.ifindex("red" if by == "vrf" else "eth1"))
    eq([b.b.receive().pdu.source for _ in "12"], [nsap(RED)] * 2)


@case
def one_net_in_two_domains_shares_no_segments_or_answers():
    b = bed(HOST + f"link eth1 domain red\nclnp net {NET} dev eth1", fresh=True)
    first, second = parse(clnp(A, NET, bytes(16))).pieces(8)
    b.b.send(first)
    eq((b.exchange(second), b.b.drain()), ([], []))
    b.family.do("send", destination=nsap(A), cookie=5)
    reply = clnp(A, NET, b.a.receive().payload, ERP)
    b.b.send(reply)
    b.exchange(reply)
    eq(b.family.event()[1]["ifindex"], b.ns.ifindex("eth0"))
    eq(b.status()["answers-unclaimed"], 1)


@case
def a_link_without_a_net_goes_by_another_links():
    b = bed(ROUTER.replace(f"net {NET}", f"net {NET} dev eth1"))
    eq(b.ask(clnp(A, FAR)).source, nsap(NET))


@case
def a_router_without_a_net_cannot_keep_a_complete_record():
    b = bed(ROUTER.replace(f"clnp net {NET}", ""), fresh=True)
    partial = record_route(11)
    b.a.send(clnp(A, B, options=record_route(11, complete=True)), clnp(A, B, options=partial))
    eq(b.b.receive().payload, clnp(A, B, options=partial, lifetime=63))
    eq((b.status()["discarded"], b.a.drain()), (1, []))


@case
def probe_finds_the_link_of_a_net():
    modprobe("xecho_icmp")
    hidden = "49.0003.0000.0000.0001.00"
    b = bed(HOST + f"""probe on
        allow address from any
        link lo domain red
        clnp net {RED} dev eth1
        clnp net {hidden} dev lo""")
    b.ns.ip(f"address add 192.0.2.2/24 dev eth0\nneigh add 192.0.2.1 lladdr {A_MAC} dev eth0")
    sock = b.peers.socket(socket.AF_PACKET, socket.SOCK_RAW)
    sock.bind(("pa", 0x0800))

    def ask(address):
        message = probe.request("192.0.2.1", "192.0.2.2", probe.by_afi(3, address))
        sock.send(probe.frame(b.a.far_mac, A_MAC, probe.ip("192.0.2.1", "192.0.2.2", message)))
        return probe.reply_in(sock.recv(2000)[14:]).result

    eq([ask(nsap(RED)), ask(nsap(RED, 30)), ask(nsap(NET)), ask(nsap(hidden)), ask(nsap(FAR))],
       [(0, 4), (0, 4), (2, 0), (2, 0), (2, 0)])


main()
