# SPDX-License-Identifier: GPL-2.0
"""Write a PDU of each shape into the directory that the argument names."""

import sys
from pathlib import Path

from clnp import packets as p

A, B = "49.0001.00", "47.0005.80ff.ff00.0000.0001.0001.0a0b.0c0d.0204.00"
OPTIONS = [b"", p.option(p.PADDING, bytes(200)), p.record_route(30, A),
           p.source_route(A, B, A, complete=True, visited=2) + p.record_route(3),
           p.option(p.QOS, b"\xc0") + p.option(p.PRIORITY, b"\1") + p.option(p.SECURITY, b"\x40")]
PDUS = [*(p.clnp(A, B, bytes(20), flags=flags, options=options)
          for flags in (0, p.SP | p.REPORT) for options in OPTIONS),
        *p.parse(p.clnp(A, B, bytes(40), p.DT)).pieces(16), p.report(A, p.clnp(A, B), 0x80),
        p.esh(A, B), p.ish(A), p.redirect(A, "02:00:00:00:00:01", B),
        p.redirect(A, "02:00:00:00:00:01"), p.esis(p.ISH, p.counted(A) + b"\xc6\2\0\1")]

for number, pdu in enumerate(PDUS):
    # Without a checksum, a mutation gets past it.
    Path(sys.argv[1], f"summed{number}").write_bytes(pdu)
    Path(sys.argv[1], f"unsummed{number}").write_bytes(p.unsummed(pdu))
