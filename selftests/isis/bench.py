# SPDX-License-Identifier: GPL-2.0
"""What following a network of a thousand routers costs isisd, and how soon a change shows."""

import time
from pathlib import Path

from isis.pdus import system_id
from isis.simulation import HOME, Circuit, Router, Simulation, system
from isis.tables import Table
from lib import Daemon, figures, run, wait_for

SIDE = 32
SECONDS = 10
FAR = SIDE * SIDE + 1


def grid(cut: bool = False) -> list[Router]:
    """Routers 2 and 3 are isisd's neighbours. All names begin alike, which is the dearest case."""
    routers = {number: Router(number, f"core-router-of-site-{number}", levels=(2,))
               for number in range(2, FAR + 1)}
    for number, router in routers.items():
        for other in number + 1 if (number - 1) % SIDE else 0, number + SIDE:
            if other in routers and not (cut and other == FAR):
                router.links[other] = routers[other].links[number] = 10
    routers[2].links[1] = routers[3].links[1] = 10
    return list(routers.values())


def busy_ms(daemon: Daemon) -> float:
    return int(Path(f"/proc/{daemon.pid}/schedstat").read_text().split()[0]) / 1e6


def load(simulation: Simulation, refreshing: bool) -> float:
    """Milliseconds a second of isisd. A thousand routers refresh about one LSP a second."""
    before = busy_ms(simulation.frr.isisd)
    for second in range(SECONDS):
        if refreshing:
            simulation.send(("1", 2, system_id(100 + second) + bytes(2)))
        time.sleep(1)
    return (busy_ms(simulation.frr.isisd) - before) / SECONDS


def measure(version: int) -> None:
    routers = grid()
    # With one circuit, isisd has nobody to whom it would send the LSPs again and again.
    simulation = Simulation(version, [Circuit(routers[:2], lan=True)], "is-type level-2-only")
    simulation.greet().flood(routers)
    wait_for(lambda: f"system {HOME}.{system(FAR)}" in simulation.ip_routes(), "FRR's routes")
    frr, label = simulation.frr, f"FRR {version}, {len(routers):,} routers"
    alone = [load(simulation, refreshing) for refreshing in (False, True)]

    before = busy_ms(frr.isisd)
    table = Table(run(["xecho-isis", "--print", "--vty", frr.vty]).stdout.strip())
    figures.record(f"{label}: the first reading", busy_ms(frr.isisd) - before, "ms of isisd")
    assert len(table.names) == FAR

    watch = Daemon(["xecho-isis", "--watch", "--vty", frr.vty], ready=r"\n\n")
    for name, refreshing in ("at rest", False), ("with refreshes", True):
        figures.record(f"{label}: polling {name}", load(simulation, refreshing) - alone[refreshing],
                       "ms of isisd a second")

    delays, costs = [], []
    for round_number in range(6):
        tables = watch.stdout.count("\n\n")
        time.sleep(1 + round_number / 6)
        simulation.flood(grid(cut=not round_number % 2), renumber=False)
        start, before = time.monotonic(), busy_ms(frr.isisd)
        wait_for(lambda: watch.stdout.count("\n\n") > tables, "the change")
        delays.append(time.monotonic() - start)
        costs.append(busy_ms(frr.isisd) - before)
    figures.record(f"{label}: a change, with its SPF", costs, "ms of isisd")
    figures.goal(f"{label}: slowest change", max(delays), "s", at_most=5)
    watch.stop()
    frr.isisd.stop(9)


def benchmark() -> None:
    for version in 8, 10:
        measure(version)


figures.main(benchmark)
