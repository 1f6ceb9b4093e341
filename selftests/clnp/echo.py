# SPDX-License-Identifier: GPL-2.0
"""The responder: both echo mechanisms, framing, reassembly and policy. See bed.py."""

import random
import socket
import struct

from clnp import packets
from clnp.bed import (A, A_MAC, B, HOST, MAC0, MAC1, NET, OTHER_MAC, Peer, bed, connect, grown)
from clnp.packets import (DT, ER, ERP, MS, PADDING, PRIORITY, QOS, REASON, RECORD, REPORT,
                          SECURITY, SP, altered, clnp, join, nsap, option, parse, record_route,
                          source_route, unsummed)
from lib import case, cases, defer, eq, main, modprobe, wait_for


def data(size):
    return b"\0" + random.Random(size).randbytes(size - 1)


@case
def the_test_encoder_gives_a_request_that_dissectors_accept():
    eq(clnp("49.0001.1921.6800.1001.00", "49.0001.1921.6800.1002.00", b"hello!!!").hex(),
       "81250140be002d73790a490001192168001002000a4900011921680010010000010000002d68656c6c6f212121")


@case
def request_like_a_cisco_routers():
    b = bed(fresh=True)
    b.exchange(packets.ish(A), to=packets.ALL_ES)
    request = clnp(A, NET, b"\xab\xcd" * 30, options=b"\xc3\x01\xc0", unit=0x1234)
    eq((len(request), request[4]), (100, 0xBE))
    frame, = b.exchange(request)
    reply = frame.pdu
    eq((frame.to, frame.raw[6:12].hex(":")), (A_MAC, MAC0))
    eq((reply.raw[4], reply.lifetime, reply.source, reply.destination),
       (0xBF, 64, nsap(NET), nsap(A)))
    eq((reply.data, reply.options, reply.offset, reply.total), (request, {QOS: b"\xc0"}, 0, 140))
    assert all(reply.raw[7:9]), "the reply has no checksum"


@cases(0, 1, 30, 255)
def erq_with_any_selector(selector):
    request = clnp(nsap(A, 7), nsap(NET, selector))
    reply = bed().ask(request)
    eq((reply.kind, reply.source, reply.destination, reply.data),
       (ERP, nsap(NET, selector), nsap(A, 7), request))


@case
def data_to_the_request_selector():
    request = clnp(nsap(A, 31), nsap(NET, 30), kind=DT)
    reply = bed().ask(request)
    eq((reply.kind, reply.source, reply.destination, reply.data),
       (DT, nsap(NET, 30), nsap(A, 31), request))


@case
def a_reply_to_the_request_selector_is_not_answered():
    b = bed()
    reply = b.ask(clnp(nsap(A, 30), nsap(NET, 30), kind=DT))
    eq(b.exchange(clnp(nsap(A, 30), nsap(NET, 30), reply.raw, DT)), [])


@case
def replies_are_not_answered():
    request = clnp(NET, A)
    eq(bed().exchange(clnp(A, NET, request, ERP), clnp(nsap(A, 30), nsap(NET, 31), request, DT)),
       [])


@case
def frame_padding_is_not_echoed():
    b = bed()
    request = clnp("49.00", NET, b"", flags=0)
    eq(b.ask(request).data, request)
    # Nor what follows the PDU within the frame's own length.
    eq(b.ask(request + b"more").data, request)


@case
def flags_and_checksum_of_the_reply():
    request = unsummed(clnp(A, NET, flags=0))
    reply = bed().ask(request)
    eq((reply.flags, reply.data, all(reply.raw[7:9])), (SP, request, True))


@case
def each_length_of_address_and_header():
    b = bed()
    requests = [clnp(b"\x49" + bytes(range(size % 20)), NET, options=option(PADDING, data(size)))
                for size in range(1, 200, 3)]
    eq([frame.pdu.data for frame in b.exchange(*requests)], requests)


@case
def longest_header_leaves_no_room_for_segmentation():
    request = clnp(A, NET, flags=0, options=option(PADDING, bytes(221)))
    reply = bed().ask(request)
    eq((request[1], reply.raw[1], reply.flags, reply.data), (254, 254, 0, request))


@case
def options_are_copied_but_for_the_routes():
    kept = {PADDING: b"pad", SECURITY: b"\xc0\x05", PRIORITY: b"\x0e", QOS: b"\x40own"}
    options = [option(*item) for item in kept.items()]
    options[1:1] = [source_route(B, complete=True, visited=1), record_route(30, B, complete=True)]
    request = clnp(A, NET, options=b"".join(options), lifetime=9)
    reply = bed().ask(request)
    eq((reply.options, reply.data, reply.lifetime),
       (kept | {RECORD: b"\x01\x03" + bytes(30)}, request, 64))


@cases(model=(7, 7), lifetime_0=(0, 64))
def reply_header_in_the_data(lifetimes):
    model = clnp(NET, A, b"", ERP, flags=0, lifetime=lifetimes[0])
    request = clnp(A, NET, model[:5] + bytes(4) + model[9:])
    reply = bed().ask(request)
    eq((reply.lifetime, reply.data), (lifetimes[1], request))


@case
def is_is_and_other_saps_are_left_alone():
    b = bed()
    before = b.status()
    request = clnp(A, NET)
    for llc, pdu in ((packets.LLC, b"\x83" + request[1:]), (packets.LLC, b"\0" + request),
                     (b"\x42\x42\x03", request), (b"\xfe\xff\x03", request),
                     (b"\xfe\xfe\xe3", request)):
        b.a.socket.send(packets.frame(MAC0, A_MAC, pdu, llc))
    eq(b.exchange(request, to=OTHER_MAC), [])
    eq(grown(before, b.status()), {"received": 1, "sent": 1}, "only the sentinel counts")


@case
def a_tap_sees_the_request_unchanged():
    b = bed()
    tap = b.ns.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tap.bind(("eth0", 3))
    request = clnp(A, NET)
    eq(b.ask(request).data, request)
    while (seen := tap.recv(2000))[6:12] != packets.mac(A_MAC):
        pass
    eq(seen, packets.frame(MAC0, A_MAC, request))


@case
def a_full_frame_gets_a_segmented_reply():
    request = clnp(A, NET, data(1458), flags=0, options=record_route(4))
    segments = [frame.pdu for frame in bed().exchange(request)]
    eq((len(segments), join(segments)), (2, request))
    assert max(len(segment.raw) for segment in segments) <= 1497


ORDERS = {
    "in_order": lambda pdu: pdu.pieces(1456),
    "backwards": lambda pdu: pdu.pieces(1456)[::-1],
    "repeated": lambda pdu: [p for p in pdu.pieces(1000)[1:] for _ in "12"] + [pdu.piece(0, 1000)],
    "overlapping": lambda pdu: [pdu.piece(at, at + 1200) for at in
                                (4000, 3200, 8, 2000, 7800, 1000, 5000, 6104, 7000, 8800, 0)],
}


@cases(*ORDERS)
def reassembly(order):
    b = bed()
    request = clnp(A, NET, data(9001), options=option(PRIORITY, b"\1"), unit=7)
    eq(join([frame.pdu for frame in b.exchange(*ORDERS[order](parse(request)))]), request)
    eq(b.status()["reassembly-bytes"], 0)


@case
def reassemblies_are_kept_apart():
    requests = [clnp(A, NET, b"1" * 16), clnp(A, NET, b"2" * 16, unit=2), clnp(B, NET, b"3" * 16),
                clnp(A, nsap(NET, 30), b"4" * 16), clnp(A, nsap(NET, 30), b"5" * 16, DT)]
    halves = [parse(request).piece(at, at + 8) for at in (0, 8) for request in requests]
    eq([frame.pdu.data for frame in bed().exchange(*halves)], requests)


@case
def the_largest_pdu():
    b = bed()
    request = clnp(A, NET, data(65535 - 2 * 37))
    segments = [frame.pdu for frame in b.exchange(*parse(request).pieces(1456))]
    eq((segments[0].total, join(segments)), (65535, request))
    before = b.verdicts()
    eq(b.exchange(*parse(clnp(A, NET, data(65535 - 37))).pieces(1456)), [])
    eq(grown(before, b.verdicts()), {"too-big": 1, "answered": 1})


@case
def jumbo_frames():
    b = bed()
    b.ns.ip("link set eth0 mtu 9000")
    defer(b.ns.ip, "link set eth0 mtu 1500")
    # Frame checks the type or length of each.
    for size in 1461, 8923:
        request = clnp(A, NET, data(size))
        eq(b.ask(request).data, request)
    request = clnp(A, NET)
    b.a.socket.send(packets.mac(MAC0 + A_MAC) + b"\x88\x70" + packets.LLC + request + bytes(9))
    eq([frame.pdu.data for frame in b.settle()], [request])


@case
def nets_and_sources_of_every_length():
    nets = [b"\x47" + bytes(range(1, size - 1)) + b"\0" for size in range(2, 21)]
    sources = [b"\x39" + net[1:-1] + b"\x81" for net in nets]
    b = bed(HOST + "".join(f"clnp net {net.hex()}\nallow clnp from {source.hex()}\n"
                           for net, source in zip(nets, sources)))
    eq([frame.pdu.kind for frame in b.exchange(*map(clnp, sources, nets))], [ERP] * 19)
    eq(b.exchange(*(clnp(source[:-1] + b"\x80", NET) for source in sources)), [])


@case
def selectors_can_be_chosen():
    b = bed(HOST + "clnp selectors 200 201")
    eq(b.ask(clnp(nsap(A, 201), nsap(NET, 200), kind=DT)).kind, DT)
    refusal = b.ask(clnp(nsap(A, 31), nsap(NET, 30), kind=DT))
    eq((refusal.kind, refusal.options[REASON][0]), (ER, 0x81))


@case
def a_refused_source_gets_nothing():
    b = bed(HOST + "link eth1 accept off\nallow clnp from 47 dev eth1")
    stranger = "47.0005.0000.0000.0001.00"
    before = b.verdicts()
    b.b.send(clnp(B, NET), clnp(B, A))
    eq(b.exchange(clnp(stranger, NET), clnp(stranger, B), altered(clnp(stranger, NET), 2, 9),
                  clnp(nsap(stranger, 31), nsap(NET, 30), kind=DT),
                  clnp(stranger, NET, bytes(8), flags=SP | MS | REPORT, whole=16)), [])
    eq(b.exchange(clnp(stranger, NET), to=packets.ALL_ES), [])
    eq((b.b.drain(), b.status()["reassembly-bytes"]), ([], 0))
    eq(grown(before, b.verdicts()), {"not-allowed": 4, "not-accepted": 1, "answered": 2})


@case
def broken_requests_are_counted():
    b = bed()
    before = b.verdicts()
    request = clnp(A, NET, bytes(40), flags=SP)
    eq(b.exchange(request[:-1], request[:3] + b"\1" + request[4:]), [])
    eq(grown(before, b.verdicts()), {"truncated": 1, "bad-checksum": 1, "answered": 1})


@case
def the_rate_limit():
    b = bed(HOST.replace("rate off", "rate 1000 per-source 2"))
    before = b.verdicts()
    replies = len(b.exchange(*[clnp(A, NET)] * 300))
    assert 2 <= replies < 150, replies
    eq(grown(before, b.verdicts()), {"answered": replies + 1, "source-rate": 300 - replies})


@case
def only_links_with_clnp_on():
    b = bed(HOST + "link eth1 clnp off")
    b.b.send(clnp(B, NET))
    eq((b.settle(), b.b.drain(), b.status()["links"]), ([], [], 1))
    eq(b.ns.ip("maddress show dev eth1").count("09:00:2b"), 0)
    eq(b.ns.ip("maddress show dev eth0").count("09:00:2b"), 2)


def tagged(vlan, pdu):
    frame = packets.frame(MAC0, A_MAC, pdu)
    return frame[:12] + struct.pack("!HH", 0x8100, vlan) + frame[12:]


@cases("on", "off")
def vlan_with_reorder_hdr(setting):
    modprobe("8021q")
    b = bed(fresh=True)
    b.ns.ip(f"link add link eth0 name eth0.5 up type vlan id 5 reorder_hdr {setting}")
    defer(b.ns.ip, "link del eth0.5")
    b.peers.ip("link add link pa name pa.5 up type vlan id 5")
    defer(b.peers.ip, "link del pa.5")
    peer = Peer(b.peers, "pa.5", A_MAC, MAC0)
    request = clnp("49.00", NET, b"", flags=0)
    b.a.socket.send(tagged(6, request))
    b.a.socket.send(tagged(5, request))
    eq(peer.receive().pdu.data, request)
    # Peer a sees the tagged reply too; there is no other, from eth0 or for the unknown VLAN.
    eq((len(b.settle()), peer.drain()), (1, []))


@cases(bridge="bridge", bond="bond mode active-backup")
def master_of_a_link(kind):
    modprobe("bridge", "bonding")
    b = bed(fresh=True)
    connect(b.peers, "pc", b.ns, "eth2")
    peer = Peer(b.peers, "pc", OTHER_MAC, MAC1)
    defer(b.ns.ip, "link del eth9\nlink del eth2")
    b.ns.ip(f"""link add eth9 address {MAC1} up type {kind}
                link set eth2 down
                link set eth2 master eth9
                link set eth2 up""")
    while peer.receive(hellos=True).raw[6:12] != packets.mac(MAC1):
        pass
    wait_for(lambda: b.ns.operational("eth9"))
    eq(b.status()["links"], 3, "the master runs CLNP, and its port does not")
    request = clnp(B, NET)
    peer.send(request)
    eq(peer.receive().pdu.data, request)
    eq((b.settle(), peer.drain()), ([], []))
    b.ns.ip("link set eth2 nomaster\nlink set eth2 up")
    eq(b.status()["links"], 4)


main()
