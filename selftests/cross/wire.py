# SPDX-License-Identifier: GPL-2.0
"""The host's end of a guest's only network card: a socket that carries one frame a datagram.

    host (and every other address)         guest
    192.0.2.1 2001:db8::1 ---------------- eth0 192.0.2.2 2001:db8::2
"""

import socket
import struct
from collections.abc import Callable

from clnp import packets as osi
from lib import fail, patience
from probe import packets as inet

HOST_MAC, GUEST_MAC = "02:00:5e:00:53:01", "02:00:5e:00:53:02"
HOST = {4: "192.0.2.1", 6: "2001:db8::1"}
GUEST = {4: "192.0.2.2", 6: "2001:db8::2"}

_ARP = struct.pack("!HHHBB", 0x806, 1, 0x800, 6, 4)
_ARP_REQUEST = (inet.mac(GUEST_MAC + HOST_MAC) + _ARP + b"\0\1" + inet.mac(HOST_MAC)
                + inet.packed(HOST[4]) + bytes(6) + inet.packed(GUEST[4]))
# Frames on their way at a time: few enough for the queues of the socket and of the guest.
_WINDOW = 64


def is_ip(frame: bytes) -> bool:
    return int.from_bytes(frame[12:14], "big") in inet.ETHERTYPE.values()


def is_osi(frame: bytes) -> bool:
    return frame[14:17] == osi.LLC


def is_group_hello(frame: bytes) -> bool:
    return is_osi(frame) and frame[17] == 0x82 and frame[:6].hex(":") in (osi.ALL_ES, osi.ALL_IS)


class Wire:
    def __init__(self) -> None:
        self._socket, self.guest_end = socket.socketpair(type=socket.SOCK_DGRAM)
        self._socket.settimeout(patience())

    def send(self, *frames: bytes) -> None:
        for frame in frames:
            self._socket.send(frame)

    def receive(self, wanted: Callable[[bytes], bool],
                others: list[bytes] | None = None) -> bytes:
        """The next frame that is wanted. Those before it are added to OTHERS."""
        others = [] if others is None else others
        try:
            while not wanted(frame := self._socket.recv(1 << 16)):
                others.append(frame)
        except TimeoutError:
            fail("\n".join(["the frame did not come; the last ones were:",
                            *(other[:100].hex() for other in others[-5:])]))
        return frame

    def exchange(self, *frames: bytes) -> list[bytes]:
        """Send frames, and return all that the guest has sent by the time it has handled them.

        Its one CPU handles frames in order, so the reply to a final ARP request marks that time.
        """
        answers: list[bytes] = []
        for start in range(0, len(frames) or 1, _WINDOW):
            self.send(*frames[start:start + _WINDOW], _ARP_REQUEST)
            self.receive(lambda frame: frame.startswith(_ARP + b"\0\2", 12), answers)
        return answers

    def probe(self, *packets: bytes) -> list[inet.Reply]:
        """The Extended Echo Replies to these IP packets. Their checksums have been checked."""
        frames = self.exchange(*(inet.frame(GUEST_MAC, HOST_MAC, packet) for packet in packets))
        return [reply for frame in frames if is_ip(frame) and (reply := inet.reply_in(frame[14:]))]

    def clnp(self, *pdus: bytes, to: str = GUEST_MAC) -> list[osi.Frame]:
        """The answers to these PDUs. Hellos to a group come at any time, so they are left out."""
        frames = self.exchange(*(osi.frame(to, HOST_MAC, pdu) for pdu in pdus))
        return [osi.Frame(frame) for frame in frames if is_osi(frame) and not is_group_hello(frame)]


def request(version: int, body: bytes, source: str = "", **fields: int) -> bytes:
    """An IP packet with an Extended Echo Request to the guest."""
    source = source or HOST[version]
    return inet.ip(source, GUEST[version], inet.request(source, GUEST[version], body, **fields))
