# SPDX-License-Identifier: GPL-2.0
"""Links, addresses, neighbours and routes by rtnetlink, without a process for each step."""

import os
import socket
import struct

from lib import Netns
from lib.genl import ACK, HEADER, REQUEST, attribute
from probe import packets

NEWLINK, DELLINK, SETLINK, NEWADDR, NEWROUTE, NEWNEIGH, NEWQDISC = 16, 17, 19, 20, 24, 28, 36
CREATE, REPLACE = 0x400, 0x100
IFLA = {"mac": 1, "name": 3, "mtu": 4, "parent": 5, "master": 10, "alias": 20, "netns": 28}
IFLA_LINKINFO, IFLA_INFO_KIND, IFLA_INFO_DATA = 18, 1, 2
IFA_ADDRESS, IFA_F_NODAD = 1, 2
NDA_DST, NDA_LLADDR, NTF_EXT_LEARNED = 1, 2, 0x10
RTA_OIF, RTA_GATEWAY, RT_TABLE_MAIN, RTPROT_STATIC, RTN_UNICAST = 4, 5, 254, 4, 1
TCA_KIND, TC_H_ROOT = 1, 0xffffffff
STALE, PERMANENT = 0x04, 0x80

Setting = int | str


def family(address: str) -> int:
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def link_message(index: int, up: bool | None = None, **settings: Setting) -> bytes:
    data = struct.pack("xxxxiII", index, bool(up), up is not None)
    for name, value in settings.items():
        if isinstance(value, int):
            payload = struct.pack("I", value)
        else:
            payload = packets.mac(value) if name == "mac" else value.encode()
        data += attribute(IFLA[name], payload + b"\0" * (name == "name"))
    return data


class Rtnl:
    """A link goes by its index, which the caller chooses."""

    def __init__(self, ns: Netns) -> None:
        self.socket = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW)

    def _do(self, kind: int, flags: int, body: bytes) -> None:
        self.socket.send(HEADER.pack(HEADER.size + len(body), kind, REQUEST | ACK | flags, 0, 0)
                         + body)
        if code := -struct.unpack_from("i", self.socket.recv(4096), HEADER.size)[0]:
            raise OSError(code, os.strerror(code))

    def add(self, index: int, name: str, kind: str = "dummy", up: bool = True, data: bytes = b"",
            **settings: Setting) -> None:
        info = attribute(IFLA_INFO_KIND, kind.encode())
        info += attribute(IFLA_INFO_DATA, data) if data else b""
        self._do(NEWLINK, CREATE, link_message(index, up, name=name, **settings)
                 + attribute(IFLA_LINKINFO, info))

    def add_vrf(self, index: int, name: str) -> None:
        self.add(index, name, "vrf", data=attribute(1, struct.pack("I", 1000 + index)))

    def add_veth(self, index: int, name: str, peer: str, netns: int) -> None:
        self.add(index, name, "veth", data=attribute(1, link_message(0, name=peer, netns=netns)))

    def set(self, index: int, up: bool | None = None, **settings: Setting) -> None:
        self._do(SETLINK, 0, link_message(index, up, **settings))

    def delete(self, index: int) -> None:
        self._do(DELLINK, 0, link_message(index))

    def no_queue(self, index: int) -> None:
        self._do(NEWQDISC, CREATE | REPLACE, struct.pack("xxxxiIII", index, 0, TC_H_ROOT, 0)
                 + attribute(TCA_KIND, b"noqueue\0"))

    def address(self, index: int, prefix: str) -> None:
        address, _, bits = prefix.partition("/")
        raw = packets.packed(address)
        head = struct.pack("BBBxI", family(address), int(bits or 8 * len(raw)),
                           IFA_F_NODAD * (":" in address), index)
        self._do(NEWADDR, CREATE | REPLACE,
                 head + attribute(IFA_ADDRESS, raw) + attribute(IFA_ADDRESS + 1, raw))

    def neighbor(self, index: int, address: str, mac: str, state: int = PERMANENT) -> None:
        """It is never garbage collected."""
        head = struct.pack("BxxxiHBx", family(address), index, state,
                           NTF_EXT_LEARNED * (state != PERMANENT))
        self._do(NEWNEIGH, CREATE | REPLACE, head + attribute(NDA_DST, packets.packed(address))
                 + attribute(NDA_LLADDR, packets.mac(mac)))

    def default_route(self, index: int, gateway: str) -> None:
        head = struct.pack("BxxxBBxBxxxx", family(gateway), RT_TABLE_MAIN, RTPROT_STATIC,
                           RTN_UNICAST)
        self._do(NEWROUTE, CREATE, head + attribute(RTA_GATEWAY, packets.packed(gateway))
                 + attribute(RTA_OIF, struct.pack("I", index)))
