# SPDX-License-Identifier: GPL-2.0
"""A network that the test plays itself, behind a tun device.

    eping --- tun0 192.0.2.1/24 2001:db8::1/64 fe80::1/64 --- Peer (every other address)

Packets are built and read here from RFC 8335, with none of eping's code.
"""

import ctypes
import fcntl
import os
import select
import socket
import struct
from dataclasses import dataclass

from lib import Daemon, Netns, defer, eq, fail, fixture, patience
from lib.clientcheck import json_events

TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x1, 0x1000
PR_CAPBSET_DROP, CAP_NET_RAW = 24, 13
PROXY = {4: "192.0.2.2", 6: "2001:db8::2"}
STRANGER = {4: "192.0.2.9", 6: "2001:db8::9"}
ACTIVE, HAS_IPV4, HAS_IPV6 = 4, 2, 1
# Every pairing of an IP version with a kind of socket.
MODES = {f"{kind}{version}": (version, kind) for kind in ("ping", "raw") for version in (4, 6)}


def drop_raw_sockets():
    """In a child about to exec: even root is then left with ping sockets."""
    eq(ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_NET_RAW, 0, 0, 0), 0)


def checksum(data):
    total = sum(struct.unpack(f"!{(len(data) + 1) // 2}H", data + bytes(len(data) % 2)))
    while total >> 16:
        total = (total & 0xFFFF) + (total >> 16)
    return total ^ 0xFFFF


def packed(address):
    return socket.inet_pton(socket.AF_INET6 if ":" in address else socket.AF_INET, address)


def icmp_checksum(source, destination, message):
    pseudo = source + destination + struct.pack("!II", len(message), 58)
    return checksum(pseudo + message if len(source) == 16 else message)


def ip_packet(source, destination, message, damage=0):
    total = icmp_checksum(source, destination, message) ^ damage
    message = message[:2] + struct.pack("!H", total) + message[4:]
    if len(source) == 16:
        return struct.pack("!IHBB", 6 << 28, len(message), 58, 255) + source + destination + message
    header = struct.pack("!BxH4xBB2x", 0x45, 20 + len(message), 255, 1) + source + destination
    return header[:10] + struct.pack("!H", checksum(header)) + header[12:] + message


@dataclass
class Request:
    packet: bytes

    def __post_init__(self):
        p = self.packet
        self.ipv6 = p[0] >> 4 == 6
        if self.ipv6:
            self.tos, self.ttl = struct.unpack("!H", p[:2])[0] >> 4 & 0xFF, p[7]
            self.source, self.destination, self.icmp = p[8:24], p[24:40], p[40:]
        else:
            self.tos, self.ttl = p[1], p[8]
            self.source, self.destination, self.icmp = p[12:16], p[16:20], p[20:]

    def decode(self):
        (self.identifier, self.sequence, self.flags, version, self.extension_sum, length,
         class_num, self.ctype) = struct.unpack("!HBBHHHBB", self.icmp[4:16])
        self.body = self.icmp[8:]
        self.payload, self.data = self.icmp[16:12 + length], self.icmp[12 + length:]
        eq((self.icmp[1], version, class_num), (0, 0x2000, 3), "code, version and class")
        eq(icmp_checksum(self.source, self.destination, self.icmp), 0, "ICMP checksum")
        eq(checksum(self.icmp[8:12 + length]), 0, "extension checksum")
        return self


class Peer:
    def __init__(self):
        self.ns = Netns("client")
        with self.ns:
            self.tun = os.open("/dev/net/tun", os.O_RDWR)
        defer(os.close, self.tun)
        fcntl.ioctl(self.tun, TUNSETIFF, struct.pack("16sH22x", b"tun0", IFF_TUN | IFF_NO_PI))
        self.ns.ip("""address add 192.0.2.1/24 dev tun0
                      address add 192.0.2.11/24 dev tun0
                      address add 2001:db8::1/64 dev tun0 nodad
                      address add 2001:db8::11/64 dev tun0 nodad preferred_lft 0
                      address add fe80::1/64 dev tun0 nodad
                      link set tun0 txqueuelen 10000 up""")

    def start(self, arguments, kind="ping", **options):
        """Start eping afresh. Unless told otherwise, it waits for us however slow we are."""
        while select.select([self.tun], [], [], 0)[0]:
            os.read(self.tun, 65536)
        self.ns.sysctl("net.ipv4.ping_group_range", "1 0" if kind == "raw" else "0 0")
        return self.ns.daemon(f"eping -W 200 -i 0.001 {arguments}", **options,
                              preexec_fn=drop_raw_sockets if kind == "ping" else None)

    def packet(self, *types):
        """The next ICMP message of one of these types."""
        while select.select([self.tun], [], [], patience())[0]:
            request = Request(os.read(self.tun, 65536))
            if request.icmp[0] in types:
                return request
        fail("no request came")

    def request(self):
        return self.packet(42, 160).decode()

    def ping(self):
        """An ordinary echo request."""
        request = self.packet(8, 128)
        eq(icmp_checksum(request.source, request.destination, request.icmp), 0, "ICMP checksum")
        return request

    def pong(self, request, source=None):
        message = bytes([129 if request.ipv6 else 0, 0, 0, 0]) + request.icmp[4:]
        os.write(self.tun, ip_packet(packed(source) if source else request.destination,
                                     request.source, message))

    def reply(self, request, code=0, bits=ACTIVE | HAS_IPV4, state=0, body=None, source=None,
              identifier=None, sequence=None, length=None, damage=0):
        message = struct.pack("!BBHHBB", 161 if request.ipv6 else 43, code, 0,
                              request.identifier if identifier is None else identifier,
                              request.sequence if sequence is None else sequence,
                              state << 5 | bits) + (request.body if body is None else body)
        os.write(self.tun, ip_packet(packed(source) if source else request.destination,
                                     request.source, message[:length], damage))

    def error(self, request, kind, code, extra=0):
        """An ICMP error from a router on the way."""
        router = packed(STRANGER[6 if request.ipv6 else 4])
        message = struct.pack("!BBHI", kind, code, 0, extra) + request.packet
        os.write(self.tun, ip_packet(router, request.source, message))


peer = fixture(Peer)


def finish(eping: Daemon, status):
    eq(eping.wait(), status, "exit code")
    return eping.stdout


def events(eping: Daemon, status):
    return json_events(finish(eping, status), status)
