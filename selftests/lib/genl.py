# SPDX-License-Identifier: GPL-2.0
"""A generic netlink client that knows a family only by its spec in uapi/.

    xecho = genl.Family("xecho", ns)
    xecho.do("line-add", line={"type": "allow", "kinds": {"name"}, "family": "any"})
    lines = [message["line"] for message in xecho.dump("line-get")]

Attributes and enum values go by their names in the spec; a keyword argument may have "_"
for "-". Flags are sets of names, nests are dicts, a multi-attr is a list, and a flag
attribute is True or absent. To send what the spec forbids, give a number for an enum, or
bytes as the whole payload of any attribute.
"""

import functools
import marshal
import os
import socket
import struct
from collections import deque
from contextlib import nullcontext, suppress
from typing import Any, NamedTuple

from lib.ktap import defer, fail, patience
from lib.proc import BUILD, ROOT

NETLINK_GENERIC, SOL_NETLINK = 16, 270
ADD_MEMBERSHIP, CAP_ACK, EXT_ACK = 1, 10, 11
REQUEST, ACK, DUMP_INTR, DUMP = 0x1, 0x4, 0x10, 0x300
ERROR, DONE, CONTROL = 2, 3, 16
GETFAMILY, GETPOLICY = 3, 10
NESTED = 0x8000
HEADER = struct.Struct("IHHII")
ATTRIBUTES_START = HEADER.size + 4
INTEGERS = {"u8": "B", "u16": "H", "u32": "I", "u64": "Q", "s32": "i", "s64": "q"}

Values = dict[str, Any]


def attribute(number: int, payload: bytes) -> bytes:
    return struct.pack("HH", 4 + len(payload), number) + payload + bytes(-len(payload) % 4)


def split(data: bytes) -> list[tuple[int, bytes, int]]:
    """Each attribute's number, payload and offset."""
    found, at = [], 0
    while at < len(data):
        length, number = struct.unpack_from("HH", data, at)
        assert 4 <= length <= len(data) - at, f"a broken attribute at {at} of {data.hex()}"
        found.append((number & 0x3fff, data[at + 4:at + length], at))
        at += length + 3 & ~3
    return found


def by_number(data: bytes) -> dict[int, bytes]:
    return {number: payload for number, payload, _ in split(data)}


@functools.cache
def _read_yaml(name: str) -> Any:
    """Remembered under build/, since importing the parser is slow under emulation.

    It is read once, because a test that has given up root may be unable to reach the checkout.
    """
    text = (ROOT / f"uapi/{name}.yaml").read_text()
    memo = BUILD / f"{name}.spec"
    with suppress(OSError, EOFError, ValueError):
        source, document = marshal.loads(memo.read_bytes())
        if source == text:
            return document
    import yaml

    document = yaml.load(text, yaml.CSafeLoader)
    with suppress(OSError):
        fresh = memo.with_suffix(f".{os.getpid()}")
        fresh.write_bytes(marshal.dumps((text, document)))
        fresh.replace(memo)
    return document


def _numbered(entries: list[Any], value: int) -> dict[str, Values]:
    table = {}
    for entry in entries:
        entry = {"value": value, **(entry if isinstance(entry, dict) else {"name": entry})}
        table[entry["name"]] = entry
        value = entry["value"] + 1
    return table


class Spec:
    """uapi/NAME.yaml, with a "value" given to every attribute and operation."""

    def __init__(self, name: str) -> None:
        self.document = document = _read_yaml(name)
        self.operations = _numbered(document["operations"]["list"], 1)
        self.sets = {s["name"]: _numbered(s["attributes"], 1) for s in document["attribute-sets"]}
        self._numbers = {name: {a["value"]: a for a in attributes.values()}
                         for name, attributes in self.sets.items()}
        self.enums: dict[str, dict[str, int]] = {}
        self.flags = set()
        for d in document.get("definitions", []):
            if d["type"] == "flags":
                self.flags.add(d["name"])
            if "entries" in d:
                self.enums[d["name"]] = {
                    name: 1 << entry["value"] if d["type"] == "flags" else entry["value"]
                    for name, entry in _numbered(d["entries"], d.get("value-start", 0)).items()}

    def _pack(self, spec: Values, value: Any) -> bytes:
        if isinstance(value, bytes):
            return value
        if spec["type"] == "nest":
            return self.encode(spec["nested-attributes"], value)
        if spec["type"] == "string":
            return os.fsencode(value) + b"\0"
        if spec["type"] == "flag":
            return b""
        if not isinstance(value, int):
            names = [value] if isinstance(value, str) else value
            value = sum(self.enums[spec["enum"]][name] for name in names)
        return struct.pack(INTEGERS[spec["type"]], value)

    def encode(self, set_name: str, values: Values) -> bytes:
        """None, and False for a flag, leave the attribute out."""
        data = b""
        for name, value in values.items():
            spec = self.sets[set_name][name.replace("_", "-")]
            if value is None or (value is False and spec["type"] == "flag"):
                continue
            number = spec["value"] | (NESTED if spec["type"] == "nest" else 0)
            for one in value if spec.get("multi-attr") else [value]:
                data += attribute(number, self._pack(spec, one))
        return data

    def _unpack(self, spec: Values, payload: bytes) -> Any:
        if spec["type"] == "nest":
            return self.decode(spec["nested-attributes"], payload)
        if spec["type"] == "string":
            assert payload.index(0) == len(payload) - 1, payload
            return os.fsdecode(payload[:-1])
        if spec["type"] in ("flag", "binary"):
            return spec["type"] == "flag" or payload
        value, = struct.unpack(INTEGERS[spec["type"]], payload)
        if "enum" not in spec:
            return value
        entries = self.enums[spec["enum"]].items()
        if spec["enum"] in self.flags:
            return {name for name, bit in entries if value & bit}
        return next(name for name, number in entries if number == value)

    def decode(self, set_name: str, data: bytes) -> Values:
        """Fails on an attribute that the spec lacks, or that is there twice."""
        values: Values = {}
        for number, payload, _ in split(data):
            spec = self._numbers[set_name][number]
            if spec.get("multi-attr"):
                values.setdefault(spec["name"], []).append(self._unpack(spec, payload))
            elif spec["type"] != "pad":
                assert spec["name"] not in values, f"{spec['name']} is there twice"
                values[spec["name"]] = self._unpack(spec, payload)
        return values

    def path(self, set_name: str, data: bytes, offset: int, inner: int = 0) -> str:
        """Name the attribute at OFFSET, or its member number INNER: "line.dev"."""
        def lookup(number: int) -> Values:
            return self._numbers[set_name].get(number, {"name": str(number)})

        if offset < 0:
            return lookup(inner)["name"]
        number, payload, at = [entry for entry in split(data) if entry[2] <= offset][-1]
        spec = lookup(number)
        if at == offset and not inner:
            return spec["name"]
        rest = self.path(spec["nested-attributes"], payload, offset - at - 4, inner)
        return f"{spec['name']}.{rest}"


class Error(OSError):
    """The kernel's refusal, with its extended ack; attributes are named like "line.dev"."""

    message: str | None = None
    attribute: str | None = None
    missing: str | None = None


class Message(NamedTuple):
    type: int
    flags: int
    seq: int
    body: bytes


class Family:
    """A socket to family NAME, in a Netns or where the caller is, closed when the case ends."""

    def __init__(self, name: str, ns: Any = None, read_size: int = 1 << 17) -> None:
        self.spec = Spec(name)
        self._read_size = read_size
        with ns or nullcontext():
            self.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC)
        defer(self.close)
        self.socket.settimeout(patience())
        for option in CAP_ACK, EXT_ACK:
            self.socket.setsockopt(SOL_NETLINK, option, 1)
        self.socket.bind((0, 0))
        self.seq = 0
        # Whether the last dump was marked NLM_F_DUMP_INTR.
        self.interrupted = False
        self._unread: deque[Message] = deque()
        self._events: deque[Message] = deque()
        self._request = "", b""
        family, = self.control(GETFAMILY, ACK)
        self.id, = struct.unpack("H", family[1])
        self.version, = struct.unpack("I", family[3])
        groups = [by_number(group) for group in by_number(family.get(7, b"")).values()]
        self.groups = {g[1][:-1].decode(): struct.unpack("I", g[2])[0] for g in groups}

    def close(self) -> None:
        self.socket.close()

    def _frame(self, family: int, command: int, flags: int, payload: bytes) -> bytes:
        self.seq += 1
        return (HEADER.pack(ATTRIBUTES_START + len(payload), family, REQUEST | flags, self.seq, 0)
                + struct.pack("BBxx", command, 1) + payload)

    def control(self, command: int, flags: int) -> list[dict[int, bytes]]:
        """Ask the kernel's controller about this family."""
        name = attribute(2, self.spec.document["name"].encode() + b"\0")
        self.socket.send(self._frame(CONTROL, command, flags, name))
        return [by_number(message.body[4:]) for message in self._answers()]

    def message(self, operation: str, flags: int = ACK, extra: bytes = b"", /,
                **values: Any) -> bytes:
        """The next request, for the caller to send; EXTRA follows its attributes."""
        spec = self.spec.operations[operation]
        payload = self.spec.encode(spec["attribute-set"], values) + extra
        self._request = spec["attribute-set"], payload
        return self._frame(self.id, spec["value"], flags, payload)

    def receive(self) -> Message:
        """The next message of any kind. A datagram is read only when none is left."""
        if not self._unread:
            data, at = self.socket.recv(self._read_size), 0
            while at < len(data):
                length, kind, flags, seq, _ = HEADER.unpack_from(data, at)
                self._unread.append(Message(kind, flags, seq, data[at + HEADER.size:at + length]))
                at += length + 3 & ~3
        return self._unread.popleft()

    def _refusal(self, message: Message, code: int) -> Error:
        acks = by_number(message.body[4 + HEADER.size * (message.type == ERROR):])
        numbers = {n: struct.unpack("I", acks[n])[0] for n in (2, 5, 6) if n in acks}
        text = acks[1][:-1].decode() if 1 in acks else None
        error = Error(code, text or os.strerror(code))
        error.message = text
        if message.seq == self.seq and 2 in numbers:
            error.attribute = self.spec.path(*self._request, numbers[2] - ATTRIBUTES_START)
        if message.seq == self.seq and 5 in numbers:
            nest = numbers.get(6, 0) - ATTRIBUTES_START
            error.missing = self.spec.path(*self._request, nest, numbers[5])
        return error

    def _answers(self) -> list[Message]:
        answers: list[Message] = []
        self.interrupted = False
        while True:
            message = self.receive()
            self.interrupted |= bool(message.flags & DUMP_INTR)
            if message.type not in (ERROR, DONE):
                (answers if message.seq else self._events).append(message)
            elif code := -struct.unpack_from("i", message.body)[0]:
                raise self._refusal(message, code)
            elif message.seq == self.seq:
                return answers

    def decode(self, message: Message) -> tuple[str, Values]:
        """Its operation and attributes, which must be among those that the spec promises."""
        spec = next(o for o in self.spec.operations.values() if o["value"] == message.body[0])
        if "notify" in spec:
            spec = {**self.spec.operations[spec["notify"]], "name": spec["name"]}
        values = self.spec.decode(spec["attribute-set"], message.body[4:])
        promised = spec.get("event") or (spec.get("do") or spec["dump"])["reply"]
        if extra := values.keys() - set(promised["attributes"]):
            fail(f"{spec['name']} carries {extra}, which its spec does not list")
        return spec["name"], values

    def replies(self) -> list[Values]:
        """Read to the end of the last request. Raises Error for it, or for an earlier one."""
        return [self.decode(message)[1] for message in self._answers()]

    def do(self, operation: str, /, **values: Any) -> Values:
        """The reply, or {} if there is only an ack."""
        self.socket.send(self.message(operation, **values))
        reply, = self.replies() or [{}]
        return reply

    def dump(self, operation: str, /, **values: Any) -> list[Values]:
        self.socket.send(self.message(operation, DUMP, **values))
        return self.replies()

    def subscribe(self, group: str) -> None:
        self.socket.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP, self.groups[group])

    def event(self) -> tuple[str, Values]:
        """Wait for the next message that the kernel sends unasked."""
        return self.decode(self._events.popleft() if self._events else self.receive())
