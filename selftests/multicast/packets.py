# SPDX-License-Identifier: GPL-2.0
"""Multicast Ping messages, built and read from RFC 6450 without the product's codec."""

import ipaddress
import struct

(VERSION, CLIENT_ID, SEQ, CLIENT_TIME, GROUP, OPTION_REQUEST, INFO, REPLY_SIZE, PADDING, TTL,
 PREFIX, SESSION, SERVER_TIME) = range(13)
PORT, V1_PORT = 9903, 4321
SSM = {4: "232.43.211.234", 6: "ff3e::4321:1234"}
ASM = {4: "239.43.211.234", 6: "ff18::4321:1234"}
AFI = {4: 1, 6: 2}

V2 = (VERSION, b"\x02")
ME = (CLIENT_ID, b"me")


def seq(number):
    return SEQ, struct.pack("!I", number)


def stamp(kind, seconds, microseconds=0):
    return kind, struct.pack("!II", seconds, microseconds)


def group(text):
    address = ipaddress.ip_address(text)
    return GROUP, struct.pack("!H", AFI[address.version]) + address.packed


def v1_group(text):
    return GROUP, group(text)[1][1:]


def prefix(text):
    net = ipaddress.ip_network(text)
    return PREFIX, (struct.pack("!HB", AFI[net.version], net.prefixlen)
                    + net.network_address.packed[:(net.prefixlen + 7) // 8])


def wildcard(version):
    return PREFIX, struct.pack("!HB", AFI[version], 0)


def wants(*kinds):
    return OPTION_REQUEST, struct.pack(f"!{len(kinds)}H", *kinds)


def build(kind, *options):
    return kind.encode() + b"".join(struct.pack("!HH", t, len(v)) + v for t, v in options)


class Message:
    def __init__(self, data, source=None, hop_limit=None):
        self.data, self.source, self.hop_limit = data, source, hop_limit
        self.kind, self.options = chr(data[0]), []
        rest = data[1:]
        while rest:
            kind, length = struct.unpack("!HH", rest[:4])
            assert len(rest) >= 4 + length, f"ends inside an option: {data.hex()}"
            self.options.append((kind, rest[4:4 + length]))
            rest = rest[4 + length:]
        self.types = [kind for kind, _ in self.options]

    def __repr__(self):
        return f"{self.kind} {self.options}"

    def all(self, kind):
        return [option for option in self.options if option[0] == kind]

    def one(self, kind):
        assert self.types.count(kind) == 1, f"wanted one option {kind} in {self}"
        return self.all(kind)[0]

    @property
    def group(self):
        return str(ipaddress.ip_address(self.one(GROUP)[1][2:]))
