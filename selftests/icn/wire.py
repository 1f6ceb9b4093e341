# SPDX-License-Identifier: GPL-2.0
"""Both packet formats, written from the specifications and sharing nothing with the product.

A name is a list of (type, value). NDN and CCNX have the same methods, so that a test
can be written once.
"""

import hashlib
import os
import struct
from dataclasses import dataclass, field
from types import SimpleNamespace

DISCOVERY, FALLBACK, STRICT = range(3)
PARTIAL = 0x80
(NO_ROUTE, HOP_LIMIT, NO_RESOURCES, PATH_ERROR, PROHIBITED, CONGESTION, TOO_LARGE,
 UNSUPPORTED_HASH, MALFORMED, STALE) = range(1, 11)


def sha256(data):
    return hashlib.sha256(data).digest()


def number(data):
    return int.from_bytes(data, "big")


@dataclass
class Path:
    """LABELS has the bottom of the stack first. A discovering Interest has only HOPS."""

    mode: int = DISCOVERY
    labels: list = field(default_factory=list)
    hops: int | None = None
    nexthop: int = 0
    size: int | None = None

    def count(self):
        return len(self.labels) if self.hops is None else self.hops

    def bitmap(self, size=None):
        digits = "".join(f"{label:03x}" for label in self.labels)
        return bytes.fromhex(digits + "0" * (len(digits) % 2)).ljust(size or self.size or 0, b"\0")

    def steering(self, mode=STRICT):
        return Path(mode, list(self.labels))

    def text(self):
        return ".".join(f"{label:03x}" for label in reversed(self.labels)) or "direct"

    @staticmethod
    def read(mode, hops, nexthop, bitmap):
        digits = bitmap.hex()
        labels = [int(digits[i:i + 3], 16) for i in range(0, len(digits) - 2, 3)][:hops]
        return Path(mode, labels, hops, nexthop, len(bitmap))


class Format:
    def __str__(self):
        return self.label

    def name(self, name):
        if not isinstance(name, str):
            return list(name)
        return [(self.generic, part.encode()) for part in name.split("/") if part]

    def name_tlv(self, name):
        return self.tlv(self.name_type, *(self.tlv(*part) for part in self.name(name)))

    def fields(self, data):
        return dict(self.split(data))

    def packet(self, frame):
        return SimpleNamespace(frame=frame, kind=None, path=None, token=None, reason=None,
                               hints=[], lifetime=None, hop_limit=None, nonce=None, mark=None)


class Ndn(Format):
    label, generic, name_type, loop = "ndn", 8, 7, "duplicate"

    @staticmethod
    def var(value):
        return bytes([value]) if value < 253 else b"\xfd" + struct.pack("!H", value)

    def tlv(self, kind, *parts):
        value = b"".join(parts)
        return self.var(kind) + self.var(len(value)) + value

    def uint(self, kind, value):
        width = next(w for w in (1, 2, 4, 8) if value < 1 << 8 * w)
        return self.tlv(kind, value.to_bytes(width, "big"))

    @staticmethod
    def header(data):
        values, at = [], 0
        for _ in range(2):
            wide = data[at] == 253
            values.append(number(data[at + 1:at + 3]) if wide else data[at])
            at += 3 if wide else 1
        return *values, at

    def length(self, data):
        return sum(self.header(data)[1:])

    def split(self, data):
        found = []
        while data:
            kind, length, at = self.header(data)
            assert at + length <= len(data), "an element overruns its parent"
            found.append((kind, data[at:at + length]))
            data = data[at + length:]
        return found

    def path_tlv(self, path, kind=956):
        return self.tlv(kind, self.uint(0x0b, path.mode), self.tlv(0x0d, path.bitmap(64)),
                        self.tlv(0x0e, struct.pack("!H", path.nexthop)),
                        self.uint(0x0f, path.count()))

    def link(self, message, path=None, token=None, headers=b""):
        headers = ((self.tlv(98, token) if token else b"") + headers
                   + (self.path_tlv(path) if path else b""))
        return self.tlv(100, headers, self.tlv(80, message)) if headers else message

    def interest(self, name, lifetime=60000, hop_limit=64, path=None, hints=(), nonce=None,
                 prefix=False, fresh=False, digest=None, token=None, extra=b""):
        message = self.tlv(
            5, self.name_tlv(self.name(name) + ([(1, digest)] if digest else [])),
            self.tlv(33) * prefix, self.tlv(18) * fresh,
            self.tlv(30, *map(self.name_tlv, hints)) * bool(hints),
            self.tlv(10, nonce or os.urandom(4)) * (nonce != b""),
            b"" if lifetime is None else self.uint(12, lifetime),
            b"" if hop_limit is None else self.uint(34, hop_limit), extra)
        return self.link(message, path, token)

    def fragments(self, message, size, first=0, headers=b""):
        pieces = [message[at:at + size] for at in range(0, len(message), size)]
        return [self.tlv(100, self.tlv(81, struct.pack("!Q", (first + i) % 2**64)),
                         self.uint(82, i), self.uint(83, len(pieces)), b"" if i else headers,
                         self.tlv(80, piece)) for i, piece in enumerate(pieces)]

    def command(self, verb, *parameters, scope="localhost", **options):
        """One of NFD's, such as rib/register."""
        return self.interest(self.name(f"/{scope}/nfd/{verb}") + [(8, self.tlv(104, *parameters))],
                             **options)

    def echo_name(self, name, nonce=None):
        return self.name(name) + [(8, nonce or os.urandom(8)), (32, b"ping")]

    def echo(self, name, unique=None, no_cache=False, parameters=b"", **options):
        name = self.echo_name(name, unique)
        parameters += self.tlv(202) * no_cache
        if parameters:
            options["extra"] = self.tlv(36, parameters)
            name.append((2, sha256(options["extra"])))
        return self.interest(name, fresh=True, **options)

    def data(self, name, payload=b"", path=None, fresh=3600000, key=None, key_name=None,
             trailer=b""):
        locator = self.tlv(28, self.name_tlv(key_name)) if key_name else b""
        signed = (self.name_tlv(name) + self.tlv(20, self.uint(25, fresh)) + self.tlv(21, payload)
                  + self.tlv(22, self.uint(27, 1 if key else 0), locator))
        value = key.sign(signed) if key else sha256(signed)
        return self.link(self.tlv(6, signed, self.tlv(23, value), trailer), path)

    def echo_payload(self, sender, code, key):
        return self.name_tlv(sender) + self.tlv(200, struct.pack("!H", code))

    def reply(self, name, sender, code, key, payload=None, **options):
        payload = self.echo_payload(sender, code, key) if payload is None else payload
        return self.data(name, payload, fresh=1, key=key, **options)

    def nack(self, interest, reason=NO_ROUTE, path=None):
        native = {NO_ROUTE: 150, CONGESTION: 50, self.loop: 100}
        headers = self.tlv(800, self.uint(801, native.get(reason, 150)))
        if reason not in native:
            headers += self.uint(952, reason)
        return self.link(interest.message, path, headers=headers)

    def _read_link(self, p, value):
        kinds = [kind for kind, _ in self.split(value)]
        assert kinds[-1] == 80 and kinds[:-1] == sorted(kinds[:-1]), kinds
        headers = self.fields(value)
        p.message, p.token = headers[80], headers.get(98)
        if 800 in headers:
            p.kind, p.native_reason = "nack", number(self.fields(headers[800])[801])
            p.reason = (number(headers[952]) if 952 in headers else
                        {50: CONGESTION, 100: self.loop, 150: NO_ROUTE}[p.native_reason])
        p.mark = headers.get(832)
        if 956 in headers:
            label = self.fields(headers[956])
            p.path = Path.read(*(number(label[kind]) for kind in (0x0b, 0x0f, 0x0e)), label[0x0d])

    def parse(self, frame):
        p = self.packet(frame)
        p.message = frame
        if frame[0] == 100:
            self._read_link(p, self.fields(frame)[100])
        [(kind, value)] = self.split(p.message)
        p.elements = self.split(value)
        p.fields = fields = dict(p.elements)
        p.name = self.split(fields[7])
        p.kind = p.kind or {5: "interest", 6: "data"}[kind]
        if kind == 6:
            p.payload, p.signature = fields.get(21), fields[23]
            p.signed = value[:value.rindex(self.tlv(23, p.signature))]
            locator = self.fields(fields[22]).get(28)
            p.key_name = locator and self.split(self.fields(locator)[7])
        else:
            p.hints = [self.split(hint) for _, hint in self.split(fields.get(30, b""))]
            p.nonce = fields.get(10)
            p.lifetime, p.hop_limit = (number(fields[k]) if k in fields else None for k in (12, 34))
        return p

    def read_echo(self, p):
        (_, sender), (_, code) = self.split(p.payload)
        return self.split(sender), number(code)


class Ccnx(Format):
    label, generic, name_type, loop = "ccnx", 1, 0, PATH_ERROR

    @staticmethod
    def tlv(kind, *parts):
        value = b"".join(parts)
        return struct.pack("!HH", kind, len(value)) + value

    @staticmethod
    def length(data):
        return number(data[2:4])

    @staticmethod
    def split(data):
        found = []
        while data:
            kind, length = struct.unpack_from("!HH", data)
            assert 4 + length <= len(data), "a TLV overruns its parent"
            found.append((kind, data[4:4 + length]))
            data = data[4 + length:]
        return found

    def frame(self, kind, message, headers=b"", path=None, hop_limit=0, code=0):
        if path:
            headers += self.tlv(10, struct.pack("!BBH", path.mode, path.count(), path.nexthop),
                                path.bitmap())
        size = 8 + len(headers)
        return (struct.pack("!BBHBBBB", 1, kind, size + len(message), hop_limit, code, 0, size)
                + headers + message)

    def interest(self, name, lifetime=60000, hop_limit=64, path=None, hints=(), digest=None,
                 key_id=None, extra=b"", headers=b"", types=(0, 1), validation=b""):
        if lifetime is not None:
            headers += self.tlv(1, lifetime.to_bytes(4, "big"))
        headers += self.tlv(0x1000, *map(self.name_tlv, hints)) * bool(hints)
        restrictions = (self.tlv(kind, self.tlv(1, value))
                        for kind, value in ((2, key_id), (3, digest)) if value)
        message = self.tlv(types[1], self.name_tlv(name), *restrictions, extra)
        return self.frame(types[0], message + validation, headers, path, hop_limit)

    def echo_name(self, name, nonce=None):
        return self.name(name) + [(3, nonce or os.urandom(8))]

    def echo(self, name, unique=None, no_cache=False, message_type=5, **options):
        return self.interest(self.echo_name(name, unique), types=(5, message_type),
                             digest=bytes(32) if no_cache else None, **options)

    def data(self, name, payload=b"", path=None, expiry=None, key=None, key_name=None,
             types=(1, 2), body=None, headers=b""):
        if body is None:
            body = self.tlv(5, b"\0") + self.tlv(1, payload)
        if expiry is not None:
            body += self.tlv(6, struct.pack("!Q", expiry))
        message = self.tlv(types[1], b"" if name is None else self.name_tlv(name), body)
        if key:
            link = self.tlv(14, self.name_tlv(key_name)) if key_name else b""
            message += self.tlv(3, self.tlv(5, self.tlv(9, self.tlv(1, sha256(key.der))), link))
            message += self.tlv(4, key.sign(message))
        return self.frame(types[0], message, headers, path)

    def echo_payload(self, sender, code, key):
        name = self.name_tlv(sender)
        return (name + self.tlv(4, key.sign(name) if key else b"")
                + self.tlv(0x1001, struct.pack("!H", code)))

    def reply(self, name, sender, code, key, payload=None, message_type=2, **options):
        payload = self.echo_payload(sender, code, key) if payload is None else payload
        return self.data(name, payload, expiry=0, key=key, types=(6, message_type), **options)

    def nack(self, interest, reason=NO_ROUTE, path=None):
        return self.frame(2, interest.message, path=path, hop_limit=interest.hop_limit, code=reason)

    def parse(self, frame):
        p = self.packet(frame)
        version, p.type, length, p.hop_limit, code, flags, size = struct.unpack_from(
            "!BBHBBBB", frame)
        assert (version, length, flags) == (1, len(frame), 0), frame[:8]
        p.kind = {0: "interest", 1: "data", 2: "nack", 5: "interest", 6: "data"}[p.type]
        p.reason = code or None
        p.headers = headers = self.fields(frame[8:size])
        if 10 in headers:
            p.path = Path.read(*struct.unpack_from("!BBH", headers[10]), headers[10][4:])
        p.lifetime = number(headers[1]) if 1 in headers else None
        p.hints = [self.split(hint) for _, hint in self.split(headers.get(0x1000, b""))]
        p.message = frame[size:]
        (p.message_type, value), *validation = self.split(p.message)
        p.elements = self.split(value)
        p.fields = dict(p.elements)
        p.name = self.split(p.fields[0]) if 0 in p.fields else None
        p.payload = p.fields.get(1)
        if len(validation) == 2:
            [(p.algorithm, details)] = self.split(validation[0][1])
            p.details, p.signature = self.fields(details), validation[1][1]
            p.signed = p.message[:-4 - len(p.signature)]
            p.key_name = 14 in p.details and self.split(self.fields(p.details[14])[0])
        return p

    def read_echo(self, p):
        (_, sender), _, (_, code) = self.split(p.payload)
        return self.split(sender), number(code)


NDN, CCNX = Ndn(), Ccnx()
FORMATS = NDN, CCNX


def format_of(frame):
    return CCNX if frame[0] == 1 else NDN
