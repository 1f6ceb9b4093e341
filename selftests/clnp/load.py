# SPDX-License-Identifier: GPL-2.0
"""The policy and the request that CLNP's benchmarks share."""

from bench.rig import NO_LIMIT, NOWHERE
from clnp import packets

NET, GATEWAY = "49.0001.0000.0000.0001.00", "49.0001.0000.0000.00f1.00"
SOURCE = "49.1388.0000.0000.00aa.00"
POLICY = f"{NO_LIMIT}\nlink eth0 clnp on\nclnp net {NET}\nallow clnp from 49\n"


def request(source: str, unit: int = 1) -> bytes:
    """As a Cisco router sends it: 100 octets, with a QoS option."""
    return packets.clnp(source, NET, b"\xab\xcd" * 30, unit=unit,
                        options=packets.option(packets.QOS, b"\xc0"))


REQUEST = request(SOURCE)


def requests(sources: int) -> list[bytes]:
    """From so many systems of SOURCE's area in turn, each of which changes its identifier."""
    return [request(f"49.1388.{n % sources + 1:012x}.00", n)
            for n in range(8192 // sources * sources)]


def routes(count: int) -> str:
    """COUNT routes through a gateway, one of which leads to SOURCE."""
    areas = range(0x1388 - count // 2, 0x1388 + (count + 1) // 2)
    return (f"clnp neighbor {GATEWAY} lladdr {NOWHERE} dev eth0\n"
            + "".join(f"clnp route 49.{area:04x} via {GATEWAY} dev eth0\n" for area in areas))
