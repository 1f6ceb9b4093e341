# SPDX-License-Identifier: GPL-2.0
"""ILP and BTP packets, written from the specifications and sharing nothing with the product."""

import hashlib
import io
import os
import struct
import time
from dataclasses import dataclass, field
from datetime import datetime, timezone

PING_FULFILLMENT = b"ping" * 8
PING_CONDITION = hashlib.sha256(PING_FULFILLMENT).digest()
ILDCP_CONDITION = hashlib.sha256(bytes(32)).digest()
ECHO = b"ECHO" * 4
PONG = ECHO + b"\1"
RESPONSE, ERROR, MESSAGE, TRANSFER = 1, 2, 6, 7


def octets(value: bytes | str) -> bytes:
    data = value.encode() if isinstance(value, str) else value
    if len(data) < 128:
        return bytes([len(data)]) + data
    size = len(data).to_bytes((len(data).bit_length() + 7) // 8, "big")
    return bytes([128 + len(size)]) + size + data


class Reader(io.BytesIO):
    def uint(self, width: int) -> int:
        return int.from_bytes(self.exactly(width), "big")

    def exactly(self, size: int) -> bytes:
        data = self.read(size)
        assert len(data) == size, "cut short"
        return data

    def octets(self) -> bytes:
        size = self.uint(1)
        return self.exactly(size if size < 128 else self.uint(size - 128))


def in_ms(seconds: float) -> int:
    return int((time.time() + seconds) * 1000)


@dataclass
class Prepare:
    destination: str
    condition: bytes = PING_CONDITION
    data: bytes = b""
    amount: int = 0
    expires: int = field(default_factory=lambda: in_ms(600))

    def __bytes__(self) -> bytes:
        seconds, ms = divmod(self.expires, 1000)
        stamp = time.strftime("%Y%m%d%H%M%S", time.gmtime(seconds)) + f"{ms:03}"
        return b"\x0c" + octets(struct.pack(">Q", self.amount) + stamp.encode() + self.condition
                                + octets(self.destination) + octets(self.data))


@dataclass
class Fulfill:
    fulfillment: bytes
    data: bytes = b""

    def __bytes__(self) -> bytes:
        return b"\x0d" + octets(self.fulfillment + octets(self.data))


@dataclass
class Reject:
    code: str
    triggered_by: str = ""
    message: bytes = b""
    data: bytes = b""

    def __bytes__(self) -> bytes:
        return b"\x0e" + octets(self.code.encode() + octets(self.triggered_by)
                                + octets(self.message) + octets(self.data))


Packet = Prepare | Fulfill | Reject


def decode(data: bytes) -> Packet:
    """Also insists on the canonical encoding."""
    body = Reader(Reader(data[1:]).octets())
    packet: Packet
    if data[0] == 12:
        amount = body.uint(8)
        when = datetime.strptime(body.exactly(14).decode(), "%Y%m%d%H%M%S")
        expires = int(when.replace(tzinfo=timezone.utc).timestamp()) * 1000 + int(body.exactly(3))
        condition = body.exactly(32)
        packet = Prepare(body.octets().decode(), condition, body.octets(), amount, expires)
    elif data[0] == 13:
        packet = Fulfill(body.exactly(32), body.octets())
    else:
        packet = Reject(body.exactly(3).decode(), body.octets().decode(), body.octets(),
                        body.octets())
    assert bytes(packet) == data, f"not canonical: {data.hex()}"
    return packet


def ping(destination: str, return_address: str, **fields: int) -> tuple[Prepare, Fulfill]:
    """A bidirectional ping, and what fulfils it."""
    secret = os.urandom(32)
    return Prepare(destination, hashlib.sha256(secret).digest(),
                   ECHO + b"\0" + octets(return_address), **fields), Fulfill(secret)


def pong(to: Prepare, **changes: object) -> Prepare:
    assert to.data.startswith(ECHO + b"\0"), to
    fields = {"destination": Reader(to.data[17:]).octets().decode(), "condition": to.condition,
              "data": PONG, "amount": to.amount, "expires": to.expires - 1}
    return Prepare(**{**fields, **changes})


def ildcp_query() -> Prepare:
    return Prepare("peer.config", ILDCP_CONDITION)


def ildcp_answer(address: str, scale: int, code: str) -> Fulfill:
    return Fulfill(bytes(32), octets(address) + bytes([scale]) + octets(code))


Entry = tuple[str, int, bytes]


@dataclass
class Btp:
    kind: int
    id: int
    entries: list[Entry] = field(default_factory=list)
    code: str = ""
    text: bytes = b""
    when: str = "20261220015500.25Z"

    def __bytes__(self) -> bytes:
        body = struct.pack(">Q", 1) if self.kind == TRANSFER else b""
        if self.kind == ERROR:
            body = self.code.encode() + octets("Error") + octets(self.when) + octets(self.text)
        body += bytes([1, len(self.entries)]) + b"".join(
            octets(name) + bytes([content]) + octets(data) for name, content, data in self.entries)
        return struct.pack(">BI", self.kind, self.id) + octets(body)

    @property
    def ilp(self) -> Packet:
        (name, content, data), = self.entries
        assert (name, content) == ("ilp", 0), self
        return decode(data)


def btp_decode(data: bytes) -> Btp:
    outer = Reader(data)
    packet = Btp(outer.uint(1), outer.uint(4))
    body = Reader(outer.octets())
    if packet.kind == ERROR:
        packet.code = body.exactly(3).decode()
        body.octets()
        packet.when, packet.text = body.octets().decode(), body.octets()
    for _ in range(body.uint(body.uint(1))):
        packet.entries.append((body.octets().decode(), body.uint(1), body.octets()))
    assert not outer.read() and not body.read(), "bytes after the end"
    return packet


def btp_ilp(kind: int, number: int, packet: Packet | bytes) -> Btp:
    return Btp(kind, number, [("ilp", 0, bytes(packet))])


def btp_auth(token: str, user: str | None = None) -> Btp:
    named = [] if user is None else [("auth_username", 1, user.encode())]
    return Btp(MESSAGE, 1, [("auth", 0, b""), *named, ("auth_token", 1, token.encode())])
