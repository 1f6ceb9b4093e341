# SPDX-License-Identifier: GPL-2.0
"""The policy and the request that CLNP's benchmarks share."""

from bench.rig import NO_LIMIT, NOWHERE
from clnp import packets

NET, GATEWAY = "49.0001.0000.0000.0001.00", "49.0001.0000.0000.00f1.00"
SOURCE = "49.1388.0000.0000.00aa.00"
# As a Cisco router sends it: 100 octets, with a QoS option.
REQUEST = packets.clnp(SOURCE, NET, b"\xab\xcd" * 30, options=packets.option(packets.QOS, b"\xc0"))
POLICY = f"{NO_LIMIT}\nlink eth0 clnp on\nclnp net {NET}\nallow clnp from 49\n"


def routes(count: int) -> str:
    """COUNT routes through a gateway, one of which leads to SOURCE."""
    areas = range(0x1388 - count // 2, 0x1388 + (count + 1) // 2)
    return (f"clnp neighbor {GATEWAY} lladdr {NOWHERE} dev eth0\n"
            + "".join(f"clnp route 49.{area:04x} via {GATEWAY} dev eth0\n" for area in areas))
