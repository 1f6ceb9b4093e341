# SPDX-License-Identifier: GPL-2.0
"""Read each test's KTAP, nest it in that of the whole run, and count."""

import os
import re
import sys
import threading
import time
from typing import NoReturn

from runner.terminal import StatusLine

PLAN = re.compile(r"1\.\.(\d+)(\s*#.*)?")
RESULT = re.compile(r"(not )?ok (\d+)\b(?: -)? ?([^#]*?)\s*(#.*)?")
SKIP = re.compile(r"#\s*SKIP\b", re.I)
VERBATIM = re.compile(r"\s*#|K?TAP version \d+$")


class Subtest:
    """The output of one test file in one place."""

    def __init__(self, title: str, live: bool) -> None:
        self.title = title
        self.passed = 0
        self.failed: list[str] = []
        self.skipped: list[str] = []
        self.held: list[str] = []
        self.started = time.monotonic()
        self._live = live
        self._plans: list[int] = []
        self._numbers: list[int] = []
        self._bailed = False
        self._print(f"# Subtest: {title}")

    def _print(self, line: str) -> None:
        if self._live:
            print("  " + line, flush=True)
        else:
            self.held.append("  " + line)

    def note(self, line: str) -> None:
        self._print(f"# {line}")

    def read(self, line: str) -> None:
        if plan := PLAN.fullmatch(line):
            self._plans.append(int(plan[1]))
        elif result := RESULT.fullmatch(line):
            self._numbers.append(int(result[2]))
            if result[1]:
                self.failed.append(result[3])
            elif SKIP.match(result[4] or ""):
                self.skipped.append(result[3])
            else:
                self.passed += 1
        elif not VERBATIM.match(line):
            self._bailed |= line.startswith("Bail out!")
            line = f"# {line}"
        self._print(line)

    def progress(self) -> int:
        return len(self._numbers)

    def judge(self, status: int, problems: list[str]) -> None:
        """A file that goes wrong outside its cases counts as one more failure."""
        count = len(self._numbers)
        if problems:
            self.failed.append(f"({'; '.join(problems)})")
        elif self._bailed:
            self.failed.append("(bailed out)")
        elif not count or self._plans != [count] or self._numbers != list(range(1, count + 1)):
            plan = " and ".join(map(str, self._plans)) or "nothing"
            self.failed.append(f"(broken plan: planned {plan}, reported {count}, "
                               f"exit status {status})")
        elif status and not self.failed and not (status == 4 and self.skipped):
            # 4 is kselftest's status for a skip.
            self.failed.append(f"(exit status {status})")


class Report:
    """With LIVE, lines print as they come; otherwise a subtest prints whole, when it ends.

    A terminal then gets only the verdict of a subtest that passed, and a line of progress
    towards the PLANNED number of subtests.
    """

    def __init__(self, live: bool, planned: int) -> None:
        self._live, self._planned = live, planned
        self._lock = threading.Lock()
        self._started = time.monotonic()
        self._done: list[Subtest] = []
        self._running: dict[str, Subtest] = {}
        print("KTAP version 1", flush=True)
        self._status = StatusLine(self._progress) if sys.stdout.isatty() and not live else None

    def _progress(self) -> str:
        running = list(self._running.values())
        tests = {*self._done, *running}
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        return (f"[{len(self._done)}/{max(self._planned, len(tests))} files, "
                f"{sum(test.passed for test in tests)} passed, "
                f"{sum(len(test.failed) for test in tests)} failed, {minutes}:{seconds:02}] "
                + ", ".join(test.title for test in running))

    def _print(self, *lines: str) -> None:
        if self._status:
            self._status.print(*lines)
        else:
            print("\n".join(lines), flush=True)

    def begin(self, title: str) -> Subtest:
        test = self._running[title] = Subtest(title, self._live)
        return test

    def note(self, line: str) -> None:
        with self._lock:
            self._print(f"# {line}")

    def end(self, test: Subtest) -> None:
        for failure in test.failed:
            if failure.startswith("("):
                test.note(failure[1:-1])
        test.note(f"{time.monotonic() - test.started:.1f} s")
        with self._lock:
            self._done.append(test)
            self._running.pop(test.title, None)
            verdict = f"{'not ok' if test.failed else 'ok'} {len(self._done)} {test.title}"
            if test.skipped and not test.passed and not test.failed:
                verdict += " # SKIP"
            brief = self._status and not test.failed and not test.skipped
            self._print(*([] if brief else test.held), verdict)

    def close(self, notes: list[str] | None = None) -> NoReturn:
        if self._status:
            self._status.close()
        print(f"1..{len(self._done)}")
        passed = sum(test.passed for test in self._done)
        failed = [f"{test.title}:{name}" for test in self._done for name in test.failed]
        skipped = [f"{test.title}:{name}" for test in self._done for name in test.skipped]
        forbidden = bool(skipped) and os.environ.get("CI") == "true"
        for line in [*(notes or []), *(f"SKIPPED {name}" for name in skipped),
                     *(f"FAILED {name}" for name in failed),
                     *(["A skip fails the run when CI=true."] if forbidden else [])]:
            print(f"# {line}")
        print(f"{passed} passed, {len(failed)} failed"
              + (f", {len(skipped)} skipped" if skipped else ""))
        sys.exit(1 if failed or forbidden or not self._done else 0)
