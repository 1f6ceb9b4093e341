# SPDX-License-Identifier: GPL-2.0
"""PROBE beside Linux's own responder: instructions a request, or replies a second."""

import os
from collections.abc import Sequence

from bench.rig import COUNTING, UNIT, Rig
from lib import figures
from probe import load, packets
from probe.load import KINDS, POLICY, ROUTER, TARGET, checked, datagram, linux_answers, requests

ALLOW_ALL = POLICY + f"allow {KINDS} from 0.0.0.0/0\nallow {KINDS} from ::/0\n"


def answers(rig: Rig) -> None:
    index = packets.by_index(rig.router.ifindex("eth1"))
    cases: dict[str, tuple[Sequence[bytes], float]] = {}
    for version in 4, 6:
        cases |= {
            f"IPv{version} by index": (requests(version, index), 1.6),
            f"IPv{version} by index, 1,000 sources": (requests(version, index, 1000), 1.3),
            f"IPv{version} by name": (requests(version, packets.by_name("eth1")), 1.3),
            f"IPv{version} by address": (requests(version, packets.by_address(TARGET[version])),
                                         1.3),
        }
    with linux_answers(rig):
        linux = {name: rig.cost(checked(rig, frames)) for name, (frames, _) in cases.items()}
    rig.apply(ALLOW_ALL)
    ours = {name: rig.cost(checked(rig, frames)) for name, (frames, _) in cases.items()}
    for name, (_, factor) in cases.items():
        figures.record(f"{name}: Linux", linux[name], UNIT)
        figures.record(f"{name}: xecho", ours[name], UNIT)
        figures.goal(name, linux[name] / ours[name], "times cheaper", at_least=factor)
    figures.chart("probe", f"PROBE: {UNIT} a reply (fewer is better)",
                  {name: {"Linux": linux[name], "xecho": ours[name]} for name in cases})


def refusals(rig: Rig) -> None:
    frames = requests(4, packets.by_index(1))
    rig.apply("")
    linux = figures.record("IPv4 dropped: Linux, responder off", rig.cost(frames, False), UNIT)
    for name, policy in (("refused", POLICY + "allow index from 203.0.113.0/24"),
                         ("rate-limited", "probe on\nrate 1\nallow index from 0.0.0.0/0")):
        rig.apply(policy)
        ours = figures.record(f"IPv4 {name}: xecho", rig.cost(frames, False), UNIT)
        figures.goal(f"IPv4 {name}", ours / linux, "times Linux's drop", at_most=1.35)


def other_traffic(rig: Rig) -> None:
    """UDP ends in a full socket buffer; forwarded packets in a dummy link."""
    load.absorb_datagrams(rig)
    rig.router.sysctl("net.ipv4.conf.all.forwarding", 1)
    rig.router.sysctl("net.ipv6.conf.all.forwarding", 1)
    for version in 4, 6:
        for name, frame, answered, most in (
                ("UDP delivered", datagram(version, ROUTER[version]), False, 150),
                ("ping answered", load.ping(version), True, 150),
                ("UDP forwarded", datagram(version, TARGET[version] + "0"), False, 10)):
            rig.apply("")
            bare = figures.record(f"IPv{version} {name}: no policy", rig.cost([frame], answered),
                                  UNIT)
            rig.apply(ALLOW_ALL)
            figures.goal(f"IPv{version} {name}: with probe on",
                         rig.cost([frame], answered) - bare, f"{UNIT} more", at_most=most)


def throughput(rig: Rig) -> None:
    most = min(len(os.sched_getaffinity(0)), 2)
    for cpus in [most] if figures.GUEST else range(1, most + 1):
        for version in 4, 6:
            frames = requests(version, packets.by_index(rig.router.ifindex("eth1")))
            name = f"IPv{version} by index, {cpus} CPU"
            with linux_answers(rig):
                figures.record(f"{name}: Linux", rig.per_second(checked(rig, frames), cpus),
                               "replies/s")
            rig.apply(ALLOW_ALL)
            figures.record(f"{name}: xecho", rig.per_second(checked(rig, frames), cpus),
                           "replies/s")


def benchmark() -> None:
    rig = load.build(Rig())
    if COUNTING or not figures.GUEST:
        answers(rig)
        refusals(rig)
        other_traffic(rig)
    if not COUNTING:
        throughput(rig)


figures.main(benchmark)
