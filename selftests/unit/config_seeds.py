# SPDX-License-Identifier: GPL-2.0
"""Fill a directory with seeds for fuzz_config."""

import sys
from pathlib import Path

LINES = [
    "allow name,index from 192.0.2.0/24 dev eth0 # note\r\n",
    "listen [2001:db8::1]:9903 2001:db8::/32 any\n",
    "route 49.0001/20 via 49.0001.0200.5e00.5301.00\r",
    "02:00:5e:00:53:01\t0200.5e00.5301\u00a00.5ms 0x10\n",
    "\ufefflink \"a \\\"b\\x7f\" 'c#' \U0001f600",
]

for number, line in enumerate(LINES):
    for encoding in "utf-8", "utf-16-le", "utf-16-be":
        Path(sys.argv[1], f"{number}.{encoding}").write_bytes(line.encode(encoding))
