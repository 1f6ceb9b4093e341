# SPDX-License-Identifier: GPL-2.0
"""The cost of "xechoctl apply" for each rule, in the tool and the kernel together."""

import resource
import statistics

from bench.rig import UNIT, Rig
from lib import figures
from probe import load


def children_ns() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (usage.ru_utime + usage.ru_stime) * 1e9


def cost(rig: Rig, count: int) -> float:
    """Processor time, since a clock would count the waits for RCU too."""
    samples, policy = [], load.POLICY + load.rules(4, count)
    for _ in range(5):
        rig.apply(load.POLICY)
        before = children_ns()
        rig.apply(policy)
        samples.append(children_ns() - before)
    return statistics.median(samples)


def benchmark() -> None:
    rig = load.build(Rig())
    start = cost(rig, 1)
    few, many = (figures.record(f"apply, {count:,} rules", (cost(rig, count) - start) / count,
                                f"{UNIT} a rule") for count in (1000, 10000))
    figures.goal("apply, cost of a rule among 10,000", many / few, "times among 1,000",
                 at_least=0.75, at_most=1.25)


figures.main(benchmark)
