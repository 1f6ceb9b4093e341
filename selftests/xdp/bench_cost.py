# SPDX-License-Identifier: GPL-2.0
"""Instructions a frame at XDP, beside Linux's responders behind XDP_PASS; all above XDP_DROP."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from bench.rig import ROUTER_MAC, SENDER_MAC, UNIT, Rig
from clnp import load as osi_load
from clnp import packets as osi
from lib import eq, figures
from lib.genl import Family
from probe import load, packets
from probe.load import KINDS, POLICY, ROUTER, TARGET, requests
from xdp import programs

SOURCES, STRANGERS = 1000, 8192
# A round at XDP is long, since it may begin with each source's routes to be looked up.
FRAMES, XDP_FRAMES = 4096, 51200
PREFIXES = {4: "198.18.0.0/15", 6: "2001:db8:2::/48"}
ALLOW = POLICY + "".join(f"allow {KINDS} from {prefix}\n" for prefix in PREFIXES.values())
CLNP = osi_load.POLICY + osi_load.routes(1)


class Load(NamedTuple):
    frames: Sequence[bytes]
    answered: bool = True


class Bench:
    def __init__(self) -> None:
        programs.load_module()
        self.rig = load.build(Rig("xdp/blast"))
        self.router = self.rig.router
        self.family = Family("xecho", self.router)
        programs.prepare_peer(self.rig.sender, "eth0", "drop")
        self._baselines: dict[int, float] = {}

    def _time(self, frames: Sequence[bytes], answered: bool, count: int = FRAMES) -> float:
        return statistics.median(self.rig.samples(frames, answered, count=count))

    @contextmanager
    def running(self, name: str) -> Iterator[None]:
        """One of the tests' programs, or xecho's as an operator attaches it, under libxdp."""
        if name == "xecho":
            self.router.run("xechoctl xdp attach eth0")
            yield
            self.router.run("xechoctl xdp detach eth0")
        else:
            self.router.ip(programs.plain("eth0", name))
            yield
            self.router.ip("link set eth0 xdpdrv off")

    def calibrate(self, *loads: Mapping[str, Load]) -> None:
        sizes = {len(one.frames[0]): one.frames for named in loads for one in named.values()}
        with self.running("drop"):
            self._baselines = {size: self._time(frames, False) for size, frames in sizes.items()}

    def cost(self, one: Load, at_xdp: bool = False) -> float:
        """With AT_XDP, XDP must judge every request; without, it must judge none."""
        before = [programs.counters(self.family, path) for path in ("requests", "xdp")]
        cost = self._time(*one, XDP_FRAMES if at_xdp else FRAMES)
        cost -= self._baselines[len(one.frames[0])]
        counted, fast = (programs.counters(self.family, path) - old
                         for path, old in zip(("requests", "xdp"), before))
        eq((bool(fast), fast), (at_xdp, counted if at_xdp else {}), "the verdicts at XDP")
        return cost

    def costs(self, loads: Mapping[str, Load], at_xdp: bool = False) -> dict[str, float]:
        return {name: self.cost(one, at_xdp) for name, one in loads.items()}


def queries(bench: Bench) -> dict[str, Load]:
    return {f"IPv{version} by {kind}": Load(requests(version, body, SOURCES))
            for version in (4, 6) for kind, body in (
                ("index", packets.by_index(bench.router.ifindex("eth1"))),
                ("name", packets.by_name("eth1")),
                ("address", packets.by_address(TARGET[version])))}


def osi_echoes(sources: int) -> Load:
    return Load([osi.frame(ROUTER_MAC, SENDER_MAC, pdu) for pdu in osi_load.requests(sources)])


def answers(bench: Bench, probes: dict[str, Load], echoes: dict[str, Load]) -> None:
    with bench.running("pass"):
        with load.linux_answers(bench.rig):
            linux = bench.costs(probes) | {"CLNP echo": bench.cost(echoes["ping"])}
        bench.rig.apply(ALLOW + CLNP)
        ours = {**probes, "CLNP echo": echoes["CLNP"]}
        stack = bench.costs(ours)
    with bench.running("xecho"):
        fast = bench.costs(ours, at_xdp=True)
        figures.record("CLNP echo, 8,192 sources: XDP", bench.cost(osi_echoes(STRANGERS), True),
                       UNIT)
    for name in ours:
        for who, cost in ("Linux", linux), ("xecho's stack path", stack), ("XDP", fast):
            figures.record(f"{name}: {who}", cost[name], UNIT)
        figures.goal(name, linux[name] / fast[name], "times cheaper",
                     at_least=8 if "index" in name else 6)
    figures.chart("xdp", f"{UNIT.capitalize()} a reply, 1,000 sources in turn (fewer is better)", {
        name: {"Linux": linux[name], "xecho, stack": stack[name], "xecho, XDP": fast[name]}
        for name in ours})


def strangers(bench: Bench, name: str) -> None:
    """Twice as many sources as a CPU remembers, so that each request's routes are looked up."""
    for version in 4, 6:
        frames = requests(version, packets.by_index(bench.router.ifindex("eth1")), STRANGERS)
        figures.record(f"IPv{version} by index, {name}", bench.cost(Load(frames), True), UNIT)


def refusals(bench: Bench, by_index: dict[str, Load], setting: str = "") -> None:
    silent = {name: Load(one.frames, False) for name, one in by_index.items()}
    for how, policy in (("refused", POLICY + "allow index from 203.0.113.0/24\n"
                                             "allow index from 2001:db8:9::/48"),
                        ("rate-limited", ALLOW + "rate 1")):
        bench.rig.apply(policy)
        for name, cost in bench.costs(silent, at_xdp=True).items():
            figures.goal(f"{name}, {how}{setting}", cost, UNIT, at_most=400)


def slower_routers(bench: Bench, by_index: dict[str, Load]) -> None:
    """With a VRF or any other rule, each lookup of a route goes through the rules."""
    bench.router.ip("link add red up type vrf table 10")
    with bench.running("pass"), load.linux_answers(bench.rig):
        linux = bench.costs(by_index)
    bench.rig.apply(ALLOW)
    with bench.running("xecho"):
        for name, cost in bench.costs(by_index, at_xdp=True).items():
            figures.record(f"{name}, with routing rules: Linux", linux[name], UNIT)
            figures.record(f"{name}, with routing rules: XDP", cost, UNIT)
        strangers(bench, "with routing rules, 8,192 sources")
        refusals(bench, by_index, ", with routing rules")


def scale(bench: Bench, probes: dict[str, Load]) -> None:
    def costs(rules: int) -> dict[str, float]:
        found: dict[str, float] = {}
        for version, prefix in PREFIXES.items():
            bench.rig.apply(POLICY + load.rules(version, rules, prefix))
            found |= bench.costs({name: one for name, one in probes.items()
                                  if name.startswith(f"IPv{version}")}, at_xdp=True)
        return found

    small = costs(1)
    load.add_links(bench.rig)
    bench.router.ip("link set group 7 up")
    for name, cost in costs(load.RULES).items():
        figures.record(f"{name}: 4,096 links, 10,000 rules", cost, UNIT)
        figures.goal(f"{name}: 4,096 links, 10,000 rules", cost / small[name], "times 4 and 1",
                     at_most=1.25)
    bench.router.ip("link del group 7")


def benchmark() -> None:
    bench = Bench()
    probes = queries(bench)
    by_index = {name: one for name, one in probes.items() if "index" in name}
    echoes = {"ping": Load([load.ping(4)]),
              "CLNP": osi_echoes(SOURCES)}
    others = {f"IPv{version} {name}": one for version in (4, 6) for name, one in (
        ("UDP", Load([load.datagram(version, ROUTER[version])], False)),
        ("ping", Load([load.ping(version)])))}
    load.absorb_datagrams(bench.rig)
    bench.calibrate(probes, echoes, others)

    answers(bench, probes, echoes)
    with bench.running("pass"):
        passed = bench.costs(others)
    with bench.running("xecho"):
        for name, cost in bench.costs(others).items():
            figures.goal(f"not ours, {name}", cost - passed[name], f"{UNIT} more than XDP_PASS",
                         at_most=120)
        strangers(bench, "8,192 sources")
        refusals(bench, by_index)
        scale(bench, probes)
    slower_routers(bench, by_index)


figures.main(benchmark)
