# SPDX-License-Identifier: GPL-2.0
"""Writes the seeds of fuzz_isisd anew, from what real FRR says about a network that changes.

Run it from selftests/, with the tools built: python3 -m isis.record
"""

from dataclasses import replace
from pathlib import Path

from isis.simulation import Circuit, Router, Simulation
from isis.tables import settle
from isis.vty import relay
from lib import ktap, run

SEEDS = Path(__file__).with_name("seeds")
SETTINGS = {"level-1": "is-type level-1\nmetric-style narrow",
            "level-2": "is-type level-2-only\ntopology ipv6-unicast"}
ROUTERS = [Router(2, "twin", links={1: 10, (2, 1): 10}, lans={1: [2, 4]}),
           Router(3, "a|b c", links={1: 10, 4: 10}, attached=True),
           Router(4, "twin", ("49.0001", "49.0009"), links={(2, 1): 10, 3: 10})]


def poll(simulation: Simulation, routers: list[Router]) -> str:
    simulation.flood(routers)
    settle(lambda: sum(to.startswith("system") for to in simulation.ip_routes()),
           lambda: sum(len(router.areas) for router in routers), "FRR's routes")
    vty = relay(simulation.frr.ask)
    run(["xecho-isis", "--print", "--vty", vty.path])
    return "".join(f"{command}\n{simulation.frr.ask(command)}\f"
                   for command in dict.fromkeys(vty.commands)) + "\f"


with ktap.file_scope():
    SEEDS.mkdir(exist_ok=True)
    for version in 8, 10:
        for name, settings in SETTINGS.items():
            network = Simulation(version, [Circuit(ROUTERS[:1]), Circuit(ROUTERS[1:2], lan=True)],
                                 settings).greet()
            later = [replace(router, name=f"r{router.number}") for router in ROUTERS[:2]]
            polls = poll(network, ROUTERS) + poll(network, later)
            (SEEDS / f"frr-{version}-{name}").write_text(polls)
