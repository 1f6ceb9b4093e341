# SPDX-License-Identifier: GPL-2.0
"""CLNP and ES-IS PDUs and their frames, built and read without any of the product's code."""

import struct
from itertools import accumulate
from typing import NamedTuple

ER, DT, ERQ, ERP = 0x01, 0x1C, 0x1E, 0x1F
SP, MS, REPORT = 0x80, 0x40, 0x20
ESH, ISH, RD = 2, 4, 6
PADDING, SECURITY, SOURCE_ROUTE, RECORD, QOS, PRIORITY, REASON = (
    0xCC, 0xC5, 0xC8, 0xCB, 0xC3, 0xCD, 0xC1)
LLC, JUMBO = b"\xfe\xfe\x03", 0x8870
ALL_ES, ALL_IS = "09:00:2b:00:00:04", "09:00:2b:00:00:05"


def nsap(text: str, selector: int | None = None) -> bytes:
    octets = bytes.fromhex(text.replace(".", ""))
    return octets if selector is None else octets[:-1] + bytes([selector])


def mac(text: str) -> bytes:
    return bytes.fromhex(text.replace(":", ""))


def counted(*addresses: str | bytes) -> bytes:
    wire = [nsap(a) if isinstance(a, str) else a for a in addresses]
    return b"".join(bytes([len(a)]) + a for a in wire)


def _sums(header: bytes) -> tuple[int, int]:
    return sum(header) % 255, sum(accumulate(header)) % 255


def summed(pdu: bytes) -> bytes:
    """The PDU with the checksum of its header, which is as long as its second octet says."""
    c0, c1 = _sums(pdu[:7] + bytes(2) + pdu[9:pdu[1]])
    x, y = ((pdu[1] - 8) * c0 - c1) % 255, (c1 - (pdu[1] - 7) * c0) % 255
    return pdu[:7] + bytes([x or 255, y or 255]) + pdu[9:]


def altered(pdu: bytes, at: int, *octets: int) -> bytes:
    return summed(pdu[:at] + bytes(octets) + pdu[at + len(octets):])


def unsummed(pdu: bytes) -> bytes:
    return pdu[:7] + bytes(2) + pdu[9:]


def option(code: int, value: bytes) -> bytes:
    return bytes([code, len(value)]) + value


def source_route(*routers: str, complete: bool = False, visited: int = 0) -> bytes:
    pointer = 3 + len(counted(*routers[:visited]))
    return option(SOURCE_ROUTE, bytes([complete, pointer]) + counted(*routers))


def record_route(room: int, *routers: str, complete: bool = False) -> bytes:
    entries = counted(*routers)
    return option(RECORD, bytes([complete, 3 + len(entries)]) + entries.ljust(room, b"\0"))


def clnp(source: str | bytes, destination: str | bytes, data: bytes = b"data", kind: int = ERQ, *,
         flags: int = SP | REPORT, lifetime: int = 64, options: bytes = b"", unit: int = 1,
         offset: int = 0, whole: int | None = None) -> bytes:
    """A PDU; or a segment, of one that has WHOLE octets of data."""
    addresses = counted(destination, source)
    size = 9 + len(addresses) + (6 if flags & SP else 0) + len(options)
    total = size + (len(data) if whole is None else whole)
    part = struct.pack("!HHH", unit, offset, total) if flags & SP else b""
    fixed = struct.pack("!5BHH", 0x81, size, 1, lifetime, flags | kind, size + len(data), 0)
    return summed(fixed + addresses + part + options + data)


def report(source: str, about: bytes, reason: int, quoted: int | None = None) -> bytes:
    return clnp(source, parse(about, strict=False).source, about[:quoted or about[1]], ER, flags=0,
                options=option(REASON, bytes([reason, 0])))


class Pdu(NamedTuple):
    raw: bytes
    kind: int
    flags: int
    lifetime: int
    destination: bytes
    source: bytes
    unit: int
    offset: int
    total: int
    options: dict[int, bytes]
    data: bytes

    def piece(self, start: int, end: int) -> bytes:
        """The segment that has this part of the data."""
        end = min(end, len(self.data))
        return clnp(self.source, self.destination, self.data[start:end], self.kind,
                    flags=self.flags | (MS if end < len(self.data) else 0),
                    lifetime=self.lifetime, unit=self.unit, offset=start, whole=len(self.data),
                    options=b"".join(option(*item) for item in self.options.items()))

    def pieces(self, size: int) -> list[bytes]:
        return [self.piece(at, at + size) for at in range(0, len(self.data), size)]


def _take(raw: bytes, at: int) -> tuple[bytes, int]:
    return raw[at + 1:at + 1 + raw[at]], at + 1 + raw[at]


def _check_sum(raw: bytes) -> None:
    if any(raw[7:9]):
        assert all(raw[7:9]) and _sums(raw[:raw[1]]) == (0, 0), f"bad checksum: {raw[:64].hex()}"


def parse(raw: bytes, strict: bool = True) -> Pdu:
    protocol, size, version, lifetime, flags, length = struct.unpack_from("!5BH", raw)
    if strict:
        assert (protocol, version, length) == (0x81, 1, len(raw)), raw[:64].hex()
        _check_sum(raw)
    destination, at = _take(raw, 9)
    source, at = _take(raw, at)
    unit, offset, total = struct.unpack_from("!HHH", raw, at) if flags & SP else (0, 0, length)
    at += 6 if flags & SP else 0
    options = {}
    while at < size:
        code = raw[at]
        assert code not in options, raw[:size].hex()
        options[code], at = _take(raw, at + 1)
    assert at == size, raw[:size].hex()
    return Pdu(raw, flags & 0x1F, flags & 0xE0, lifetime, destination, source, unit, offset, total,
               options, raw[size:])


def join(segments: list[Pdu]) -> bytes:
    """The data of segments that came in order, each of which must agree with the others."""
    data = b""
    for segment in segments:
        assert segment.offset == len(data) and segment.offset % 8 == 0
        assert bool(segment.flags & MS) == (segment is not segments[-1])
        assert (segment.unit, segment.total) == (segments[0].unit, segments[0].total)
        assert segment.options == segments[0].options
        data += segment.data
    assert segments[0].total == segments[0].raw[1] + len(data)
    return data


def esis(kind: int, body: bytes, holding: int = 300) -> bytes:
    return summed(struct.pack("!5BHH", 0x82, 9 + len(body), 1, 0, kind, holding, 0) + body)


def esh(*addresses: str | bytes, holding: int = 300) -> bytes:
    return esis(ESH, bytes([len(addresses)]) + counted(*addresses), holding)


def ish(net: str | bytes, holding: int = 300) -> bytes:
    return esis(ISH, counted(net), holding)


def redirect(destination: str | bytes, lladdr: str, net: str = "", holding: int = 300) -> bytes:
    return esis(RD, counted(destination, mac(lladdr), net), holding)


def frame(destination: str, source: str, pdu: bytes, llc: bytes = LLC) -> bytes:
    """Padded to the minimum size with octets that would stand out in a reply."""
    size = len(llc + pdu)
    head = mac(destination) + mac(source) + struct.pack("!H", size if size <= 1500 else JUMBO)
    return (head + llc + pdu).ljust(60, b"\xee")


class Frame(NamedTuple):
    raw: bytes

    @property
    def to(self) -> str:
        return self.raw[:6].hex(":")

    @property
    def payload(self) -> bytes:
        size = len(self.raw) - 14
        assert int.from_bytes(self.raw[12:14], "big") == (size if size <= 1500 else JUMBO)
        return self.raw[17:]

    @property
    def pdu(self) -> Pdu:
        return parse(self.payload)
