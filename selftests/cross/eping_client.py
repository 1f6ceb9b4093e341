# SPDX-License-Identifier: GPL-2.0
"""eping in the guest, answered by the host."""

import struct
import time

from cross.machine import machine
from cross.wire import GUEST, GUEST_MAC, HOST, HOST_MAC, is_ip
from eping.peer import MODES, Request, ip_packet
from lib import cases, eq
from lib.clientcheck import json_events, select
from probe import packets
from probe.packets import ACTIVE, IPV4, IPV6, by_address, by_afi, by_index, by_name, mac, packed

TARGETS = {
    "name eth1": by_name("eth1"),
    "name ge-0/0/10": by_name("ge-0/0/10"),
    "name " + "x" * 255: by_name("x" * 255),
    "index 16909060": by_index(0x01020304),
    "index 4294967294": by_index(0xfffffffe),
    "address 198.51.100.7": by_address("198.51.100.7"),
    "address 2001:db8:102::304": by_address("2001:db8:102::304"),
    "address 02:11:22:33:44:55": by_afi(16389, mac("02:11:22:33:44:55")),
    "address 02-11-22-33-44-55-66-77": by_afi(16390, mac("02:11:22:33:44:55:66:77")),
    "nsap 49.0001.0203": by_afi(3, bytes.fromhex("4900010203")),
    "neighbor 198.51.100.7": by_address("198.51.100.7"),
    "neighbor 2001:db8:102::304": by_address("2001:db8:102::304"),
}


class Run:
    """One run of eping, on a ping socket or a raw one."""

    def __init__(self, kind, arguments):
        self.guest = machine()
        groups = "0 0" if kind == "ping" else "1 0"
        self.guest.sh(f"echo {groups} >/proc/sys/net/ipv4/ping_group_range")
        # In a user namespace of its own, root may not open a raw socket.
        self.guest.start(f"{'unshare -U' if kind == 'ping' else ''} "
                         f"eping -j -W 120 -i 0.001 {arguments}")

    def request(self):
        def is_request(frame):
            return is_ip(frame) and Request(frame[14:]).icmp[0] in packets.REQUEST.values()

        return Request(self.guest.wire.receive(is_request)[14:]).decode()

    def send(self, source, request, message, damage=0):
        packet = ip_packet(source, request.source, message, damage)
        self.guest.wire.send(packets.frame(GUEST_MAC, HOST_MAC, packet))

    def reply(self, request, code=0, flags=ACTIVE | IPV4, other_identifier=0, damage=0):
        head = struct.pack("!BBHHBB", packets.REPLY[6 if request.ipv6 else 4], code, 0,
                           request.identifier ^ other_identifier, request.sequence, flags)
        self.send(request.destination, request, head + request.body, damage)

    def events(self, status, kind="reply"):
        return select(json_events(self.guest.finish(status), status), kind)


@cases(**MODES)
def eping_asks_every_kind_of_query(mode):
    version, kind = mode
    run = Run(kind, f"-c 1 {HOST[version]} {' '.join(TARGETS)}")
    for target, extension in TARGETS.items():
        request, local = run.request(), not target.startswith("neighbor")
        eq((request.flags, request.body[:-8]), (local, extension), target)
        eq((request.source, request.destination), (packed(GUEST[version]), packed(HOST[version])))
        run.reply(request, flags=ACTIVE | IPV6 if local else 3 << 5)
    eq([(e["status"], e["detail"]["echo"], e["detail"]["ttl"]) for e in run.events(0)],
       [("up (IPv6)", "intact", 255)] * 10 + [("stale", "intact", 255)] * 2)


@cases(**MODES)
def eping_takes_only_the_real_reply(mode):
    version, kind = mode
    began = time.monotonic()
    run = Run(kind, f"-c 3 -s 1001 -t 7 -Q 0xb8 {HOST[version]} eth1")
    for sequence, answer in enumerate([dict(code=2), dict(flags=0), {}], 1):
        request = run.request()
        eq((request.sequence, request.ttl, request.tos, len(request.data)),
           (sequence, 7, 0xb8, 1001))
        for fault in dict(other_identifier=1), dict(other_identifier=0x100), dict(damage=0x0101):
            run.reply(request, code=4, **fault)
        run.reply(request, **answer)
    replies = run.events(0)
    eq([(e["seq"], e["status"], e["bytes"], e["detail"]["echo"]) for e in replies],
       [(seq, status, len(request.icmp), "intact") for seq, status in
        enumerate(["no such interface", "down", "up (IPv4)"], 1)])
    # The kernel's timestamp has another layout with 32 bits. Read rightly, it lies within the run.
    assert all(0 < e["rtt_ms"] < 1000 * (time.monotonic() - began) for e in replies), replies


@cases(ping4=(4, "ping", "203.0.113.1"), raw4=(4, "raw", "203.0.113.2"),
       raw6=(6, "raw", "2001:db8:9::1"))
def eping_reads_an_icmp_error(mode):
    version, kind, proxy = mode
    run = Run(kind, f"-c 1 {proxy} eth1")
    request = run.request()
    too_big = struct.pack("!BBHI", *{4: (3, 4), 6: (2, 0)}[version], 0, 1400)
    run.send(packed(HOST[version]), request, too_big + request.packet)
    eq([(e["from"], e["detail"]["mtu"]) for e in run.events(1, "error")], [(HOST[version], 1400)])
