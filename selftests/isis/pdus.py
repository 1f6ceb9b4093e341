# SPDX-License-Identifier: GPL-2.0
"""The PDUs of IS-IS (ISO 10589, RFC 1195, RFC 5305 and RFC 5120) that a simulated router sends."""

import struct
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address

IPV4, IPV6 = b"\xcc", b"\x8e"
IPV6_TOPOLOGY = 2
# The longest that a hello can ask for, so that one hello lasts for a whole test.
HOLDING_TIME = 65535
ATTACHED, OVERLOADED = 0x08, 0x04


def system_id(number: int) -> bytes:
    return number.to_bytes(6, "big")


def tlv(kind: int, value: bytes) -> bytes:
    return bytes([kind, len(value)]) + value


def area_addresses(areas: Iterable[str]) -> bytes:
    octets = [bytes.fromhex(area.replace(".", "")) for area in areas]
    return tlv(1, b"".join(bytes([len(area)]) + area for area in octets))


def topologies(ipv6_overloaded: bool = False) -> bytes:
    return tlv(229, struct.pack("!HH", 0, IPV6_TOPOLOGY | ipv6_overloaded << 15))


def narrow_link(node: bytes, metric: int) -> bytes:
    return tlv(2, bytes([0, metric, 0x80, 0x80, 0x80]) + node)


def wide_link(node: bytes, metric: int, topology: int = 0) -> bytes:
    entry = node + metric.to_bytes(3, "big") + b"\0"
    return tlv(222, struct.pack("!H", topology) + entry) if topology else tlv(22, entry)


def narrow_host(address: IPv4Address) -> bytes:
    return tlv(128, bytes([0, 0x80, 0x80, 0x80]) + address.packed + b"\xff" * 4)


def wide_host(address: IPv4Address) -> bytes:
    return tlv(135, struct.pack("!IB", 0, 32) + address.packed)


def ipv6_host(address: IPv6Address, topology: int = 0) -> bytes:
    entry = struct.pack("!IBB", 0, 0, 128) + address.packed
    return tlv(237, struct.pack("!H", topology) + entry) if topology else tlv(236, entry)


def _start(kind: int, header_length: int) -> bytes:
    return bytes([0x83, header_length, 1, 0, kind, 1, 0, 0])


def point_to_point_hello(number: int, levels: int, tlvs: bytes) -> bytes:
    return _start(17, 20) + struct.pack("!B6sHHB", levels, system_id(number), HOLDING_TIME,
                                        20 + len(tlvs), 1) + tlvs


def lan_hello(level: int, number: int, levels: int, tlvs: bytes) -> bytes:
    """It has the lowest priority, so that the router under test speaks for the LAN."""
    return _start(14 + level, 27) + struct.pack("!B6sHHB7x", levels, system_id(number),
                                                HOLDING_TIME, 27 + len(tlvs), 0) + tlvs


def lsp(level: int, lsp_id: bytes, sequence: int, bits: int, tlvs: bytes | None) -> bytes:
    """Without TLVs it is a purge."""
    body = bytearray(struct.pack("!8sIHB", lsp_id, sequence, 0, bits) + (tlvs or b""))
    low = sum(body)
    high = sum(octet * (len(body) - place) for place, octet in enumerate(body))
    body[12] = ((len(body) - 13) * low - high) % 255 or 255
    body[13] = (high - (len(body) - 12) * low) % 255 or 255
    lifetime = 0 if tlvs is None else 1200
    return _start(16 + 2 * level, 27) + struct.pack("!HH", 12 + len(body), lifetime) + body


def frame(source: bytes, pdu: bytes) -> bytes:
    all_routers = bytes.fromhex("09002b000005")
    return all_routers + source + struct.pack("!H", 3 + len(pdu)) + b"\xfe\xfe\x03" + pdu
