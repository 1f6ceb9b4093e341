# SPDX-License-Identifier: GPL-2.0
"""Namespaces in a row, with smcroute forwarding multicast in those between the ends."""

from lib import Netns, modprobe, tmpdir, veth


def connect(left: Netns, left_link: str, right: Netns, right_link: str, net: int) -> None:
    """The left end is 198.18.NET.1 and 2001:db8:NET::1, and the right end is 2."""
    modprobe("veth")
    veth(left, left_link, right, right_link,
         *(f"198.18.{net}.{host}/24 2001:db8:{net}::{host}/64" for host in (1, 2)))


def via(net: int, host: int, to: int | None = None) -> str:
    """ip(8) lines that route network TO, or everything, through a neighbour."""
    v4, v6 = ("0.0.0.0/0", "::/0") if to is None else (f"198.18.{to}.0/24", f"2001:db8:{to}::/64")
    return (f"route add {v4} via 198.18.{net}.{host}\n"
            f"route add {v6} via 2001:db8:{net}::{host}\n")


class Router(Netns):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.sysctl("net.ipv4.ip_forward", 1)
        self.sysctl("net.ipv6.conf.all.forwarding", 1)
        self.folder = tmpdir()
        self.control = f"smcroutectl -u {self.folder}/socket"

    def start(self, routes: list[str]) -> None:
        """Each route is what follows "mroute" in smcroute.conf(5)."""
        config = self.folder / "conf"
        config.write_text("".join(f"mroute {route}\n" for route in routes))
        pid = self.folder / "pid"
        self.daemon(f"smcrouted -n -f {config} -P {pid} -u {self.folder}/socket", ready=pid.exists)
