# SPDX-License-Identifier: GPL-2.0
"""What benchmarks share: figures, printed and kept as JSON Lines, and their charts."""

import json
import os
import platform
import statistics
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from lib import ktap, svg
from lib.proc import BUILD

RESULTS = Path(os.environ.get("XECHO_RESULTS") or BUILD / "results")
NAME = os.environ.get("XECHO_NAME", "bench").replace("/", "-")

# "icount", the number of CPUs of the guest, or "" outside one.
GUEST = os.environ.get("XECHO_GUEST", "")


def _keep(text: str, **figure: object) -> None:
    print(text, flush=True)
    RESULTS.mkdir(parents=True, exist_ok=True)
    figure.update(kernel=platform.release(), guest=GUEST)
    with open(RESULTS / f"{NAME}.jsonl", "a") as log:
        print(json.dumps(figure), file=log)


def record(name: str, value: float | Sequence[float], unit: str) -> float:
    """Record a figure, or the median and spread of several samples; return the figure."""
    samples = list(value) if isinstance(value, Sequence) else [value]
    median = statistics.median(samples)
    text = f"{name:<56} {svg.number(median):>11} {unit}"
    if len(samples) > 1:
        text += f" (median of {len(samples)}, {svg.number(min(samples))}"
        text += f" to {svg.number(max(samples))})"
    _keep(text, name=name, value=median, unit=unit, samples=samples)
    return median


def goal(name: str, value: float, unit: str, at_least: float | None = None,
         at_most: float | None = None) -> None:
    """Record a figure beside what it should reach. A miss is shown, and is not an error."""
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    bounds = ", ".join(f"{word} {bound:g}" for word, bound in
                       (("at least", at_least), ("at most", at_most)) if bound is not None)
    _keep(f"{name:<56} {svg.number(value):>11} {unit} ({bounds}: {'met' if met else 'MISSED'})",
          name=name, value=value, unit=unit, at_least=at_least, at_most=at_most, met=met)


def chart(name: str, title: str, groups: Mapping[str, Mapping[str, float]]) -> None:
    """Draw NAME.svg from {case: {series: value}}; the title should give the unit."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    path = RESULTS / f"{name}.svg"
    path.write_text(svg.bar_chart(title, groups))
    print(f"chart: {path}", flush=True)


def main(benchmark: Callable[[], object]) -> None:
    """Run a benchmark, then stop its daemons and delete its namespaces."""
    with ktap.file_scope():
        benchmark()
