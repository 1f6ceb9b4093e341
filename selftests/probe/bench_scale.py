# SPDX-License-Identifier: GPL-2.0
"""PROBE with 4,096 links and 10,000 rules against 4 links and 1 rule, and their memory."""

from collections.abc import Sequence

from bench.rig import UNIT, Rig, kernel_memory
from lib import figures
from probe import load, packets
from probe.load import LINKS, POLICY, RULES, SENDER, TARGET, TARGET_MAC, checked, requests, rules
from probe.packets import NO_ENTRY, NO_INTERFACE, OK

ABSENT = {4: "203.0.113.9", 6: "2001:db8:9::9"}
DESCRIBED = POLICY + "link * by-description on\n"

Queries = dict[str, tuple[Sequence[bytes], int]]


def queries(rig: Rig, version: int) -> Queries:
    def query(body: bytes, code: int, flags: int = 1) -> tuple[Sequence[bytes], int]:
        return requests(version, body, flags=flags), code
    return {
        "index": query(packets.by_index(rig.router.ifindex("eth1")), OK),
        "index, miss": query(packets.by_index(99999), NO_INTERFACE),
        "name": query(packets.by_name("eth1"), OK),
        "name, miss": query(packets.by_name("eth9"), NO_INTERFACE),
        "description": query(packets.by_name("uplink"), OK),
        "address": query(packets.by_address(TARGET[version]), OK),
        "address, miss": query(packets.by_address(ABSENT[version]), NO_INTERFACE),
        "MAC": query(packets.by_afi(6, packets.mac(TARGET_MAC)), OK),
        "MAC, miss": query(packets.by_afi(6, packets.mac("02:ff:ff:ff:ff:ff")), NO_INTERFACE),
        "neighbour": query(packets.by_address(SENDER[version]), OK, 0),
        "neighbour, miss": query(packets.by_address(ABSENT[version]), NO_ENTRY, 0),
    }


def costs(rig: Rig, count: int) -> dict[str, float]:
    found = {}
    for version in 4, 6:
        rig.apply(DESCRIBED + rules(version, count))
        for name, (frames, code) in queries(rig, version).items():
            found[f"IPv{version} {name}"] = rig.cost(checked(rig, frames, code))
    return found


def worst_case(rig: Rig, query: str, small: dict[str, float], setting: str) -> None:
    """The two lookups that are linear in what the kernel does not announce."""
    frames, code = queries(rig, 4)[query]
    figures.goal(f"IPv4 {query}: {setting}",
                 rig.cost(checked(rig, frames, code), count=100) / small[f"IPv4 {query}"],
                 "times 4 links", at_most=1.25)


def memory(rig: Rig, policy: str) -> int:
    rig.apply("rate off")
    return kernel_memory(["xechoctl", "-n", rig.router, "apply", "-"], policy)


def benchmark() -> None:
    rig = load.build(Rig())
    rig.router.ip("link set eth1 alias uplink")
    small = costs(rig, 1)

    empty = memory(rig, DESCRIBED)
    figures.goal("memory", (memory(rig, DESCRIBED + rules(6, RULES)) - empty) / RULES,
                 "bytes a rule", at_most=256)

    load.add_links(rig)
    rig.apply(DESCRIBED + rules(4, RULES))
    worst_case(rig, "name", small, "4,096 links down with by-description on")
    rig.router.ip("link set group 7 up")
    figures.goal("memory", (memory(rig, DESCRIBED) - empty) / (LINKS - 4), "bytes a link",
                 at_most=1024)
    for name, cost in costs(rig, RULES).items():
        figures.record(f"{name}: 4 links, 1 rule", small[name], UNIT)
        figures.goal(f"{name}: 4,096 links, 10,000 rules", cost / small[name], "times that",
                     at_most=1.25)

    rig.apply(DESCRIBED + rules(4, RULES))
    rig.router.ip("".join(f"neigh add 100.65.{i // 256}.{i % 256} lladdr {TARGET_MAC} dev port{i}\n"
                          for i in range(4, LINKS)))
    worst_case(rig, "neighbour", small, "4,096 links with a neighbour each")


figures.main(benchmark)
