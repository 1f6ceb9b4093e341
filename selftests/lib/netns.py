# SPDX-License-Identifier: GPL-2.0
"""Network namespaces, made and entered by system call: a process is slow under emulation."""

import ctypes
import fcntl
import os
import socket
import struct
import subprocess
from pathlib import Path
from typing import Any

from lib import proc
from lib.ktap import defer, patience, wait_for

CLONE_NEWNS, CLONE_NEWUSER, CLONE_NEWNET = 0x20000, 0x10000000, 0x40000000
MS_BIND, MS_REC, MS_SLAVE = 0x1000, 0x4000, 0x80000
MNT_DETACH = 2
SIOCGIFFLAGS, SIOCSIFFLAGS = 0x8913, 0x8914
IFF_UP, IFF_RUNNING = 0x1, 0x40
IFREQ = struct.Struct("16sH22x")
CURRENT = "/proc/thread-self/ns/net"
NAMES = Path("/run/netns")

_libc = ctypes.CDLL(None, use_errno=True)


def _call(name: str, *args: object) -> None:
    if getattr(_libc, name)(*(a.encode() if isinstance(a, str) else a for a in args)):
        error = ctypes.get_errno()
        raise OSError(error, f"{name}: {os.strerror(error)}")


def _loopback_up() -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as sock:
        fcntl.ioctl(sock, SIOCSIFFLAGS, IFREQ.pack(b"lo", IFF_UP))


def hide_names() -> None:
    """Give this process and its children a /run/netns of their own.

    Tests then cannot clash over a name, and a killed one leaves nothing behind. An
    ordinary user becomes root of a user namespace, with a new loopback, to do so.
    """
    if os.environ.get("XECHO_PRIVATE_NETNS"):
        return
    uid, gid = os.geteuid(), os.getegid()
    if uid:
        _call("unshare", CLONE_NEWUSER | CLONE_NEWNET)
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"0 {uid} 1")
        Path("/proc/self/gid_map").write_text(f"0 {gid} 1")
        _loopback_up()
    _call("unshare", CLONE_NEWNS)
    _call("mount", None, "/", None, MS_REC | MS_SLAVE, None)
    if uid:
        _call("mount", "tmpfs", "/run", "tmpfs", 0, "mode=755")
    NAMES.mkdir(exist_ok=True)
    _call("mount", "tmpfs", str(NAMES), "tmpfs", 0, "mode=755")
    os.environ["XECHO_PRIVATE_NETNS"] = "1"


class Netns:
    """A namespace that ip(8) knows as NAME, deleted when the case ends.

    Its loopback is up and IPv6 duplicate address detection is off. "with ns:" moves the
    calling thread into it; /proc/sys/net follows, /sys/class/net does not.
    """

    def __init__(self, name: str) -> None:
        hide_names()
        self.name = name
        self.path = NAMES / name
        self._outer: list[int] = []
        self.path.touch(exist_ok=False)
        self._remember()
        try:
            _call("unshare", CLONE_NEWNET)
            _call("mount", CURRENT, str(self.path), None, MS_BIND, None)
            _loopback_up()
        finally:
            self.__exit__()
        self._deleted = False
        defer(self.delete)
        if os.path.exists("/proc/sys/net/ipv6"):
            self.sysctl("net.ipv6.conf.default.accept_dad", 0)

    def __str__(self) -> str:
        return self.name

    def _remember(self) -> None:
        self._outer.append(os.open(CURRENT, os.O_RDONLY))

    def __enter__(self) -> "Netns":
        with open(self.path) as target:
            self._remember()
            _call("setns", target.fileno(), CLONE_NEWNET)
        return self

    def __exit__(self, *_: object) -> None:
        outer = self._outer.pop()
        _call("setns", outer, CLONE_NEWNET)
        os.close(outer)

    def delete(self) -> None:
        """Drop the name. The kernel frees the namespace once its sockets and processes end."""
        if not self._deleted:
            self._deleted = True
            _call("umount2", str(self.path), MNT_DETACH)
            self.path.unlink()

    def run(self, command: proc.Command, *args: Any,
            **options: Any) -> "subprocess.CompletedProcess[str]":
        with self:
            return proc.run(command, *args, **options)

    def daemon(self, command: proc.Command, *args: Any, **options: Any) -> proc.Daemon:
        with self:
            return proc.Daemon(command, *args, **options)

    def ip(self, lines: str, *options: str) -> str:
        """Run ip(8) commands, one a line, in a single process; options such as "-6", "-j"."""
        script = "".join(line.strip() + "\n" for line in lines.splitlines() if line.strip())
        return self.run(["ip", *options, "-batch", "-"], input=script).stdout

    def sysctl(self, name: str, value: object) -> None:
        """Write the name with slashes if a link's name in it holds a dot."""
        with self:
            Path("/proc/sys", name if "/" in name else name.replace(".", "/")).write_text(
                f"{value}\n")

    def ifindex(self, link: str) -> int:
        with self:
            return socket.if_nametoindex(link)

    def operational(self, link: str) -> bool:
        """Whether the kernel has taken note of the link's carrier."""
        with self, socket.socket(type=socket.SOCK_DGRAM) as sock:
            reply = fcntl.ioctl(sock, SIOCGIFFLAGS, IFREQ.pack(link.encode(), 0))
        return bool(IFREQ.unpack(reply)[1] & IFF_RUNNING)

    def socket(self, *args: int) -> socket.socket:
        """A socket in this namespace, with a generous timeout, closed when the case ends."""
        with self:
            sock = socket.socket(*args)
        sock.settimeout(patience())
        defer(sock.close)
        return sock


def veth(left: Netns, left_link: str, right: Netns, right_link: str,
         left_addresses: str = "", right_addresses: str = "") -> None:
    """Join two namespaces by a link that is up. Addresses: "192.0.2.1/24 2001:db8::1/64"."""
    def configure(link: str, addresses: str) -> str:
        return "".join(f"address add {address} dev {link}\n"
                       for address in addresses.split()) + f"link set dev {link} up\n"

    left.ip(f"link add name {left_link} type veth peer name {right_link} netns {right}\n"
            + configure(left_link, left_addresses))
    right.ip(configure(right_link, right_addresses))
    # Until the kernel has seen the carrier, up to a second later, a link drops what it is given.
    for side, link in (left, left_link), (right, right_link):
        wait_for(lambda: side.operational(link), f"{link} to come up")
