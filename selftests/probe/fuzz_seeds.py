# SPDX-License-Identifier: GPL-2.0
"""Write a request of each shape into the directory that the argument names."""

import sys
from pathlib import Path

from probe.packets import by_address, by_afi, by_index, by_name, request

BODIES = [by_index(1), by_name("eth0"), by_name("uplink1", False), by_address("192.0.2.1"),
          by_address("2001:db8::1"), by_afi(6, bytes(6)), by_afi(16389, bytes(6)),
          by_afi(16390, bytes(8)), by_afi(3, bytes(10)), by_afi(99, b"x")]

for number, body in enumerate(BODIES):
    # Without an extension checksum, a mutation gets past it.
    for name, shape in ("summed", body), ("unsummed", body[:2] + bytes(2) + body[4:]):
        Path(sys.argv[1], f"{name}{number}").write_bytes(
            request("192.0.2.1", "192.0.2.2", shape + b"data"))
