# SPDX-License-Identifier: GPL-2.0
"""xecho-isis beside FRR 8 and 10: areas, the attached and overload bits, changes and restarts."""

import signal
from dataclasses import replace

from isis.pdus import IPV6, system_id
from isis.simulation import HOME, Circuit, Router, Simulation, system
from isis.tables import Watch, settle
from isis.vty import relay
from lib import cases, contains, eq, fixture, main, run, wait_for

VERSIONS = 8, 10
AWAY = "49.0002"
LEFT, RIGHT = {(2, "e0")}, {(3, "e1")}
DISCARD = set()


def at(number, area=HOME):
    return f"system {area}.{system(number)}"


def fork(*routers, **common):
    """Routers 2 and 3 are the neighbours, and each has a link to whoever names it."""
    routers = [Router(2, "left", links={1: 10}, **common),
               Router(3, "right", links={1: 10}, **common), *routers]
    for router in routers:
        for other in routers:
            if router.number in other.links:
                router.links.setdefault(other.number, other.links[router.number])
    return routers


def start(version, settings="", **common):
    return Simulation(version, [Circuit([router]) for router in fork(**common)], settings).greet()


@fixture
def shared(version, level=0):
    simulation = (start(version, "is-type level-1") if level == 1 else start(version))
    return simulation, Watch(simulation.frr.vty)


@cases(*VERSIONS)
def level_1_leaves_by_the_nearest_attached_router(version):
    simulation, watch = shared(version, 1)
    near, far = Router(4, attached=True, links={2: 10}), Router(5, attached=True, links={3: 20})
    systems = {at(2): LEFT, at(3): RIGHT, at(4): LEFT, at(5): RIGHT}
    for routers, way_out in (([near, far], LEFT), ([replace(near, attached=False), far], RIGHT),
                             ([near, replace(far, links={3: 10})], LEFT | RIGHT)):
        simulation.flood(fork(*routers))
        # It knows more of the area than level 1 shows, so it gets what has no other route.
        watch.expect({**systems, "default": way_out, f"area {HOME}": way_out})
        eq(simulation.ip_routes()["default"], way_out)

    simulation.flood(fork(replace(near, protocols=IPV6), far))
    watch.expect({**systems, "default": RIGHT, f"area {HOME}": RIGHT})
    eq(simulation.ip_routes()["default"], RIGHT)

    simulation.frr.configure("router isis 1", "attached-bit receive ignore")
    watch.expect({**systems, f"area {HOME}": DISCARD})


@cases(*VERSIONS)
def both_levels_discard_in_every_area_address_of_level_1(version):
    simulation, watch = shared(version)
    simulation.flood(fork(Router(4, areas=(HOME, "49.0009"), levels=(1,), links={2: 10}),
                          Router(5, areas=("49.0009",), levels=(2,), links={3: 10}),
                          attached=True))
    watch.expect({f"area {HOME}": DISCARD, "area 49.0009": DISCARD, at(2): LEFT, at(3): RIGHT,
                  at(4): LEFT, at(4, "49.0009"): LEFT, at(5, "49.0009"): RIGHT})


@cases(*VERSIONS)
def an_overloaded_router_is_reached_but_not_crossed(version):
    simulation, watch = shared(version)
    near = Router(4, areas=(AWAY,), links={2: 10})
    others = [Router(5, areas=(AWAY,), links={3: 30}), Router(6, areas=("49.0003",), links={4: 10})]
    always = {f"area {HOME}": DISCARD, at(2): LEFT, at(3): RIGHT, at(4, AWAY): LEFT,
              at(5, AWAY): RIGHT}
    simulation.flood(fork(near, *others))
    watch.expect({**always, f"area {AWAY}": LEFT, "area 49.0003": LEFT, at(6, "49.0003"): LEFT})
    simulation.flood(fork(replace(near, overloaded=True), *others))
    watch.expect({**always, f"area {AWAY}": RIGHT})


@cases(*VERSIONS)
def a_split_area_is_joined_by_level_2(version):
    simulation, watch = shared(version)
    simulation.flood(fork(Router(4, areas=(AWAY,), links={3: 10}), Router(5, links={4: 10})))
    watch.expect({f"area {HOME}": DISCARD, f"area {AWAY}": RIGHT, at(2): LEFT, at(3): RIGHT,
                  at(4, AWAY): RIGHT, at(5): RIGHT})


@cases(*VERSIONS)
def level_2_alone_hands_its_area_only_to_a_neighbor_of_both_levels(version):
    alike, both = Router(2, levels=(2,), links={1: 10}), Router(3, links={1: 10})
    simulation = Simulation(version, [Circuit([alike]), Circuit([both], lan=True)],
                            "is-type level-2-only").greet()
    watch = Watch(simulation.frr.vty)
    simulation.flood([alike, both])
    watch.expect({f"area {HOME}": RIGHT, at(2): LEFT, at(3): RIGHT})
    # Only a LAN shows the neighbour's MAC address.
    contains(watch.table.lines, f"{at(2)} via {HOME}.{system(2)}.00 dev e0")
    contains(watch.table.lines,
             f"{at(3)} via {HOME}.{system(3)}.00 lladdr 02:00:00:00:00:03 dev e1")
    simulation.ns.ip("link set e1 down")
    watch.expect({f"area {HOME}": DISCARD, at(2): LEFT})


@cases(*VERSIONS)
def two_instances_are_merged(version):
    left, right = Router(2, links={1: 10, 4: 30}), Router(3, areas=(AWAY,), levels=(2,),
                                                          links={1: 10, 5: 10})
    simulation = Simulation(version, [Circuit([left]), Circuit([right], instance="2")],
                            instances={"1": HOME, "2": "49.0008"}).greet()
    watch = Watch(simulation.frr.vty)
    simulation.flood([left, right, Router(4, areas=("49.0003",), links={2: 30}),
                      Router(5, areas=("49.0003",), links={3: 10})], {3: "2", 5: "2"})
    watch.expect({f"area {HOME}": DISCARD, "area 49.0008": DISCARD, f"area {AWAY}": RIGHT,
                  "area 49.0003": RIGHT, at(2): LEFT, at(3, AWAY): RIGHT, at(4, "49.0003"): LEFT,
                  at(5, "49.0003"): RIGHT})


@cases(*VERSIONS)
def each_net_of_a_point_to_point_neighbor_is_a_next_hop(version):
    neighbor = Router(2, areas=(HOME, "49.0009"), links={1: 10})
    simulation = Simulation(version, [Circuit([neighbor])]).greet()
    simulation.flood([neighbor])
    command = ["xecho-isis", "--print", "--vty", simulation.frr.vty]
    settle(lambda: [line for line in run(command).stdout.splitlines() if line.startswith(at(2))],
           lambda: [f"{at(2)} via {area}.{system(2)}.00 dev e0" for area in neighbor.areas], "both")


@cases(*VERSIONS)
def names_follow_the_lsps(version):
    simulation, watch = shared(version)

    def expect(*names):
        settle(lambda: watch.table.names, lambda: {
            f"{HOME}.{system(number)}.00": name for number, name in enumerate(names, 1)}, "names")

    odd = "a \"b\" #c\\'d"
    simulation.flood(fork(Router(4, "x" * 255, links={2: 10}), Router(5, odd, links={3: 10}),
                          Router(6, "unreachable")))
    expect("root", "left", "right", "x" * 255, odd, "unreachable")
    simulation.flood(fork(Router(4, "renamed", links={2: 10}), Router(5, links={3: 10})))
    expect("root", "left", "right", "renamed", "")

    # isisd then prints some names as numbers and stops learning others, but they are in the LSPs.
    simulation.frr.configure("router isis 1", "no hostname dynamic")
    simulation.flood(fork(Router(4, "again", links={3: 10}), Router(5, "late", links={2: 10})))
    expect("", "left", "right", "again", "late")
    watch.expect({f"area {HOME}": DISCARD, at(2): LEFT, at(3): RIGHT, at(4): RIGHT, at(5): LEFT})
    simulation.frr.configure("router isis 1", "hostname dynamic")


@cases(*VERSIONS)
def a_poll_only_reads_and_asks_for_no_more_than_has_changed(version):
    simulation, _ = shared(version)
    routers = fork(*(Router(n, f"core-router-of-site-{n}", links={2: 10}) for n in range(4, 44)))
    simulation.flood(routers)
    vty = relay(simulation.frr.ask)
    watch = Watch(vty.path)
    watch.expect({f"area {HOME}": DISCARD, at(3): RIGHT,
                  **{at(n): LEFT for n in (2, *range(4, 44))}})
    idle = ["show isis vrf all summary", "show isis vrf all neighbor detail"]

    def beyond_idling(action):
        first = len(vty.commands)
        action()
        done = len(vty.commands)
        wait_for(lambda: len(vty.commands) > done + 10 and set(vty.commands[-10:]) == set(idle))
        return {command for command in vty.commands[first:] if command not in idle}

    def refresh():
        fetched = vty.commands.count(detail)
        simulation.send(("1", 2, system_id(20) + bytes(2)))
        wait_for(lambda: vty.commands.count(detail) > fetched, "the new LSP to be fetched")

    detail = f"show isis vrf default database detail {system(20)}.00-00"
    wait_for(lambda: not beyond_idling(lambda: None), "the daemon to idle")
    # isisd may renew its own LSP meanwhile, and then more must be read.
    needed = {"show isis vrf all hostname", "show isis vrf default database", detail}
    settle(lambda: beyond_idling(refresh), lambda: needed, "the commands after a refresh")
    eq([command for command in vty.commands if not command.startswith("show isis ")], [])


@cases(*VERSIONS)
def it_follows_a_failed_link_a_hang_and_a_restart(version):
    simulation, _ = shared(version)
    frr, routers = simulation.frr, fork(Router(4, links={2: 10, 3: 30}))
    routes = {f"area {HOME}": DISCARD, at(2): LEFT, at(3): RIGHT, at(4): LEFT}
    watch = Watch(frr.vty, "--timeout", "1")
    simulation.flood(routers)
    watch.expect(routes)

    frr.isisd.signal(signal.SIGSTOP)
    watch.wait_output("isisd has not answered for 1s; withdrawing its routes and names")
    wait_for(lambda: not watch.table.lines, "the routes to go")
    frr.isisd.signal(signal.SIGCONT)
    watch.expect(routes)

    frr.isisd.stop(signal.SIGKILL)
    watch.wait_output("cannot connect to .*; is isisd running")
    eq(watch.table.lines, [])
    frr.start_isisd()
    simulation.greet().flood(routers)
    watch.expect(routes)

    simulation.ns.ip("link set e0 down")
    watch.expect({f"area {HOME}": DISCARD, at(2): RIGHT, at(3): RIGHT, at(4): RIGHT})
    eq(watch.stop(), 0)


main()
