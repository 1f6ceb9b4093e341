# SPDX-License-Identifier: GPL-2.0
"""Write a frame of each form that the fast path takes into the folder that is named."""

import sys
from pathlib import Path

from clnp import packets as osi
from probe import packets
from xdp.router import FAR_NET, LINKS, NET

for link in LINKS:
    for number, frame in enumerate((link.probe(4, packets.by_index(1)),
                                    link.probe(6, packets.by_name("lo", padded=False)),
                                    link.frame(osi.clnp(FAR_NET, NET)))):
        Path(sys.argv[1], f"{link.name}-{number}").write_bytes(frame)
