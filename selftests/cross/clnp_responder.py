# SPDX-License-Identifier: GPL-2.0
"""The CLNP layer, as the host's PDUs find it. Frame.pdu checks each length and checksum."""

import random

from clnp import packets
from clnp.packets import (ALL_ES, ALL_IS, DT, ER, ERP, ERQ, PADDING, REASON, clnp, esh, ish, join,
                          nsap, option, parse, record_route, unsummed)
from cross.machine import NET, OPEN, PEER, machine
from cross.wire import HOST_MAC, is_group_hello
from lib import case, cases, defer, eq

FAR, FAR_MAC = "49.0003.1112.1314.1516.00", "02:00:5e:00:53:03"
ROUTER = OPEN + f"""clnp forwarding on
                    clnp neighbor {PEER} lladdr {HOST_MAC} dev eth0
                    clnp route 49.0003 via {FAR_MAC} dev eth0"""
HOLDING = 190


def data(size):
    """The first octet is 0, since one of 0x81 could be taken for a reply's header."""
    return (b"\0" + random.Random(size).randbytes(size))[:size]


def echoes(wire, requests):
    replies = [frame.pdu for frame in wire.clnp(*requests)]
    eq([reply.data for reply in replies], requests)
    assert all(all(reply.raw[7:9]) for reply in replies), "a reply has no checksum"
    return replies


@cases(erq=(ERQ, ERP, 0, 0), selector=(DT, DT, 31, 30))
def clnp_echo(mechanism):
    kind, reply_kind, ours, theirs = mechanism
    request = clnp(nsap(PEER, ours), nsap(NET, theirs), kind=kind, unit=0x1234)
    for reply in echoes(machine().wire, [request, unsummed(request)]):
        eq((reply.kind, reply.source, reply.destination, reply.lifetime, reply.offset, reply.total),
           (reply_kind, nsap(NET, theirs), nsap(PEER, ours), 64, 0, len(reply.raw)))


@case
def clnp_headers_and_data_of_odd_and_even_lengths():
    echoes(machine().wire,
           [clnp(b"\x49" + bytes(range(200, 201 + size % 19)), NET, data(size % 7),
                 options=option(PADDING, b"\xff" + data(size))) for size in range(200)]
           + [clnp(PEER, NET, data(size)) for size in (*range(40), 255, 256, 1422, 1423)])


@case
def clnp_with_a_swapped_checksum_gets_a_report():
    good = clnp(PEER, NET, data(20))
    bad = good[:7] + good[8:6:-1] + good[9:]
    report, = (frame.pdu for frame in machine().wire.clnp(bad))
    eq((report.kind, report.options[REASON][0], report.data), (ER, 0x02, bad[:bad[1] + 8]))


@cases(1459, 9001, 65535 - 2 * 37)
def clnp_reassembles_and_segments(size):
    request = clnp(PEER, NET, data(size), unit=0x1234)
    pieces = parse(request).pieces(1448)
    random.Random(size).shuffle(pieces)
    segments = [frame.pdu for frame in machine().wire.clnp(*pieces)]
    eq(join(segments), request)
    assert max(len(segment.raw) for segment in segments) <= 1497


@case
def clnp_in_jumbo_frames():
    guest = machine()
    guest.ip("link set eth0 mtu 9000")
    defer(guest.ip, "link set eth0 mtu 1500")
    echoes(guest.wire, [clnp(PEER, NET, data(size)) for size in (1423, 1461, 8923)])


@case
def clnp_is_forwarded_with_a_new_checksum():
    def pdus(hops, *routers):
        return [clnp(PEER, FAR, data(9), DT, lifetime=lifetime - hops, unit=0x1234, options=options)
                for lifetime in range(2, 256, 3) for options in (b"", record_route(23, *routers))]

    eq([(frame.to, frame.payload) for frame in machine(ROUTER).wire.clnp(*pdus(0))],
       [(FAR_MAC, pdu) for pdu in pdus(1, NET)])


@cases(host=(OPEN, ALL_IS, esh(NET, holding=HOLDING)), router=(ROUTER, ALL_ES, ish(NET, HOLDING)))
def esis_hello_is_sent(example):
    policy, group, hello = example
    # The goodbyes that come first have a holding time of 0.
    frame = packets.Frame(machine(policy).wire.receive(
        lambda raw: is_group_hello(raw) and any(raw[22:24])))
    eq((frame.to, frame.payload), (group, hello))


@cases(host=(OPEN, ish(FAR, 0x7001), ALL_ES, esh(NET, holding=HOLDING), "intermediate-system"),
       router=(ROUTER, esh(FAR, holding=0x7001), ALL_IS, ish(NET, HOLDING), "end-system"))
def esis_hello_is_learned_and_greeted(example):
    policy, hello, group, greeting, role = example
    guest = machine(policy)
    eq([(frame.to, frame.payload) for frame in guest.wire.clnp(hello, to=group)],
       [(HOST_MAC, greeting)])
    learned, = (n for n in guest.ctl("clnp show")["neighbors"] if n["role"] != "static")
    # With its bytes swapped, the holding time would be 368.
    assert 0x6000 < learned.pop("holding_time") <= 0x7001
    eq(learned, {"net": FAR, "lladdr": HOST_MAC, "dev": "eth0", "role": role})


@case
def esis_redirect_is_sent():
    wire = machine(ROUTER + f"\nclnp neighbor {FAR} lladdr {FAR_MAC} dev eth0").wire
    eq([(frame.to, frame.payload) for frame in wire.clnp(clnp(PEER, FAR))],
       [(FAR_MAC, clnp(PEER, FAR, lifetime=63)),
        (HOST_MAC, packets.redirect(FAR, FAR_MAC, holding=120))])
