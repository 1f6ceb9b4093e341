# SPDX-License-Identifier: GPL-2.0
"""A monitoring host and a router with Linux's own responder, and the host's name service.

    host  eth0 192.0.2.1 2001:db8::1 fe80::1 --- eth0 .2 and .3, ::2, fe80::2  router
                                                 eth1 198.51.100.1, eth2 (down)
"""

import ctypes
import http.client
import socket
import struct
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lib import Daemon, Netns, defer, eq, patience, tmpdir, veth, wait_for
from lib.netns import CLONE_NEWNS, MS_BIND, MS_REC, MS_SLAVE


class Office:
    def __init__(self) -> None:
        self.host, self.router = Netns("host"), Netns("router")
        self.wire()
        self.router.ip("""link add eth1 index 11 type veth peer name eth2 index 12
                          address add 198.51.100.1/24 dev eth1
                          link set eth1 up""")
        self.answer(True)
        self.files = tmpdir()
        self.list = self.files / "list"
        self.etc(hosts="", resolv="nameserver 203.0.113.53", nsswitch="hosts: files dns")

    def wire(self) -> None:
        veth(self.host, "eth0", self.router, "eth0", "192.0.2.1/24 2001:db8::1/64 fe80::1/64",
             "192.0.2.2/24 192.0.2.3/24 2001:db8::2/64 fe80::2/64")

    def answer(self, on: bool) -> None:
        self.router.sysctl("net.ipv4.icmp_echo_enable_probe", int(on))

    def etc(self, **files: str) -> None:
        """Write what eping finds in /etc. By default, no name server has a route."""
        for name, text in files.items():
            (self.files / name).write_text(text + "\n")

    def _mount_etc(self) -> None:
        libc = ctypes.CDLL(None)
        eq(libc.unshare(CLONE_NEWNS), 0)
        eq(libc.mount(None, b"/", None, MS_REC | MS_SLAVE, None), 0)
        for name in "hosts", "resolv.conf", "nsswitch.conf":
            eq(libc.mount(bytes(self.files / Path(name).stem), f"/etc/{name}".encode(), None,
                          MS_BIND, None), 0)

    def start(self, arguments: str, ready: str | None = None, **options: Any) -> Daemon:
        """Unless told otherwise, eping waits for an answer however slow the machine is."""
        return self.host.daemon(f"eping -W 100 -i 0.02 {arguments}", ready,
                                preexec_fn=self._mount_etc, **options)

    def run(self, arguments: str, status: int, **options: Any) -> Daemon:
        eping = self.start(arguments, **options)
        eq(eping.wait(), status, "exit code")
        return eping

    def connect(self, port: int) -> http.client.HTTPConnection:
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=patience())
        defer(connection.close)
        with self.host:
            connection.connect()
        return connection

    def get(self, port: int, path: str = "/metrics") -> str:
        connection = self.connect(port)
        connection.request("GET", path)
        response = connection.getresponse()
        eq(response.status, 200, path)
        return response.read().decode()

    def name_server(self, answer: Callable[[str], list[str] | int | None],
                    address: str = "127.0.0.1") -> None:
        """Serve DNS on the host. ANSWER gives addresses, an RCODE, or None to be mute."""
        sock = self.host.socket(socket.AF_INET6 if ":" in address else socket.AF_INET,
                                socket.SOCK_DGRAM)
        sock.bind((address, 53))
        sock.settimeout(0.05)
        stop = threading.Event()

        def serve() -> None:
            while not stop.is_set():
                try:
                    query, client = sock.recvfrom(512)
                except TimeoutError:
                    continue
                if response := _dns_response(query, answer):
                    sock.sendto(response, client)

        thread = threading.Thread(target=serve)
        thread.start()
        defer(thread.join)
        defer(stop.set)
        self.etc(resolv="nameserver 127.0.0.1\nsearch .\noptions timeout:200")


def _dns_response(query: bytes, answer: Callable[[str], list[str] | int | None]) -> bytes | None:
    """RFC 1035, section 4.1."""
    labels, at = [], 12
    while query[at]:
        labels.append(query[at + 1:at + 1 + query[at]].decode())
        at += 1 + query[at]
    kind, = struct.unpack_from("!H", query, at + 1)
    found = answer(".".join(labels))
    if found is None:
        return None
    code, addresses = (found, []) if isinstance(found, int) else (0, found)
    family = socket.AF_INET if kind == 1 else socket.AF_INET6
    records = [socket.inet_pton(family, a) for a in addresses if (":" in a) == (kind != 1)]
    return (query[:2] + struct.pack("!HHHI", 0x8180 | code, 1, len(records), 0) + query[12:at + 5]
            + b"".join(struct.pack("!HHHIH", 0xC00C, kind, 1, 60, len(r)) + r for r in records))


def reaches(eping: Daemon, target: str, state: str) -> None:
    """Wait until this is the last thing that a watch has logged about the target."""
    def last() -> str:
        lines = [line for line in eping.stdout.splitlines() if line.startswith(f"{target}: ")]
        return lines[-1].removeprefix(f"{target}: ") if lines else ""
    wait_for(lambda: last().startswith(state), f"{target} to be {state}")
