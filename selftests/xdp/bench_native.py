# SPDX-License-Identifier: GPL-2.0
"""Nanoseconds a frame on this processor, for the part of the fast path that builds in userspace."""

from lib import figures, program, run
from probe import packets
from probe.load import ROUTER, to_router

SOURCES, ROUNDS = 100000, 15


def frames(version: int) -> bytes:
    sources = [f"10.{i >> 16}.{i >> 8 & 255}.{i & 255}" if version == 4
               else f"2001:db8:{i >> 16:x}:{i & 0xffff:x}::1" for i in range(SOURCES)]
    router, body = ROUTER[version], packets.by_index(2)
    made = (to_router(packets.ip(source, router, packets.request(source, router, body)))
            for source in sources)
    return b"".join(len(frame).to_bytes(2, "big") + frame for frame in made)


def benchmark() -> None:
    for version in 4, 6:
        requests = frames(version)
        for threads in 1, 2:
            rounds = run([program("xdp/native"), threads, ROUNDS], input=requests).stdout.split()
            figures.record(f"IPv{version} by index, 100,000 sources, {threads} thread(s)",
                           [float(time) for time in rounds], "ns a frame on each thread")


figures.main(benchmark)
