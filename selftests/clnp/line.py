# SPDX-License-Identifier: GPL-2.0
"""Two hosts and two routers in a line, with unequal MTUs.

    west ---- 9000 ---- r1 ---- 576 ---- r2 ---- 1500 ---- east
        eth0        eth0  eth1      eth0   eth1        eth0
"""

from pathlib import Path

from clnp.bed import System, connect
from lib import tmpdir, wait_for

WEST, R1 = "49.0001.0000.0000.0001.00", "49.0001.0000.0000.00f1.00"
EAST, R2 = "49.0002.0000.0000.0002.00", "49.0002.0000.0000.00f2.00"
COMMON = "link eth* clnp on\nallow clnp from 49\n"
POLICIES = [
    COMMON + f"clnp net {WEST}\n",
    COMMON + f"clnp net {R1}\nclnp forwarding on\nclnp route 49.0002 via {R2} dev eth1\n",
    COMMON + f"clnp net {R2}\nclnp forwarding on\nclnp route 49.0001 via {R1} dev eth0\n",
    COMMON + f"clnp net {EAST}\n",
]


class Line:
    def __init__(self, prefix: str = "") -> None:
        systems = [System(prefix + name) for name in ("west", "r1", "r2", "east")]
        self.west, self.r1, self.r2, self.east = systems
        connect(self.west.ns, "eth0 mtu 9000", self.r1.ns, "eth0 mtu 9000")
        connect(self.r1.ns, "eth1 mtu 576", self.r2.ns, "eth0 mtu 576")
        connect(self.r2.ns, "eth1", self.east.ns, "eth0")
        self.systems = systems
        self.hosts: Path = tmpdir() / "hosts"
        self.hosts.write_text(f"{WEST} west\n{R1} r1\n{R2} r2\n{EAST} east\n")

    def start(self) -> "Line":
        for system, policy in zip(self.systems, POLICIES):
            system.apply(policy)
        wait_for(lambda: [len(s.neighbors()) for s in self.systems] == [1, 2, 2, 1], "the hellos")
        return self
