# SPDX-License-Identifier: GPL-2.0
"""IPv6 extension headers and IP fragments, for packets between the two ends of a Wire."""

import struct

from probe import packets

HOP_BY_HOP, UDP, ROUTING, FRAGMENT, ICMPV6, DESTINATION = 0, 17, 43, 44, 58, 60
PADDING, NO_SEGMENTS_LEFT = bytes([0, 1, 4, 0, 0, 0, 0]), bytes([0, 253, 0, 0, 0, 0, 0])


def packet(wire, version, payload, protocol=None, **fields):
    return packets.ip(wire.client[version], wire.router[version], payload, protocol, **fields)


def chain(headers, payload, last=ICMPV6):
    """The first header's number, and the headers before PAYLOAD."""
    for number, rest in reversed(headers):
        payload, last = bytes([last]) + rest + payload, number
    return payload, last


def fragment_header(offset, more, identification=7):
    return FRAGMENT, struct.pack("!xHI", offset | more, identification)


def fragments(wire, version, whole, cuts, first=ICMPV6, others=None, before=(), identification=7):
    pieces = []
    for start, end in zip([0, *cuts], [*cuts, len(whole)]):
        more, piece = end < len(whole), whole[start:end]
        if version == 4:
            pieces.append(packet(wire, 4, piece, fragment=more << 13 | start // 8))
        else:
            last = others if start and others else first
            headers = [*before, fragment_header(start, more, identification)]
            pieces.append(packet(wire, 6, *chain(headers, piece, last)))
    return pieces
