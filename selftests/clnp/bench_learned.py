# SPDX-License-Identifier: GPL-2.0
"""What it costs to replace a daemon's routes, by their number."""

import time

from clnp.bed import System
from clnp.load import GATEWAY
from clnp.owner import Owner, route
from lib import figures

ROUNDS = 5


def cost(owner: Owner, count: int) -> float:
    """Instructions a route: the guest's clock advances 1 ns with each."""
    routes = [route(f"49.0001.{n:012x}", 1, via=GATEWAY) for n in range(count)]
    times = []
    for _ in range(ROUNDS):
        messages = owner.messages(routes)
        start = time.perf_counter_ns()
        for message in messages:
            owner.family.socket.send(message)
        times.append(time.perf_counter_ns() - start)
        owner.family.replies()
    return figures.record(f"replacing {count:,} learned routes", [t / count for t in times],
                          "instructions a route")


def benchmark() -> None:
    owner = Owner(System("router").ns)
    few, _, many = (cost(owner, count) for count in (1000, 10000, 65536))
    figures.goal("a route among 65,536", many / few, "times one among 1,000", at_most=1.25)


figures.main(benchmark)
