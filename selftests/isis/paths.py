# SPDX-License-Identifier: GPL-2.0
"""The next hops of xecho-isis against the IP routes of FRR 8 and 10, in random networks."""

import os
import random
import re
from dataclasses import replace

from isis.simulation import HOME, Circuit, Router, Simulation, system
from isis.tables import Watch, settle
from lib import cases, fixture, main, note

VERSIONS = 8, 10
SEED = int(os.environ.get("SEED") or 1)
ROUNDS = int(os.environ.get("ROUNDS") or 2)
ROUTERS = 40
AREAS = [(HOME,), (HOME,), (HOME, "49.0009"), ("49.0002",), ("49.0003", "39.840f.8001.0203")]
NEIGHBORS = [Router(2), Router(3, areas=(HOME, "49.0009")), Router(4, levels=(1,)),
             Router(5, areas=("49.0002",)), Router(6), Router(7, areas=("49.0002",), levels=(2,))]
ODD = ["a b", "a|b", " a", "a ", "a", "|", "r9 TE-IS 1 r2 e0", "r8|TE-IS|1|r2|e0|root(4)", "r2",
       "Area 1:", "IS-IS Level-2 link-state database:", "   Interface: e0, Level: 3, State: Up",
       "IS-IS paths to level-2 routers that speak IP", "x.00-00 *", "0.0.0.0/0", "%s%n", "root",
       "e0", "x" * 255, "x" * 254, "x" * 130, "y" * 127, system(2), system(9), None]
NAMINGS = {
    "unique": lambda rng, number: f"r{number}",
    "long": lambda rng, number: f"core-router-of-the-site-{number}",
    "absent": lambda rng, number: None,
    "some_alike": lambda rng, number: f"r{rng.randrange(ROUTERS)}",
    "all_alike": lambda rng, number: "root",
    "odd": lambda rng, number: rng.choice([rng.choice(ODD), f"r{number}"]),
}
STYLES = {"wide": "", "narrow": "metric-style narrow", "two_topologies": "topology ipv6-unicast"}


def circuits():
    """Router 2 is on two links of one cost, and router 3 on a link and on a dearer LAN."""
    two, three, four, five, six, seven = NEIGHBORS
    return [Circuit([two]), Circuit([two]), Circuit([three]), Circuit([five], 20),
            Circuit([three, four, six, seven], 20, lan=True)]


@fixture
def simulations():
    """They start together, since each waits for the election on its LAN."""
    note(f"SEED={SEED}")
    started = {(version, style): Simulation(version, circuits(), settings)
               for version in VERSIONS for style, settings in STYLES.items()}
    for simulation in started.values():
        simulation.say_hello()
    return {key: simulation.greet() for key, simulation in started.items()}


@fixture
def watch(simulation):
    return Watch(simulation.frr.vty)


def random_network(rng, naming, two_topologies):
    routers = [replace(router, links={1: 10}, lans={}) for router in NEIGHBORS]
    for number in rng.sample(range(8, ROUTERS + 12), ROUTERS):
        areas = rng.choice(AREAS)
        routers.append(Router(number, areas=areas, overloaded=rng.random() < 0.1,
                              levels=rng.choice([(1, 2), (1, 2), (1,), (2,)])))
    for router in routers:
        router.name = naming(rng, router.number)
    # The topology does not show which link to a neighbour is in use if its name has several words.
    if re.search("[ |]", routers[1].name or ""):
        routers[1].name = "x" * 200
    for _ in range(2 * ROUTERS):
        left, right = rng.sample(routers, 2)
        left.links[right.number], right.links[left.number] = rng.choices([10, 10, 20, 30], k=2)
    for _ in range(4):
        members = rng.sample(routers, rng.randint(2, 9))
        circuit = len(members[0].lans) + 1
        members[0].lans[circuit] = [member.number for member in members]
        for member in members:
            member.links[members[0].number, circuit] = 10
    # Some routers can then be reached only in the IPv6 topology.
    for router in routers if two_topologies else []:
        router.ipv6_overloaded = router.overloaded
        router.ipv6_links = {to: rng.choice([10, 20]) for to in router.links}
        router.links = {to: metric for to, metric in router.links.items()
                        if not isinstance(to, int) or to % 2 or to < 8}
    return routers


def compare(simulation, routers):
    daemon = watch(simulation)
    simulation.flood(routers)
    own = {f"area {HOME}", "area 49.0009"}

    def others(routes):
        return {to: hops for to, hops in routes.items() if to not in own}

    settle(lambda: others(daemon.table.routes),
           lambda: others(simulation.ip_routes()), "the next hops")


@cases(**{f"{version}.{style}.{naming}": (version, style, naming)
          for version in VERSIONS for style in STYLES for naming in NAMINGS})
def the_next_hops_are_those_of_frr(choice):
    version, style, naming = choice
    rng = random.Random(f"{SEED} {choice}")
    for _ in range(ROUNDS):
        routers = random_network(rng, NAMINGS[naming], style == "two_topologies")
        compare(simulations()[version, style], routers)


main()
