# SPDX-License-Identifier: GPL-2.0
"""Debian's FRR as an IS-IS peer."""

import socket
from pathlib import Path

from lib import Daemon, Netns, fixture, run, tmpdir, unpacked, wait_for


@fixture
def _add_group() -> None:
    """FRR insists on its group. Once there is a Netns, mounts are this process's own."""
    groups = tmpdir() / "group"
    groups.write_text("frrvty:x:64999:root\n" + Path("/etc/group").read_text())
    run(["mount", "--bind", groups, "/etc/group"])


class Isis:
    """zebra and isisd in a namespace, with a point-to-point circuit on LINK."""

    def __init__(self, ns: Netns, link: str, net: str) -> None:
        _add_group()
        self.ns, self.directory = ns, tmpdir()
        self.config = f"""
            router isis 1
             net {net}
             is-type level-1
             log-adjacency-changes
            interface {link}
             ip router isis 1
             isis network point-to-point
             isis hello-interval 1
             isis hello-multiplier 100
            """
        self.zebra = self._start("zebra", "")

    def _start(self, name: str, config: str) -> Daemon:
        home = self.directory
        (home / f"{name}.conf").write_text(config)
        root = unpacked.root("frr")
        libraries, = root.glob("usr/lib/*/frr")
        return self.ns.daemon(
            [root / "usr/lib/frr" / name, "-u", "root", "-g", "root", "-P", 0, "--log", "stdout",
             "-f", home / f"{name}.conf", "-i", home / f"{name}.pid", "-z", home / "zserv",
             "--vty_socket", home], env={"LD_LIBRARY_PATH": str(libraries)})

    def start_isisd(self) -> None:
        wait_for((self.directory / "zserv").exists, "zebra", 120)
        self.isisd = self._start("isisd", self.config)

    def show(self, what: str) -> str:
        with socket.socket(socket.AF_UNIX) as vty:
            vty.connect(str(self.directory / "isisd.vty"))
            vty.sendall(f"show isis {what}\0".encode())
            answer = b""
            while answer[-4:-1] != bytes(3) and (more := vty.recv(4096)):
                answer += more
        return answer[:-4].decode()
