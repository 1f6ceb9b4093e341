# SPDX-License-Identifier: GPL-2.0
"""The PROBE responder, asked by the host."""

import random
import struct

from clnp.packets import nsap
from cross.machine import OPEN, PEER, booted, machine
from cross.wire import GUEST, HOST, request
from lib import cases, eq, fixture
from probe import packets
from probe.packets import (ACTIVE, IPV4, IPV6, MALFORMED, MULTIPLE, NO_ENTRY, NO_INTERFACE, OK,
                           by_address, by_afi, by_index, by_name, extension, mac, packed)

INDEX = 0x01020304
MAC48, MAC64, TWIN = "02:11:22:33:44:55", "02:11:22:33:44:55:66:77", "02:66:77:88:99:aa"
ALTNAMES = [("abcdefghijklmnopqrstuvwxyz" * 5)[:size] for size in (*range(1, 34), 126, 127)]
POLICY = OPEN + f"link both by-description on\nclnp net {PEER} dev both\n"
BOTH, DOWN, MISSING = (OK, ACTIVE | IPV4 | IPV6), (OK, 0), (NO_INTERFACE, 0)
REACHABLE, STALE = (OK, 2 << 5), (OK, 3 << 5)


@fixture
def links():
    booted().ip(f"""link add both index {INDEX} address {MAC48} up type dummy
                    link set both alias "to the core, port 7"
                    address add 198.51.100.7/24 dev both
                    address add 2001:db8:102:304:506:708:90a:b0c/64 dev both
                    link add six address {TWIN} up type dummy
                    link add off address {TWIN} type dummy
                    link add long address {MAC64} type eui64
                    neighbor add 192.0.2.9 lladdr {MAC48} dev eth0 nud stale
                    neighbor add 2001:db8::109 lladdr {MAC48} dev eth0 nud stale
                """ + "\n".join(f"link property add dev both altname {n}" for n in ALTNAMES))


def wire():
    links()
    return machine(POLICY).wire


def check(version, queries, flags=1):
    """Each query is a body and the result for it. Every other byte of the reply is checked too."""
    sent = [request(version, body, flags=flags, identifier=0x1234 + number, sequence=number)
            for number, (body, _) in enumerate(queries)]
    replies = wire().probe(*sent)
    eq(len(replies), len(sent), "replies")
    for number, (reply, (body, result)) in enumerate(zip(replies, queries)):
        eq(reply.result, result, f"the result for {body.hex()}")
        eq((reply.message[4:7], reply.message[8:]),
           (struct.pack("!HB", 0x1234 + number, number), body), "what is echoed")
        eq(reply.addresses, (packed(GUEST[version]), packed(HOST[version])))
        if version == 4:
            eq(reply.header[:4] + reply.header[6:10],
               struct.pack("!BBHHBB", 0x45, 0, 28 + len(body), 0x4000, 255, 1))
        else:
            eq(reply.header[:8], struct.pack("!IHBB", 6 << 28, 8 + len(body), 58, 255))


@cases(4, 6)
def probe_by_name(version):
    check(version, [(by_name("both"), BOTH), (by_name("six"), (OK, ACTIVE | IPV6)),
                    (by_name("off"), DOWN), (by_name("htob"), MISSING),
                    (by_name("to the core, port 7"), BOTH),
                    *((by_name(name, padded), BOTH) for name in ALTNAMES for padded in (0, 1)),
                    *((by_name(name[:-1] + "_"), MISSING) for name in ALTNAMES)])


@cases(4, 6)
def probe_by_index(version):
    check(version, [(by_index(INDEX), BOTH), (by_index(0x04030201), MISSING),
                    (by_index(INDEX & 0xffff), MISSING), (by_index(INDEX | 1 << 31), MISSING)])


@cases(4, 6)
def probe_by_address(version):
    known = [(1, packed("198.51.100.7"), BOTH),
             (2, packed("2001:db8:102:304:506:708:90a:b0c"), BOTH),
             (6, mac(MAC48), BOTH), (16389, mac(MAC48), BOTH), (16389, mac(TWIN), (MULTIPLE, 0)),
             (6, mac(MAC64), DOWN), (16390, mac(MAC64), DOWN), (3, nsap(PEER, 9), BOTH)]
    check(version, [query for afi, address, result in known for query in (
        (by_afi(afi, address), result), (by_afi(afi, address[::-1]), MISSING),
        (by_afi(afi >> 8 | afi % 256 << 8, address), MISSING))])


@cases(4, 6)
def probe_of_a_neighbor(version):
    check(version, [(by_address(HOST[4]), REACHABLE), (by_address(HOST[6]), REACHABLE),
                    (by_address("192.0.2.9"), STALE), (by_address("2001:db8::109"), STALE),
                    (by_address("9.2.0.192"), (NO_ENTRY, 0)),
                    (by_address("2001:db8::901"), (NO_ENTRY, 0))], flags=0)


@cases(4, 6)
def probe_with_data_of_odd_and_even_lengths(version):
    most = 1500 - len(request(version, by_index(INDEX)))
    check(version, [(by_index(INDEX) + random.Random(size).randbytes(size), BOTH)
                    for size in (*range(130), 255, 256, 257, *range(most - 8, most + 1))])


@cases(4, 6)
def probe_with_a_swapped_field_is_malformed(version):
    good = by_name("both")
    check(version, [(good[:2] + good[3:1:-1] + good[4:], (MALFORMED, 0)),
                    (extension(1, b"both", length=0x0800), (MALFORMED, 0)),
                    (extension(1, b"both", check=0), BOTH)])


@cases(4, 6)
def probe_with_a_swapped_checksum_gets_silence(version):
    guest = machine()
    before = guest.probe_verdicts()
    good = request(version, by_name("eth0"))
    at = {4: 22, 6: 42}[version]
    eq(len(guest.wire.probe(good[:at] + good[at + 1:at - 1:-1] + good[at + 2:], good)), 1)
    eq(guest.probe_verdicts() - before, {"answered": 1, "bad-checksum": 1})


@cases(4, 6)
def probe_in_fragments_and_behind_options(version):
    ends = HOST[version], GUEST[version]
    body = by_index(INDEX) + random.Random(version).randbytes(1001)
    message = packets.request(*ends, body)
    # Each part has its offset, and says whether more follow.
    parts = [(520, 0, message[520:]), (0, 1, message[:520])]
    if version == 4:
        sent = [packets.ip(*ends, message, options=b"\1" * 12, tos=0xb8, ttl=3),
                *(packets.ip(*ends, part, fragment=more << 13 | at // 8)
                  for at, more, part in parts)]
    else:
        sent = [packets.ip(*ends, bytes([58, 0, 1, 4, 0, 0, 0, 0]) + message, 60, label=0x12345),
                *(packets.ip(*ends, struct.pack("!BxHI", 58, at | more, 7) + part, 44)
                  for at, more, part in parts)]
    eq([(reply.result, reply.message[8:]) for reply in wire().probe(*sent)], [(BOTH, body)] * 2)
