# SPDX-License-Identifier: GPL-2.0
"""The reply's bytes, and requests that are malformed or not to be answered at all."""

import struct

from lib import case, cases, eq, fixture, main
from probe import packets
from probe.lab import lab_with
from probe.packets import (ACTIVE, IPV4, IPV6, MALFORMED, NO_ENTRY, NO_INTERFACE, OK, by_address,
                           by_afi, by_index, by_name, extension)

LO = struct.pack("!I", 1)
UP = OK, ACTIVE | IPV4 | IPV6
open_lab = fixture(lab_with)


@cases(4, 6)
def the_reply_has_a_fresh_ip_header(version):
    wire = open_lab().wire
    client, router = wire.client[version], wire.router[version]
    message = packets.request(client, router, by_index(1))
    reply = wire.exchange(packets.ip(client, router, message, tos=0xbb, ttl=1, label=0x12345))
    eq(reply.addresses, (packets.packed(router), packets.packed(client)))
    if version == 4:
        # No options, CS0, DF alone, TTL 255, ICMP.
        eq(struct.unpack("!BBH2xHBB10x", reply.header), (0x45, 0, 40, 0x4000, 255, 1))
    else:
        eq(struct.unpack("!IHBB32x", reply.header), (6 << 28, 20, 58, 255))


@cases(4, 6)
def all_but_the_result_is_echoed_on_errors_too(version):
    wire = open_lab().wire
    for body, result in ((by_index(1), UP), (by_index(999), (NO_INTERFACE, 0)),
                         (extension(9, LO), (MALFORMED, 0))):
        for data in b"", b"x", bytes(range(256)) * 5:
            for identifier, sequence in (0, 0), (0xffff, 0xff):
                reply = wire.exchange(wire.packet(version, body + data, identifier=identifier,
                                                  sequence=sequence))
                eq(reply.result, result)
                eq(reply.message[4:7], struct.pack("!HB", identifier, sequence))
                eq(reply.message[8:], body + data)


@cases(4, 6)
def frame_padding_is_not_echoed(version):
    wire = open_lab().wire
    eq(wire.exchange(wire.packet(version, by_index(1)) + b"\xaa" * 30).message[8:], by_index(1))


@cases(4, 6)
def the_code_and_reserved_bits_are_ignored(version):
    lab = open_lab()
    eq(lab.ask(version, by_index(1), code=200, flags=0xff), UP)
    eq(lab.ask(version, by_address("203.0.113.1"), flags=0xfe), (NO_ENTRY, 0))
    eq(lab.ask(version, extension(3, bytes([0, 1, 4, 0xff, 127, 0, 0, 1]))), UP)
    eq(lab.ask(version, b"\x2f\xff" + extension(2, LO, check=0)[2:]), UP)


@cases(4, 6)
def the_extension_checksum_may_be_0_but_not_wrong(version):
    lab = open_lab()
    eq(lab.ask(version, extension(2, LO, check=0)), UP)
    for wrong in 1, 0xffff, 0xdcf5, 0xf4dc:
        eq(lab.ask(version, extension(2, LO, check=wrong)), (MALFORMED, 0))
    # The one index whose right checksum is 0xffff, or 0.
    eq(by_index(56565)[2:4], b"\xff\xff")
    eq(lab.ask(version, by_index(56565)), (NO_INTERFACE, 0))


def two_objects():
    objects = by_index(1)[4:] * 2
    return b"\x20\0" + struct.pack("!H", packets.checksum(b"\x20\0" + objects)) + objects


MALFORMED_BODIES = {
    "no extension": b"",
    "half an extension header": b"\x20\0",
    "no object": b"\x20\0\xdf\xff",
    "half an object header": b"\x20\0\0\0\0\x08",
    "version 1": extension(2, LO, version=1),
    "class 2": extension(2, LO, class_num=2),
    "C-Type 0": extension(0, LO),
    "C-Type 4": extension(4, LO),
    "two objects": two_objects(),
    **{f"length {n}": extension(1, b"lo\0\0", length=n, check=0) for n in (0, 3, 9, 0xffff)},
    "no name": extension(1, b""),
    "an empty name": extension(1, bytes(4)),
    "a NUL in the name": extension(1, b"lo\0x"),
    **{f"an index of {n}": extension(2, bytes(n)) for n in (0, 3, 5, 8)},
    "half an address header": extension(3, b"\0\1"),
    "an address past the object": extension(3, bytes([0, 2, 16, 0, 1, 2, 3, 4])) + bytes(12),
    "an object past the address": extension(3, bytes([0, 1, 4, 0, 127, 0, 0, 1]) + bytes(4)),
    **{f"AFI {afi} with {n}": by_afi(afi, bytes(n)) for afi, n in (
        (1, 0), (1, 16), (2, 4), (2, 15), (3, 1), (3, 21), (6, 4), (16389, 8), (16390, 6))},
}


@cases(4, 6)
def malformed_queries_get_code_1(version):
    lab = open_lab()
    for what, body in MALFORMED_BODIES.items():
        for flags in 0, 1:
            eq(lab.ask(version, body, flags=flags), (MALFORMED, 0), what)
    for body in by_index(1), by_name("lo"):
        eq(lab.ask(version, body, flags=0), (MALFORMED, 0), "L=0 needs an address")


# The shapes in tcpdump's test captures, which Bill Fenner recorded, with our own addresses.
STAMP = bytes.fromhex("65933a33000ddc2b")


@cases(4, 6)
def requests_shaped_like_real_senders(version):
    lab = open_lab()
    lab.links(enp1s0="type dummy", enp2s0f0="type dummy")
    lab.router.ip("link property add dev enp1s0 altname fxp0.0")
    for body, flags, result in (
            (by_index(1) + STAMP, 1, UP),
            (by_index(42) + STAMP, 1, (NO_INTERFACE, 0)),
            (by_name("enp1s0", padded=False) + STAMP, 1, (OK, 0)),
            (by_name("enp2s0f0") + STAMP, 1, (OK, 0)),
            (by_name("fxp0.0") + STAMP, 1, (OK, 0)),
            (by_name("fxp0.0"), 1, (OK, 0)),
            (by_name("george") + STAMP, 1, (NO_INTERFACE, 0)),
            (by_address("192.0.2.2") + STAMP, 1, UP),
            (by_address("192.0.2.1") + STAMP, 0, (OK, 2 << 5)),
            # iputils' "ping -e" patch.
            (extension(1, b"enp1s0", check=0), 1, (OK, 0))):
        reply = lab.wire.exchange(lab.wire.packet(version, body, flags=flags))
        eq((reply.result, reply.message[8:]), (result, body))


@cases(4, 6)
def silence_for_a_bad_checksum_or_a_cut_header(version):
    lab = open_lab()
    packet = lab.wire.packet(version, by_index(1) + b"data")
    lab.silent("bad_checksum", packet[:-1] + b"b")
    client, router = lab.wire.client[version], lab.wire.router[version]
    lab.silent("truncated", packets.ip(client, router, packets.icmp(
        client, router, packets.REQUEST[version], b"abc")))


@case
def silence_for_destinations_that_are_not_unicast():
    lab = open_lab()
    for destination in "192.0.2.255", "255.255.255.255", "224.0.0.1", "ff02::1":
        lab.silent("not_unicast", lab.wire.packet(packets.version_of(destination), by_index(1),
                                                  destination=destination))
    for version in 4, 6:
        for to in "ff:ff:ff:ff:ff:ff", "01:00:5e:00:00:01":
            lab.silent("not_unicast", lab.wire.packet(version, by_index(1)), to=to)
    # A router has its subnets' anycast addresses.
    lab.router.sysctl("net.ipv6.conf.eth0.forwarding", 1)
    lab.silent("not_unicast", lab.wire.packet(6, by_index(1), destination="2001:db8::"))


@case
def silence_for_sources_that_are_not_unicast():
    lab = open_lab()
    for source in "192.0.2.255", "::", "::ffff:192.0.2.1":
        lab.silent("not_unicast", lab.wire.packet(packets.version_of(source), by_index(1), source))
    # These the stack drops first.
    for source in "0.0.0.0", "224.0.0.1", "255.255.255.255", "ff02::1":
        eq(lab.ask(packets.version_of(source), by_index(1), source=source), None)


@cases(4, 6)
def a_reply_is_not_answered(version):
    lab = open_lab()
    client, router = lab.wire.client[version], lab.wire.router[version]
    with lab.counting():
        eq(lab.wire.exchange(packets.ip(client, router, packets.icmp(
            client, router, packets.REPLY[version], b"\0\0\0\1" + by_index(1)))), None)


main()
