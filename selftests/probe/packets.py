# SPDX-License-Identifier: GPL-2.0
"""PROBE packets, built and taken apart from the RFCs alone."""

import socket
import struct
from typing import NamedTuple

REQUEST = {4: 42, 6: 160}
REPLY = {4: 43, 6: 161}
ICMP = {4: 1, 6: 58}
ETHERTYPE = {4: 0x0800, 6: 0x86dd}
OK, MALFORMED, NO_INTERFACE, NO_ENTRY, MULTIPLE = range(5)
ACTIVE, IPV4, IPV6 = 4, 2, 1


def version_of(address: str) -> int:
    return 6 if ":" in address else 4


def packed(address: str) -> bytes:
    return socket.inet_pton(socket.AF_INET6 if ":" in address else socket.AF_INET, address)


def mac(text: str) -> bytes:
    return bytes.fromhex(text.replace(":", ""))


def checksum(data: bytes) -> int:
    return 0xffff - (int.from_bytes(data + bytes(len(data) % 2), "big") % 0xffff or 0xffff)


def pad(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def extension(ctype: int, payload: bytes, *, class_num: int = 3, version: int = 2,
              length: int | None = None, check: int | None = None) -> bytes:
    """An extension structure of one object. LENGTH and CHECK override the right values."""
    length = 4 + len(payload) if length is None else length
    body = struct.pack("!HBB", length, class_num, ctype) + payload
    head = struct.pack("!H", version << 12)
    check = checksum(head + body) or 0xffff if check is None else check
    return head + struct.pack("!H", check) + body


def by_name(name: str | bytes, padded: bool = True) -> bytes:
    raw = name.encode() if isinstance(name, str) else name
    return extension(1, pad(raw) if padded else raw)


def by_index(index: int) -> bytes:
    return extension(2, struct.pack("!I", index))


def by_afi(afi: int, address: bytes) -> bytes:
    return extension(3, struct.pack("!HBB", afi, len(address), 0) + pad(address))


def by_address(address: str) -> bytes:
    return by_afi(2 if ":" in address else 1, packed(address))


def pseudo_header(source: bytes, destination: bytes, protocol: int, length: int) -> bytes:
    return source + destination + struct.pack("!IxxxB", length, protocol)


def icmp_checksum(source: bytes, destination: bytes, message: bytes) -> int:
    ipv6 = len(source) == 16
    return checksum((pseudo_header(source, destination, 58, len(message)) if ipv6 else b"")
                    + message)


def icmp(source: str, destination: str, kind: int, rest: bytes, code: int = 0) -> bytes:
    """An ICMP message; REST follows the checksum."""
    head = bytes([kind, code])
    check = icmp_checksum(packed(source), packed(destination), head + bytes(2) + rest)
    return head + struct.pack("!H", check) + rest


def request(source: str, destination: str, body: bytes, *, flags: int = 1, code: int = 0,
            identifier: int = 0x1234, sequence: int = 7) -> bytes:
    return icmp(source, destination, REQUEST[version_of(source)],
                struct.pack("!HBB", identifier, sequence, flags) + body, code)


def ip(source: str, destination: str, payload: bytes, protocol: int | None = None, *,
       tos: int = 0, ttl: int = 64, label: int = 0, options: bytes = b"",
       fragment: int = 0) -> bytes:
    """An IP packet of the addresses' version, carrying ICMP unless told otherwise."""
    version = version_of(source)
    protocol = ICMP[version] if protocol is None else protocol
    addresses = packed(source) + packed(destination)
    if version == 6:
        return struct.pack("!IHBB", 6 << 28 | tos << 20 | label, len(payload), protocol,
                           ttl) + addresses + payload
    size = 20 + len(options)
    head = struct.pack("!BBHHHBB", 0x40 | size // 4, tos, size + len(payload), 0x4242, fragment,
                       ttl, protocol)
    return (head + struct.pack("!H", checksum(head + addresses + options)) + addresses + options
            + payload)


def frame(destination: str, source: str, packet: bytes) -> bytes:
    return mac(destination) + mac(source) + struct.pack("!H", ETHERTYPE[packet[0] >> 4]) + packet


class Reply(NamedTuple):
    header: bytes
    message: bytes

    @property
    def code(self) -> int:
        return self.message[1]

    @property
    def flags(self) -> int:
        return self.message[7]

    @property
    def result(self) -> tuple[int, int]:
        return self.code, self.flags

    @property
    def addresses(self) -> tuple[bytes, bytes]:
        both = self.header[12:20] if self.header[0] >> 4 == 4 else self.header[8:40]
        return both[:len(both) // 2], both[len(both) // 2:]


def reply_in(packet: bytes) -> Reply | None:
    """The Extended Echo Reply in an IP packet, if it is one. Its checksums must be right."""
    version = packet[0] >> 4
    if version == 4:
        size, protocol = packet[0] % 16 * 4, packet[9]
        end = int.from_bytes(packet[2:4], "big")
    else:
        size, protocol = 40, packet[6]
        end = size + int.from_bytes(packet[4:6], "big")
    if protocol != ICMP[version] or packet[size] != REPLY[version]:
        return None
    reply = Reply(packet[:size], packet[size:end])
    assert version == 6 or checksum(reply.header) == 0, "the IP checksum is wrong"
    assert icmp_checksum(*reply.addresses, reply.message) == 0, "the ICMP checksum is wrong"
    return reply
