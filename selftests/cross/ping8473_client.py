# SPDX-License-Identifier: GPL-2.0
"""ping8473 in the guest, answered by the host."""

import time

from clnp import packets
from clnp.packets import (DT, ERP, ERQ, MS, PRIORITY, QOS, RECORD, SP, clnp, join, nsap, parse,
                          record_route)
from cross.machine import NET, PEER, machine
from cross.wire import GUEST_MAC, HOST_MAC, is_osi
from lib import case, cases, eq
from lib.clientcheck import json_events, select

ROUTER = "49.0001.1112.1314.1516.00"


class Run:
    """One run of ping8473, through a router that the guest knows by its hello alone."""

    def __init__(self, arguments):
        self.guest = machine()
        self.guest.wire.clnp(packets.ish(ROUTER, 3600), to=packets.ALL_ES)
        self.guest.start(f"ping8473 -j -n -W 120 -i 0.001 {arguments} {PEER}")

    def request(self):
        frame = packets.Frame(self.guest.wire.receive(lambda f: is_osi(f) and f[17] == 0x81))
        eq(frame.to, HOST_MAC)
        assert all(frame.pdu.raw[7:9]), "the request has no checksum"
        return frame.pdu

    def send(self, *pdus):
        self.guest.wire.send(*(packets.frame(GUEST_MAC, HOST_MAC, pdu) for pdu in pdus))

    def events(self, status, kind="reply"):
        return select(json_events(self.guest.finish(status), status), kind)


@cases(erq=("", ERQ, ERP, 0, 0), selector=("--selector", DT, DT, 31, 30),
       unsegmented=("--no-segmentation", ERQ, ERP, 0, 0))
def ping8473_is_answered(mechanism):
    flag, kind, reply_kind, ours, theirs = mechanism
    began = time.monotonic()
    run = Run(f"-c 2 -s 301 -p abcdef -t 9 -Q 16 --priority 3 {flag}")
    for _ in range(2):
        request = run.request()
        eq((request.kind, request.lifetime, request.source, request.destination, request.data),
           (kind, 9, nsap(NET, ours), nsap(PEER, theirs), (b"\xab\xcd\xef" * 101)[:301]))
        eq((request.options[QOS], request.options[PRIORITY]), (b"\xd0", b"\3"))
        eq((bool(request.flags & SP), request.total),
           (flag != "--no-segmentation", len(request.raw)))
        arrived = packets.altered(request.raw, 3, 7)
        reply = clnp(request.destination, request.source, arrived, reply_kind, lifetime=61)
        run.send(reply)
    replies = run.events(0)
    eq([(e["seq"], e["bytes"], e["detail"]["hops"], e["detail"]["lifetime"]) for e in replies],
       [(seq, len(reply), 2, 61) for seq in (1, 2)])
    # The time comes as a 64-bit netlink attribute. Read rightly, it lies within the run.
    assert all(0 < e["rtt_ms"] < 1000 * (time.monotonic() - began) for e in replies), replies


@cases(1461, 40001)
def ping8473_segments_and_reassembles(size):
    run = Run(f"-c 1 -s {size} -p 0102030405")
    segments = [run.request()]
    while segments[-1].flags & MS:
        segments.append(run.request())
    first = segments[0]
    eq(join(segments), (b"\1\2\3\4\5" * size)[:size])
    whole = clnp(NET, PEER, join(segments), flags=first.flags & ~MS, lifetime=first.lifetime,
                 unit=first.unit)
    reply = clnp(PEER, NET, whole, ERP, unit=0x1234)
    run.send(*reversed(parse(reply).pieces(1400)))
    eq([(e["result"], e["bytes"]) for e in run.events(0)], [("up", len(reply))])


@case
def ping8473_reads_a_recorded_route():
    run = Run("-c 1 -R")
    request = run.request()
    room = len(request.options[RECORD]) - 2
    arrived = packets.summed(request.raw.replace(record_route(room), record_route(room, ROUTER)))
    run.send(clnp(PEER, NET, arrived, ERP, options=record_route(30, PEER, ROUTER)))
    detail, = (e["detail"] for e in run.events(0))
    eq((detail["route_out"]["routers"], detail["route_back"]["routers"]),
       ([ROUTER], [PEER, ROUTER]))


@case
def ping8473_reads_an_error_report():
    run = Run("-c 1")
    run.send(packets.report(ROUTER, run.request().raw, 0xA0))
    eq([(e["detail"]["nsap"], e["detail"]["reason"]) for e in run.events(4, "error")],
       [(ROUTER, 0xA0)])
