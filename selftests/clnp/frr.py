# SPDX-License-Identifier: GPL-2.0
"""Debian's FRR as an IS-IS peer."""

import signal
import socket
from pathlib import Path

from lib import Daemon, Netns, defer, fail, fixture, patience, run, tmpdir, unpacked, wait_for

# The package that holds each major version. Without a version, the machine's own release serves.
PACKAGES = {None: "frr", 8: "frr/bookworm", 10: "frr/trixie"}


@fixture
def _prepare() -> None:
    """Give FRR the group that it insists on, and keep it apart from any that the machine runs.

    Once there is a Netns, mounts are this process's own. An ordinary user can make no folder in
    /var/lib, and FRR does without.
    """
    groups = tmpdir() / "group"
    groups.write_text("frrvty:x:0:root\n" + Path("/etc/group").read_text())
    run(["sh", "-ec", f"""
        mount --bind {groups} /etc/group
        for folder in /run/frr /var/tmp/frr /var/lib/frr; do
            mkdir -p $folder && mount -t tmpfs tmpfs $folder || [ $folder = /var/lib/frr ]
        done"""])
    # The zebra of FRR 10 never rests until it has connected to mgmtd, though it needs no answer.
    manager = socket.socket(socket.AF_UNIX)
    defer(manager.close)
    manager.bind("/run/frr/mgmtd_be.sock")
    manager.listen(1024)


class Frr:
    """zebra in a namespace, and after start_isisd() an isisd with CONFIG."""

    def __init__(self, ns: Netns, config: str, version: int | None = None) -> None:
        _prepare()
        self.ns, self.config, self.package = ns, config, PACKAGES[version]
        self.directory = tmpdir()
        self.vty = self.directory / "isisd.vty"
        self.zebra = self._start("zebra", "")

    def _start(self, name: str, config: str) -> Daemon:
        home = self.directory
        (home / f"{name}.conf").write_text(config)
        daemon = self.ns.daemon(
            [*unpacked.command(self.package, f"usr/lib/frr/{name}", "frr"),
             "-u", "root", "-g", "root", "-P", 0, "--log", "stdout", "-f", home / f"{name}.conf",
             "-i", home / f"{name}.pid", "-z", home / "zserv", "--vty_socket", home])
        # The isisd of FRR 8.4 sometimes crashes while it cleans up after SIGTERM.
        defer(daemon.stop, signal.SIGKILL)
        return daemon

    def start_isisd(self) -> None:
        wait_for((self.directory / "zserv").exists, "zebra", 120)
        self.isisd = self._start("isisd", self.config)

    def ask(self, *commands: str) -> str:
        """Run the commands in one session, and return what the last one prints."""
        with socket.socket(socket.AF_UNIX) as vty:
            vty.settimeout(patience())
            wait_for(lambda: not vty.connect_ex(str(self.vty)), "isisd to listen", 120)
            for command in commands:
                vty.sendall(f"{command}\0".encode())
                answer = b""
                while answer[-4:-1] != bytes(3):
                    answer += vty.recv(65536) or fail(f"isisd hung up after {command!r}")
                if answer[-1]:
                    fail(f"isisd refused {command!r}: {answer[:-4]!r}")
        return answer[:-4].decode()

    def show(self, what: str) -> str:
        return self.ask(f"show isis {what}")

    def configure(self, *lines: str) -> None:
        self.ask("enable", "configure terminal", *lines, "end")


class Isis(Frr):
    """A level-1 router with a point-to-point circuit on LINK."""

    def __init__(self, ns: Netns, link: str, net: str) -> None:
        super().__init__(ns, f"""
            router isis 1
             net {net}
             is-type level-1
             log-adjacency-changes
            interface {link}
             ip router isis 1
             isis network point-to-point
             isis hello-interval 1
             isis hello-multiplier 100
            """)
