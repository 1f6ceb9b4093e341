# SPDX-License-Identifier: GPL-2.0
"""A socket in the place of isisd's, which records what it is asked."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from isis.simulation import system
from lib import defer, tmpdir

SUCCESS = bytes(4)
DATABASE = "Area 1:\nIS-IS Level-2 link-state database:\n"


class Vty:
    """ANSWER gives the bytes for a command, with their trailer, or None to hang up."""

    def __init__(self, answer: Callable[[str], bytes | None]) -> None:
        self.path = tmpdir() / "isisd.vty"
        self.answer = answer
        self.commands: list[str] = []
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(self.path))
        self.listener.listen()
        defer(self.listener.shutdown, socket.SHUT_RDWR)
        threading.Thread(target=self._serve, daemon=True).start()

    def _talk(self, client: socket.socket) -> None:
        while command := client.recv(4096).decode().removesuffix("\0"):
            self.commands.append(command)
            if (answer := self.answer(command)) is None:
                return
            client.sendall(answer)

    def _serve(self) -> None:
        with self.listener, suppress(OSError):
            while True:
                with self.listener.accept()[0] as client, suppress(ConnectionError):
                    self._talk(client)


def relay(ask: Callable[[str], str]) -> Vty:
    return Vty(lambda command: ask(command).encode() + SUCCESS)


def instance(vrf: str = "default") -> str:
    """The least of a summary that makes an instance."""
    return (f"vrf : {vrf}\nSystem Id : 0000.0000.0001\nArea 1:\n"
            "  Net: 49.0001.0000.0000.0001.00\n  Level-2:\n")


def canned(**answers: str) -> Vty:
    """Answer a command by its first word after the VRF, and any other with nothing."""
    answers = {"summary": instance(), **answers}
    return Vty(lambda command: answers.get(command.split()[4], "").encode("latin-1") + SUCCESS)


def crowd(count: int) -> Vty:
    """Routers 2 and up, each in three areas. All are behind router 2, which is on e0 and on e1."""
    routers = [system(number) for number in range(2, count + 2)]
    row = "{}.00-00  51  0x1  0x1  1  0/0/0\n".format
    own = "".join(f"  Extended Reachability: {routers[0]}.00 (Metric: 10)\n" for _ in "01")
    areas = "".join(f"  Area Address: 49.000{area}\n" for area in (2, 3, 4))
    answers = {
        "all summary": instance(),
        "default database": DATABASE + "".join(map(row, [system(1), *routers])),
        f"default database detail {system(1)}.00-00": DATABASE + row(system(1)) + own,
        **{f"default database detail {router}.00-00": DATABASE + row(router) + areas
           for router in routers},
        f"default neighbor {routers[0]}": "Area 1:\n" + "".join(
            f" r\n    Interface: {link}, Level: 2, State: Up\n"
            "    Area Address(es):\n      49.0002\n\n" for link in ("e0", "e1")),
        "default topology": "Area 1:\nIS-IS paths to level-2 routers that speak IP\n" + "".join(
            f"{router} TE-IS 10 {routers[0]} e0 r(4)\n    {routers[0]} e1\n" for router in routers),
    }
    return Vty(lambda command: answers.get(command.removeprefix("show isis vrf "), "").encode()
               + SUCCESS)
