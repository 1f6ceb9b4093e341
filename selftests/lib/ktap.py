# SPDX-License-Identifier: GPL-2.0
"""Test cases as decorated functions, reported in KTAP."""

import fnmatch
import functools
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")
Case = Callable[[], object]


class Skip(Exception):
    pass


class Scope:
    """The life of one case, or of the whole file."""

    def __init__(self) -> None:
        self.cleanups: list[Case] = []
        self.witnesses: list[Callable[[], str]] = []


_cases: list[tuple[str, Case]] = []
_scopes = [Scope()]


def case(function: Case) -> Case:
    """Make a function a test case. Cases run in the order of the file."""
    _cases.append((function.__name__, function))
    return function


def cases(*values: Any, **named: Any) -> Callable[[Callable[[Any], T]], Callable[[Any], T]]:
    """One case per value: @cases(4, 6) or @cases(short=..., long=...) give NAME.4, NAME.short."""
    def register(function: Callable[[Any], T]) -> Callable[[Any], T]:
        for label, value in [*((str(value), value) for value in values), *named.items()]:
            label = re.sub(r"[\s#,]+", "_", label)
            _cases.append((f"{function.__name__}.{label}", functools.partial(function, value)))
        return function
    return register


def fixture(function: Callable[..., T]) -> Callable[..., T]:
    """Run a function on first use only; what it sets up lasts until the file ends."""
    @functools.cache
    def once(*args: Any) -> T:
        _scopes.append(_scopes[0])
        try:
            return function(*args)
        finally:
            _scopes.pop()
    return once


def defer(function: Callable[..., object], *args: Any, **kwargs: Any) -> None:
    """Call this when the case (or the fixture's file) ends, last in first out."""
    _scopes[-1].cleanups.append(functools.partial(function, *args, **kwargs))


def on_failure(witness: Callable[[], str]) -> None:
    """Print what witness() returns if a case fails."""
    _scopes[-1].witnesses.append(witness)


def testimony() -> list[str]:
    """What each witness of on_failure() has to say now."""
    return [witness() for scope in _scopes for witness in scope.witnesses]


def note(text: object) -> None:
    for line in str(text).splitlines():
        print(f"# {line}", flush=True)


def skip(reason: str) -> NoReturn:
    raise Skip(reason)


def fail(message: str) -> NoReturn:
    raise AssertionError(message)


def eq(got: object, want: object, what: str = "") -> None:
    if got != want:
        fail(f"{what}\n   got: {got!r}\nwanted: {want!r}")


def contains(whole: Any, part: object) -> None:
    if part not in whole:
        fail(f"{part!r} is not in:\n{whole}")


def matches(text: str, pattern: str) -> re.Match[str]:
    """Search text for a regular expression, with ^ and $ matching at each line."""
    return re.search(pattern, text, re.M) or fail(f"nothing matches {pattern!r} in:\n{text}")


@contextmanager
def raises(kind: type[BaseException], errno: int | None = None) -> Iterator[None]:
    try:
        yield
    except kind as error:
        if errno is not None:
            eq(getattr(error, "errno", None), errno, "errno")
    else:
        fail(f"{kind.__name__} was not raised")


def patience(seconds: float = 60) -> float:
    """A timeout, stretched for a slow kernel."""
    return seconds * float(os.environ.get("XECHO_SLOWDOWN", 1))


def wait_for(condition: Callable[[], T | None], what: str = "a condition",
             timeout: float = 60) -> T:
    """Poll until condition() is true, and return its value."""
    deadline = time.monotonic() + patience(timeout)
    pause = 0.005
    while True:
        late = time.monotonic() > deadline
        if value := condition():
            return value
        if late:
            fail(f"timed out waiting for {what}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.2)


def _explain(error: Exception) -> None:
    import traceback  # Only failures pay for it: imports are slow under emulation.

    note("".join(traceback.format_exception(error)))
    if isinstance(error, AssertionError) and not error.args:
        frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
        for name, value in frame.f_locals.items():
            note(f"  {name} = {value!r:.400}")
    for text in testimony():
        note(text)


def clean_up() -> bool:
    """Run the innermost scope's cleanups, all of them; return whether none failed."""
    clean = True
    while _scopes[-1].cleanups:
        try:
            _scopes[-1].cleanups.pop()()
        except Exception as error:
            _explain(error)
            clean = False
    return clean


@contextmanager
def file_scope() -> Iterator[None]:
    """Clean up after a whole script, however it ends."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    try:
        yield
    finally:
        clean = clean_up()
    if not clean:
        sys.exit(1)


def _run(number: int, name: str, function: Case) -> bool:
    passed, directive = True, ""
    _scopes.append(Scope())
    # Ahead of the runner's own limit, so that a stuck case shows where it is.
    signal.alarm(int(float(os.environ.get("XECHO_TIMEOUT", 0)) * 0.9))
    try:
        function()
    except Skip as reason:
        directive = f" # SKIP {reason}"
    except Exception as error:
        _explain(error)
        passed = False
    finally:
        signal.alarm(0)
        passed &= clean_up()
        _scopes.pop()
    print(f"ok {number} {name}{directive}" if passed else f"not ok {number} {name}", flush=True)
    return passed


def main() -> NoReturn:
    """Run the cases that the arguments name (shell patterns), or all of them."""
    if not __debug__:
        sys.exit("tests need assert: unset PYTHONOPTIMIZE")
    patterns = sys.argv[1:] or ["*"]
    chosen = [(name, function) for name, function in _cases
              if any(fnmatch.fnmatchcase(name, p) or name.startswith(p + ".") for p in patterns)]
    if not chosen:
        sys.exit("no such case; there are: " + " ".join(name for name, _ in _cases))
    signal.signal(signal.SIGALRM, lambda *_: fail("the case is stuck"))
    print(f"KTAP version 1\n1..{len(chosen)}", flush=True)
    with file_scope():
        results = [_run(number, *entry) for number, entry in enumerate(chosen, 1)]
    sys.exit(0 if all(results) else 1)
