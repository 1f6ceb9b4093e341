# SPDX-License-Identifier: GPL-2.0
"""Error reports: each reason and its pointer, and when none is sent. See bed.py."""

import random
import time

from clnp import packets
from clnp.bed import A, A_MAC, B, B_MAC, FAR, HOST, NET, ROUTER, bed, grown
from clnp.packets import (DT, ER, MS, PADDING, PRIORITY, QOS, REASON, RECORD, REPORT, SECURITY,
                          SOURCE_ROUTE, SP, altered, clnp, counted, nsap, option, parse,
                          record_route, source_route)
from lib import case, cases, defer, eq, main, wait_for

GOOD = clnp(A, NET, bytes(range(24)))
# In a header between two of these NETs, counting from 1.
DESTINATION, OFFSET, TOTAL, OPTIONS = 10, 34, 36, 38


def with_options(*options, to=NET):
    return clnp(A, to, bytes(24), options=b"".join(options))


def segment(data, offset=0, whole=32, **more):
    return clnp(A, NET, data, flags=SP | MS | REPORT, offset=offset, whole=whole, **more)


def check(report, about, reason, pointer, quoted=None):
    eq((report.kind, report.flags, report.source, report.destination), (ER, 0, nsap(NET), nsap(A)))
    eq(tuple(report.options[REASON]), (reason, pointer), "reason and pointer")
    eq(report.data, about[:quoted or about[1] + 8])


@cases(
    more_without_segmentation=(clnp(A, NET, flags=MS | REPORT), 0x01, 5),
    odd_offset=(segment(bytes(8), 4), 0x01, OFFSET),
    odd_segment=(segment(bytes(9)), 0x01, 6),
    empty_segment=(segment(b""), 0x01, 6),
    segment_past_the_total=(segment(bytes(16), 24), 0x01, TOTAL),
    offset_that_would_wrap=(segment(bytes(16), 65528, 65000), 0x01, TOTAL),
    wrong_total=(clnp(A, NET, whole=5), 0x01, TOTAL),
    checksum=(GOOD[:3] + b"\x3f" + GOOD[4:], 0x02, 0),
    half_zero_checksum=(GOOD[:7] + b"\0" + GOOD[8:], 0x02, 0),
    option_past_the_header=(with_options(b"\xcc\x05ab"), 0x04, OPTIONS),
    lone_option_code=(with_options(option(PADDING, b"a"), b"\xcc"), 0x04, OPTIONS + 3),
    priority_15=(with_options(option(PRIORITY, b"\x0f")), 0x04, OPTIONS),
    reserved_qos=(with_options(option(QOS, b"\0")), 0x04, OPTIONS),
    empty_security=(with_options(option(SECURITY, b"")), 0x04, OPTIONS),
    record_pointer=(with_options(option(RECORD, b"\0\x09ab")), 0x04, OPTIONS),
    short_record=(with_options(option(RECORD, b"\0")), 0x04, OPTIONS),
    incomplete=(GOOD[:-1], 0x06, 6),
    duplicate_option=(with_options(*[option(PADDING, b"a")] * 2), 0x07, OPTIONS + 3),
    no_route=(clnp(A, FAR), 0x80, DESTINATION),
    no_route_after_a_source_route=(with_options(source_route(NET), to=FAR), 0x80, DESTINATION),
    unknown_selector=(clnp(A, nsap(NET, 1), kind=DT), 0x81, DESTINATION),
    unfinished_route=(with_options(source_route(B, complete=True)), 0x90, OPTIONS),
    route_entry=(with_options(option(SOURCE_ROUTE, b"\0\3\5ab")), 0x91, OPTIONS),
    route_pointer=(with_options(option(SOURCE_ROUTE, b"\0\4\2ab")), 0x91, OPTIONS),
    route_pointer_0=(with_options(option(SOURCE_ROUTE, b"\0\0")), 0x91, OPTIONS),
    unknown_router=(with_options(source_route(NET, FAR), to=B), 0x92, OPTIONS + 4 + 11),
    not_on_the_route=(with_options(source_route(B, complete=True), to=B), 0x93, OPTIONS),
    to_and_fro=(with_options(source_route(NET, B, NET, B, NET), to=B), 0x93, OPTIONS),
    last_hop_not_adjacent=(with_options(source_route(NET, complete=True), to="49.0001.ffff.00"),
                           0x93, OPTIONS - 4),
    lifetime_1_in_transit=(clnp(A, B, lifetime=1), 0xA0, 4),
    lifetime_0=(clnp(A, NET, lifetime=0), 0xA0, 4),
    unknown_option=(with_options(option(0x77, b"")), 0xB0, OPTIONS),
    reason_outside_a_report=(with_options(option(REASON, b"ab")), 0xB0, OPTIONS),
    unknown_type=(clnp(A, NET, kind=0x1D), 0xB0, 5),
    version=(altered(GOOD, 2, 2), 0xB1, 3),
    reserved_security=(with_options(option(SECURITY, b"\0")), 0xB2, OPTIONS),
    source_route_kind=(with_options(option(SOURCE_ROUTE, b"\2\3")), 0xB3, OPTIONS),
    record_route_kind=(with_options(option(RECORD, b"\2\3")), 0xB4, OPTIONS),
)
def reason(example):
    b = bed(ROUTER)
    check(b.ask(example[0]), *example)
    eq(b.b.drain(), [])


@case
def lengths_that_contradict_the_header():
    b = bed(ROUTER)
    short = altered(GOOD, 5, 0, 36)
    check(b.ask(short), short, 0x04, 6, quoted=37)
    no_part = altered(GOOD, 1, 33)
    check(b.ask(no_part), no_part, 0x04, 2)


@case
def lifetime_1_is_enough_at_the_destination():
    eq(bed(ROUTER).ask(clnp(A, NET, lifetime=1)).kind, packets.ERP)


@case
def segmentation_needed():
    b = bed(ROUTER)
    b.ns.ip("link set eth1 mtu 600")
    defer(b.ns.ip, "link set eth1 mtu 1500")
    eq(len(b.relay(clnp(A, B, bytes(597 - 31), flags=REPORT))), 1)
    pdu = clnp(A, B, bytes(598 - 31), flags=REPORT)
    check(b.ask(pdu), pdu, 0x05, 5)


@case
def congestion():
    b = bed(ROUTER)
    b.ns.run("tc qdisc add dev eth1 root pfifo limit 0")
    defer(b.ns.run, "tc qdisc del dev eth1 root")
    pdu = clnp(A, B, options=record_route(20))
    check(b.ask(pdu), pdu, 0x03, 0)


@case
def reassembly_runs_out_with_the_lifetime():
    b = bed(ROUTER)
    first = segment(b"01234567", lifetime=4, unit=91)
    b.a.send(segment(bytes(8), 16, unit=91), first)
    check(b.a.receive().pdu, first, 0xA1, 0)
    eq(b.status()["reassembly-bytes"], 0)


@cases(other_data=segment(b"x" * 16, unit=92), other_total=segment(bytes(8), whole=40, unit=92),
       other_header=segment(bytes(8), whole=30, unit=92, options=option(PADDING, b"")))
def reassembly_interference(second):
    b = bed(ROUTER)
    check(b.ask(segment(bytes(8), 8, unit=92), second), second, 0xC0, 0)
    eq(b.status()["reassembly-bytes"], 0)


@case
def options_carry_over():
    kept = {SECURITY: b"\x40\1", QOS: b"\xd0", PRIORITY: b"\3"}
    pdu = with_options(*(option(*item) for item in kept.items()), option(PADDING, b"x"),
                       record_route(11), to=FAR)
    eq(bed(ROUTER).ask(pdu).options, kept | {REASON: bytes([0x80, DESTINATION])})


@case
def options_carry_over_from_behind_a_faulty_one():
    kept = {SECURITY: b"\x40\1", QOS: b"\xd0", PRIORITY: b"\3"}
    pdu = with_options(option(0x77, b""), *(option(*item) for item in kept.items()),
                       option(PRIORITY, b"\4"))
    eq(bed(ROUTER).ask(pdu).options, kept | {REASON: bytes([0xB0, OPTIONS])})


@cases(reply=NET, report=FAR)
def an_answer_has_met_no_congestion(to):
    b = bed(ROUTER)
    eq([b.ask(with_options(option(QOS, qos), to=to)).options[QOS] for qos in (b"\xdf", b"\x48")],
       [b"\xd7", b"\x48"])
    frame, = b.relay(with_options(option(QOS, b"\xc8"), to=B))
    eq(frame.pdu.options[QOS], b"\xc8", "in transit")


@case
def a_link_too_small_for_lawful_segments():
    b = bed(ROUTER)
    b.ns.ip("link set eth1 mtu 100")
    defer(b.ns.ip, "link set eth1 mtu 1500")
    # This header leaves room for 10 octets of data.
    padding = option(PADDING, bytes(48))
    eq([len(frame.pdu.data) for frame in b.relay(clnp(A, B, bytes(18), options=padding))], [8, 10])
    pdu = clnp(A, B, bytes(19), options=padding)
    check(b.ask(pdu), pdu, 0x05, 5)


@case
def a_segment_after_the_lifetime_completes_nothing():
    b = bed(ROUTER, fresh=True)
    # The timer looks twice a second from the first PDU on, so it is late for the second.
    b.a.send(segment(bytes(8), unit=93, lifetime=2))
    time.sleep(0.1)
    first, second = parse(clnp(A, NET, bytes(16), unit=94, lifetime=1)).pieces(8)
    b.exchange(first)
    time.sleep(0.6)
    eq([frame.pdu.kind for frame in b.exchange(second) if frame.pdu.kind != ER], [])
    wait_for(lambda: b.status()["reassembly-expired"] == 3, "all three to expire")


@case
def report_takes_a_complete_route_backwards():
    b = bed(ROUTER)
    short = "49.0007.00"
    route = source_route(short, FAR, B, NET, A, complete=True, visited=3)
    frame, = b.relay(clnp(A, FAR, lifetime=1, options=route))
    eq((frame.to, frame.pdu.options[SOURCE_ROUTE]), (B_MAC, b"\1\3" + counted(B, FAR, short)))


@case
def report_is_cut_to_the_link():
    b = bed(ROUTER)
    b.ns.ip("link set eth0 mtu 200\nlink set eth1 mtu 100")
    defer(b.ns.ip, "link set eth0 mtu 1500\nlink set eth1 mtu 1500")
    pdu = with_options(option(PADDING, bytes(130)), to=FAR)
    check(b.ask(pdu), pdu, 0x80, DESTINATION, quoted=197 - 35)
    about = clnp(B, FAR, bytes(99))
    eq([len(frame.payload) for frame in b.relay(*(packets.report(A, about, 0x80, quoted)
                                                  for quoted in (62, 63)))],
       [97], "another system's report is relayed whole or not at all")


@case
def only_when_asked_and_never_about_a_report():
    b = bed(ROUTER)
    report = packets.report(A, clnp(FAR, B), 0x80)
    before = b.status()
    eq(b.exchange(clnp(A, FAR, flags=SP), altered(report, 4, ER | REPORT),
                  clnp(A, NET, GOOD, ER, flags=REPORT), clnp(A, NET, GOOD, ER)), [])
    eq(grown(before, b.status()), {"received": 5, "discarded": 4, "sent": 1})


@cases(packets.ALL_ES, "ff:ff:ff:ff:ff:ff")
def nothing_for_a_pdu_to_a_group(group):
    b = bed(ROUTER)
    eq(b.exchange(clnp(A, FAR), clnp(A, B), altered(GOOD, 2, 2), to=group), [])
    eq(b.b.drain(), [])


@case
def frames_too_broken_for_a_report():
    b = bed(ROUTER)
    broken = [GOOD[:8], GOOD[:30], GOOD[:1] + b"\xff" + bytes(300), altered(GOOD, 1, 20),
              altered(GOOD, 9, 0), altered(GOOD, 9, 21), altered(GOOD, 20, 200)]
    before = b.status()
    b.a.send(GOOD, source="03:00:00:00:00:01")
    frame = packets.frame(b.a.far_mac, A_MAC, GOOD)
    b.a.socket.send(frame[:12] + b"\0\2" + frame[14:])
    eq(b.exchange(*broken), [])
    eq(grown(before, b.status())["malformed"], len(broken) + 2)


@case
def mutated_frames_leave_it_answering():
    b = bed(ROUTER)
    rng = random.Random(8473)
    routes = source_route(NET, B, complete=True) + record_route(25)
    seeds = [GOOD, with_options(routes), with_options(routes, to=B), segment(bytes(16)),
             parse(clnp(A, NET, bytes(32))).piece(16, 32), packets.report(A, clnp(NET, B), 1),
             packets.esh(FAR, B), packets.ish(FAR), packets.redirect(FAR, B_MAC, B)]
    for _ in range(1000):
        pdu = bytearray(packets.unsummed(rng.choice(seeds)))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(pdu))
            pdu[at] = rng.choice([0, 255, pdu[at] + 1 & 255, pdu[at] - 1 & 255, rng.randrange(256)])
        b.a.send(bytes(pdu))
    frames = b.settle() + b.b.drain()
    eq({frame.pdu.kind for frame in frames if frame.payload[0] == 0x81} >= {ER, packets.ERP}, True)


@case
def reports_are_rate_limited():
    b = bed(ROUTER, fresh=True)
    pdu = clnp(A, FAR)
    while not b.status()["rate-limited"]:
        b.a.send(*[pdu] * 100)
    reports, status = len(b.settle()), b.status()
    assert reports >= 90
    eq((status["reports-sent"], status["rate-limited"]), (reports, status["discarded"] - reports))


@case
def a_host_forwards_nothing():
    b = bed(HOST + f"clnp neighbor {B} lladdr {B_MAC} dev eth1", fresh=True)
    pdu = clnp(A, B)
    check(b.ask(pdu), pdu, 0x81, DESTINATION)
    eq(b.b.drain(), [])


main()
