# SPDX-License-Identifier: GPL-2.0
"""What each netfilter hook of a namespace sees, as told by nftables' own tracing."""

import socket
import struct
from typing import NamedTuple

from lib.genl import by_number
from probe import packets

NETLINK_NETFILTER, TRACE_GROUP = 12, 9
CHAIN, NETWORK_HEADER, TRANSPORT_HEADER, IIF, OIF, MARK = 2, 8, 9, 10, 12, 14
# Only packets this long are traced, which leaves out neighbour discovery and the like.
LONG = 500
# A ping and a PROBE are to look alike.
ROLES = {8: "request", 128: "request", 42: "request", 160: "request",
         0: "reply", 129: "reply", 43: "reply", 161: "reply"}
RULES = "table inet trace {\n" + "".join(f"""
    chain at_{hook} {{
        type filter hook {hook} priority 300
        meta length > {LONG} meta nftrace set 1 {action}
    }}""" for hook, action in [("prerouting", "meta mark set 5"), ("input", ""), ("forward", ""),
                               ("output", ""), ("postrouting", "")]) + "\n}\n"


class Sighting(NamedTuple):
    hook: str
    came_in: int
    goes_out: int
    mark: int
    addresses: str
    what: str


def _sighting(event):
    header = event[NETWORK_HEADER]
    version = header[0] >> 4
    protocol, ends = (header[9], header[12:20]) if version == 4 else (header[6], header[8:40])
    what = f"protocol {protocol}"
    if protocol == packets.ICMP[version] and TRANSPORT_HEADER in event:
        what = ROLES.get(event[TRANSPORT_HEADER][0], what)
    numbers = (int.from_bytes(event.get(key, b""), "big") for key in (IIF, OIF, MARK))
    return Sighting(event[CHAIN][:-1].decode(), *numbers, ends.hex(), what)


class HookTrace:
    """Arriving packets get a mark, which replies reflect."""

    def __init__(self, ns):
        for version in 4, 6:
            ns.sysctl(f"net.ipv{version}.fwmark_reflect", 1)
        self._socket = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_NETFILTER)
        self._socket.setsockopt(socket.SOL_SOCKET, 33, 16 << 20)  # SO_RCVBUFFORCE
        self._socket.bind((0, 1 << TRACE_GROUP - 1))
        self._socket.setblocking(False)
        ns.run("nft -f -", input=RULES)

    def take(self):
        """The sightings since the last call, in order."""
        sightings = []
        while True:
            try:
                message = self._socket.recv(1 << 16)
            except BlockingIOError:
                return sightings
            event = by_number(message[20:struct.unpack_from("I", message)[0]])
            # A chain reports several events for a packet, and its headers with the first.
            if event[CHAIN].startswith(b"at_") and NETWORK_HEADER in event:
                sightings.append(_sighting(event))
