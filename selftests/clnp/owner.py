# SPDX-License-Identifier: GPL-2.0
"""A routing daemon's socket."""

import struct

from clnp.packets import mac, nsap
from lib import Netns, genl

# From uapi/linux/xecho_clnp.h. Encoding by the spec would be slow for 10,000 routes.
LEARNED, NESTED = 32, 0x8000
PREFIX, AREA, IFINDEX, VIA, LLADDR, DISCARD = range(1, 7)
PER_MESSAGE = 2000


def route(prefix: str, ifindex: int = 0, via: str = "", lladdr: str = "", area: bool = False,
          discard: bool = False) -> bytes:
    parts = [(PREFIX, prefix, nsap(prefix)), (AREA, area, b""),
             (IFINDEX, ifindex, struct.pack("I", ifindex)), (VIA, via, nsap(via)),
             (LLADDR, lladdr, mac(lladdr)), (DISCARD, discard, b"")]
    return genl.attribute(LEARNED | NESTED, b"".join(genl.attribute(number, value)
                                                     for number, given, value in parts if given))


class Owner:
    def __init__(self, ns: Netns) -> None:
        self.family = genl.Family("xecho_clnp", ns)

    def messages(self, routes: list[bytes], first: int = 0,
                 total: int | None = None) -> list[bytes]:
        return [self.family.message("learned-set", genl.ACK, b"".join(routes[at:at + PER_MESSAGE]),
                                    first=first + at, total=len(routes) if total is None else total)
                for at in range(0, len(routes) or 1, PER_MESSAGE)]

    def set(self, routes: list[bytes], first: int = 0, total: int | None = None) -> None:
        """Sends a whole table, or with FIRST and TOTAL a part of one."""
        for message in self.messages(routes, first, total):
            self.family.socket.send(message)
        self.family.replies()
