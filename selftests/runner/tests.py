# SPDX-License-Identifier: GPL-2.0
"""Run selftests here and in guests, and report in KTAP."""

import sys
from collections import deque
from pathlib import Path
from typing import NamedTuple

from runner import build, catalog, coverage, options, places
from runner.catalog import Item
from runner.places import EMULATOR_FAULT, HOST, InGuest, Place
from runner.pool import drain, in_parallel
from runner.report import Report
from vm.guest import Lost, is_emulator_fault
from vm.kernels import DEBUG, DEFAULT

# kmemleak reports only what is 5 s old, and unchanged since an earlier scan.
LEAK_SCAN = """
scan() { echo scan >/sys/kernel/debug/kmemleak || exit; }
sleep 5; scan; scan
echo 1..1
if grep . /sys/kernel/debug/kmemleak; then printf 'not '; fi
echo ok 1 no_leak
"""


class Job(NamedTuple):
    where: str
    machine: str
    item: Item


class Worker:
    """Takes tests from the queue, and keeps a guest for as long as it fits and is sound."""

    def __init__(self, programs: dict[str, Path], queue: deque[Job], report: Report) -> None:
        self._programs, self._queue, self._report = programs, queue, report
        self._where = self._machine = ""
        self._place: Place | None = None

    def _run(self, name: str, argv: list[str], seconds: float, tries: int = 1) -> None:
        test = self._report.begin(f"{self._where} {name}")
        try:
            self._place = place = self._place or places.enter(
                self._where, self._programs[self._where], self._machine)
        except Lost as error:
            for line in str(error).splitlines():
                test.note(line)
            status, problems = 1, ["the guest did not boot"]
            faulted = is_emulator_fault(str(error).splitlines())
        else:
            timeout = seconds * place.slowdown
            status, problems = places.attempt(place, argv, {"XECHO_TIMEOUT": str(timeout)},
                                              test.read, timeout, test.progress)
            faulted = EMULATOR_FAULT in problems
        if problems:
            self.abandon()
        if faulted and tries > 1:
            self._report.note(f"{test.title} starts again: {EMULATOR_FAULT}")
            return self._run(name, argv, seconds, tries - 1)
        test.judge(status, problems)
        self._report.end(test)

    def abandon(self) -> None:
        place, self._place = self._place, None
        if place:
            place.close()

    def _leave(self) -> None:
        if isinstance(self._place, InGuest) and self._where == DEBUG:
            self._run("kmemleak", ["sh", "-c", coverage.save() + LEAK_SCAN], 300)
        self.abandon()

    def work(self) -> None:
        for where, machine, item in drain(self._queue):
            if (where, machine) != (self._where, self._machine):
                self._leave()
            self._where, self._machine = where, machine
            self._run(item.name, item.command(self._programs[where]), item.timeout, tries=3)
        self._leave()


def _schedule(items: list[Item], kernels: list[str], machine: str, host: bool) -> list[Job]:
    """The slowest places come first, so that the workers end together."""
    def suits(item: Item, kernel: str) -> bool:
        wanted = item.settings["kernels"]
        return not wanted or kernel in wanted or (kernel == build.RUNNING and wanted != [DEBUG])

    def is_wanted(item: Item) -> bool:
        tied = set(item.settings["kernels"])
        return bool(tied & set(kernels)) if tied else host

    boots = sorted(((kind, item) for item in items if item.in_guest
                    for kind in ([machine] if machine else item.settings["guests"] or [""])),
                   key=lambda boot: boot[0], reverse=True)
    return ([Job(kernel, kind, item) for kernel in sorted(set(kernels), reverse=True)
             for kind, item in boots if suits(item, kernel)]
            + [Job(HOST, "", item) for item in items if not item.in_guest and is_wanted(item)])


def main() -> None:
    parser = options.parser(__doc__)
    parser.add_argument("-j", "--jobs", type=int, help="tests at a time")
    parser.add_argument("--no-host", action="store_true",
                        help="leave out host tests that name no kernel")
    options.add_machine(parser)
    options.add_names(parser)
    args = parser.parse_args()
    jobs = args.jobs or build.default_jobs(args.names)

    items = catalog.choose(catalog.declared("HOST_TESTS", "GUEST_TESTS"), args.names)
    queue = deque(_schedule(items, args.kernel or [DEFAULT], args.machine, not args.no_host))
    if not queue:
        sys.exit("none of these tests is for that kernel")
    programs = {}
    for where in dict.fromkeys(job.where for job in queue):
        programs[where] = build.programs([job.item for job in queue if job.where == where],
                                         "sanitize" if where == HOST else "", jobs)
        if where != HOST:
            build.modules(where, jobs)
    if DEBUG in programs:
        coverage.reset()

    report = Report(live=jobs == 1, planned=len(queue))
    workers = [Worker(programs, queue, report)
               for _ in range(1 if build.RUNNING in programs else jobs)]
    in_parallel(Worker.work, workers, Worker.abandon)
    report.close(coverage.summary() if DEBUG in programs else [])


if __name__ == "__main__":
    main()
