# SPDX-License-Identifier: GPL-2.0
"""Fill a directory with first inputs for the fuzzers: every message and every line."""

import sys
from pathlib import Path

from multicast import packets as p

CONFIG = """listen 192.0.2.1:9903 dev eth0
listen [::]
allow from any
deny from 198.51.100.0/24
allow from 2001:db8::/32
group 232.1.0.0/16 from 198.51.100.0/24
group ff3e::8000:0/97
rate 0.5 burst 3 from 2001:db8::/32
response-rate 2
max-clients 10
max-size 1500
ttl 32
session-timeout 5m
require-session off
info "a text"
v1 on
v1-max-padding 100
"""


def seeds() -> list[bytes]:
    found = [CONFIG.encode(), CONFIG.encode("utf-16"), *map(str.encode, CONFIG.splitlines())]
    session = (p.SESSION, bytes(16))
    for address in p.SSM.values():
        echo = [p.V2, p.ME, p.seq(1), p.stamp(p.CLIENT_TIME, 1), p.group(address),
                p.wants(p.SERVER_TIME), (65532, b"pad")]
        found += [
            p.build("Q", *echo),
            p.build("Q", session, *echo),
            p.build("A", *echo, (p.TTL, b"\x40"), p.stamp(p.SERVER_TIME, 2)),
            p.build("I", p.V2, p.ME, p.wants(p.INFO), p.prefix(address), p.wildcard(4)),
            p.build("S", p.V2, p.ME, p.group(address), (p.INFO, b"x"), p.prefix(address), session),
            p.build("Q", p.ME, p.seq(1), (p.OPTION_REQUEST, b""), (p.REPLY_SIZE, b"\0\xc8"),
                    p.v1_group(address)),
        ]
    return found


if __name__ == "__main__":
    for number, seed in enumerate(seeds()):
        Path(sys.argv[1], str(number)).write_bytes(seed)
