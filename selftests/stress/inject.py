# SPDX-License-Identifier: GPL-2.0
"""The kernel's fault injection, aimed at what is allocated with a module on the stack."""

import itertools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lib import defer, fixture, note

KNOBS = Path("/sys/kernel/debug")
MODULE_SPACE = 0xffffffffa0000000, 0xffffffffff000000


def _set(kind: str, settings: dict[str, object]) -> None:
    """Until the case, or the fixture, ends."""
    for name, value in settings.items():
        knob = KNOBS / kind / name
        defer(knob.write_text, knob.read_text())
        knob.write_text(str(value))


def _range(name: str, bounds: tuple[int, int]) -> dict[str, object]:
    return {f"{name}-start": hex(bounds[0]), f"{name}-end": hex(bounds[1])}


def _function(name: str) -> tuple[int, int]:
    with open("/proc/kallsyms") as symbols:
        start = next(line for line in symbols if line.endswith(f" {name}\n"))
        return int(start.split()[0], 16), int(next(symbols).split()[0], 16)


@fixture
def _aim() -> int:
    # kmemleak allocates a record for each allocation, and those are not under test.
    only_ours = _range("require", MODULE_SPACE) | _range("reject", _function("__create_object"))
    _set("failslab", {**only_ours, "ignore-gfp-wait": 0})
    _set("fail_page_alloc", {**only_ours, "ignore-gfp-wait": 0, "min-order": 0})
    _set("fail_usercopy", _range("require", (1, 2)))
    nth = os.open("/proc/thread-self/fail-nth", os.O_RDWR)
    defer(os.close, nth)
    return nth


def _core_function(name: str) -> tuple[int, int]:
    """A module's symbols are not listed in the order of their addresses."""
    with open("/proc/kallsyms") as symbols:
        ours = [line.split() for line in symbols if line.endswith("[xecho]\n")]
    start = next(int(words[0], 16) for words in ours if words[2] == name)
    return start, min(int(words[0], 16) for words in ours if int(words[0], 16) > start)


def _aim_below(function: tuple[int, int]) -> None:
    _aim()
    for kind in "failslab", "fail_page_alloc":
        _set(kind, _range("require", function))


def aim_at_loads() -> None:
    """For this case. A module's constructors run gcov, whose allocations are not under test."""
    _aim_below(_function("do_one_initcall"))


def aim_at_starts() -> None:
    """For this case: the part of a load that a namespace's cgroup may have to pay for."""
    _aim_below(_core_function("xecho_protocol_register"))


def each_failure(action: Callable[[], Any]) -> Iterator[Any]:
    """Run ACTION with its first allocation failing, then its second, and so on to its last.

    Yields what it returned, or the OSError that it raised. The final run has no failure.
    """
    nth = _aim()
    for point in itertools.count(1):
        os.pwrite(nth, b"%d" % point, 0)
        try:
            result = action()
        except OSError as error:
            result = error
        finally:
            left = int(os.pread(nth, 32, 0))
            os.pwrite(nth, b"0", 0)
        yield result
        if left:
            assert point > 1, "nothing was allocated"
            assert not isinstance(result, OSError), f"{result}, with no failure injected"
            note(f"{point - 1} allocations failed in turn")
            return


@contextmanager
def starved(module: str) -> Iterator[None]:
    """Every slab allocation of this module fails, in any thread."""
    _aim()
    sections = {path.name: int(path.read_text(), 16)
                for path in Path("/sys/module", module, "sections").iterdir()}
    start = sections[".text"]
    _set("failslab", {**_range("require", (start, min(a for a in sections.values() if a > start))),
                      "times": -1, "probability": 100})
    try:
        yield
    finally:
        (KNOBS / "failslab/probability").write_text("0")
