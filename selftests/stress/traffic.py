# SPDX-License-Identifier: GPL-2.0
"""A process on a CPU of its own that sends requests without pause, and judges every answer."""

import mmap
import os
import signal
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from clnp import packets as osi
from lib import defer, fail, note, wait_for
from probe import packets
from stress.rig import Tap, is_osi

# The words of the shared memory. From HISTORY on, the number of each state in turn.
BEGUN, DONE, LAPS, RACED, FAILED, HISTORY = range(6)

Outcome = int | str | None


def outcome(frames: Sequence[bytes]) -> Outcome:
    """A PROBE reply's code, "echo", "report", or None for silence."""
    # A neighbour that the router has forgotten is greeted with a hello, which is no answer.
    frames = [frame for frame in frames if not (is_osi(frame) and frame[17] == 0x82)]
    if not frames:
        return None
    assert len(frames) == 1, f"{len(frames)} answers"
    if is_osi(frames[0]):
        return {osi.ERP: "echo", osi.ER: "report"}[osi.Frame(frames[0]).pdu.kind]
    reply = packets.reply_in(frames[0][14:])
    assert reply
    return reply.code


def fork(function: Callable[[], object]) -> int:
    """Run a function in a child, which stop() or the end of the case kills."""
    if not (pid := os.fork()):
        try:
            function()
        except BaseException:
            note(traceback.format_exc())
        finally:
            os._exit(1)
    defer(stop, pid)
    return pid


def stop(pid: int) -> None:
    with suppress(ChildProcessError):
        if not os.waitpid(pid, os.WNOHANG)[0]:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


class Traffic:
    """ALLOWED(state, name) is the set of outcomes that a state permits for a request.

    An answer must suit one of the states that held during its write(). While the state changes,
    a request in MAY_PAUSE can also go unanswered.
    """

    def __init__(self, tap: Tap, requests: Mapping[str, list[bytes]], states: Sequence[Any],
                 allowed: Callable[[Any, str], set[Outcome]], state: Any,
                 may_pause: Callable[[str], bool]) -> None:
        self.state = state
        self._tap, self._requests, self._states, self._may_pause = tap, requests, states, may_pause
        self._allowed = allowed
        self._shared = memoryview(mmap.mmap(-1, 1 << 22)).cast("I")
        self._shared[HISTORY] = states.index(state)
        cpus = sorted(os.sched_getaffinity(0))
        assert len(cpus) > 1, "this needs two CPUs"
        os.sched_setaffinity(fork(self._run), cpus[-1:])
        os.sched_setaffinity(0, cpus[:-1])
        defer(os.sched_setaffinity, 0, cpus)

    def _ask(self, name: str, frames: list[bytes]) -> None:
        first = self._shared[DONE]
        self._tap.send(*frames)
        last = self._shared[BEGUN]
        got = outcome(self._tap.answers())
        states = [self._states[n] for n in self._shared[HISTORY + first:HISTORY + last + 1]]
        self._shared[RACED] += last > first
        if got is None and last > first and self._may_pause(name):
            return
        if not any(got in self._allowed(state, name) for state in states):
            fail(f"{name} got {got} under {states}")

    def _run(self) -> None:
        try:
            while True:
                for name, frames in self._requests.items():
                    self._ask(name, frames)
                self._shared[LAPS] += 1
        except BaseException:
            note(traceback.format_exc())
            self._shared[FAILED] = 1

    @contextmanager
    def changing(self, **changes: object) -> Iterator[None]:
        """The block takes the router from the present state to one that differs in these."""
        self.state = self.state._replace(**changes)
        step = self._shared[DONE] + 1
        self._shared[HISTORY + step] = self._states.index(self.state)
        self._shared[BEGUN] = step
        yield
        self._shared[DONE] = step

    def lap(self) -> None:
        """Wait until every request has been judged under the present state alone."""
        wanted = self._shared[LAPS] + 2
        wait_for(lambda: self._shared[LAPS] >= wanted or self._shared[FAILED], "the traffic")
        assert not self._shared[FAILED], "the traffic's process met a wrong answer"

    def finish(self) -> None:
        self.lap()
        note(f"{self._shared[LAPS] * len(self._requests)} requests, "
             f"{self._shared[RACED]} of them during one of {self._shared[DONE]} changes")
        assert self._shared[RACED], "no request met a change"
