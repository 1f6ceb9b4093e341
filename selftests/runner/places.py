# SPDX-License-Identifier: GPL-2.0
"""Where a command runs, and how each place tells that something went wrong in it."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from lib import cache, unpacked
from lib.proc import ROOT
from runner import build
from vm import kernels
from vm.guest import DIE_WITH_US, ICOUNT, REPORT, Guest, Lost, Output, is_emulator_fault

HOST = "host"
EMULATOR_FAULT = "QEMU ran a stale breakpoint, which is its own fault"
# What a user may tell randomised and repeated tests, wherever they run.
KNOBS = ("SEED", "ROUNDS", "LOADS")
SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
# /proc/modules lists a module before those that it uses.
UNLOAD = ("for m in $(grep -o '^xecho[a-z0-9_]*' /proc/modules); do "
          "[ ! -e /sys/module/$m ] || /sbin/rmmod $m || exit; done")


def _nothing() -> None:
    pass


class Place:
    """run() returns an exit status, or raises Lost; problems() then lists the rest."""

    slowdown = 1

    def __init__(self, programs: Path) -> None:
        self.programs = programs
        self.env = {
            "PATH": f"{programs}/bin:{SYSTEM_PATH}:{unpacked.BIN}",
            "PYTHONPATH": str(ROOT / "selftests"),
            "LC_ALL": "C.UTF-8", "XDG_CACHE_HOME": str(cache.ROOT.parent),
            "XECHO_BUILD": str(programs), "XECHO_RESULTS": str(build.RESULTS),
            **{name: os.environ[name] for name in KNOBS if name in os.environ},
        }

    def run(self, argv: list[str], env: Mapping[str, str], output: Output, timeout: float | None,
            progress: Callable[[], object] = _nothing) -> int:
        """The timeout starts afresh whenever progress() changes."""
        raise NotImplementedError

    def problems(self, output: Output) -> list[str]:
        """Tidy up after a command, print any reports, and name what was wrong."""
        raise NotImplementedError

    def close(self) -> None:
        pass

    def __enter__(self) -> "Place":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _kernel_problems(log: list[str], output: Output) -> list[str]:
    for line in log:
        if "taint" not in line or REPORT.search(line):
            output(f"kernel: {line}")
    return [f"kernel report: {line}" for line in log if REPORT.search(line)][:1]


class Host(Place):
    def __init__(self, programs: Path) -> None:
        super().__init__(programs)
        self._child: subprocess.Popen[bytes] | None = None
        # Sanitizers report to files, since a test may expect failure or ignore stderr.
        self._reports = tempfile.TemporaryDirectory(prefix="xecho-reports-")
        os.chmod(self._reports.name, 0o1777)
        log = f"log_path={self._reports.name}/report"
        self.env = {**os.environ, **self.env, "PATH": f"{self.env['PATH']}:{os.environ['PATH']}",
                    "ASAN_OPTIONS": f"{log}:detect_stack_use_after_return=1",
                    "UBSAN_OPTIONS": f"{log}:print_stacktrace=1"}
        for name in "MAKEFLAGS", "MFLAGS", "MAKELEVEL", "T", "K", "J":
            self.env.pop(name, None)

    def _signal(self, number: int) -> None:
        if child := self._child:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, number)

    def run(self, argv: list[str], env: Mapping[str, str], output: Output, timeout: float | None,
            progress: Callable[[], object] = _nothing) -> int:
        child = subprocess.Popen([*DIE_WITH_US, *argv], env={**self.env, **env}, cwd=ROOT,
                                 stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                 stderr=subprocess.STDOUT, start_new_session=True)
        assert child.stdout
        self._child, partial = child, b""
        started, mark = time.monotonic(), progress()
        try:
            while True:
                # What it leaves running may hold the pipe open, so watch the process too.
                ended = child.poll() is not None
                if select.select([child.stdout], [], [], 0 if ended else 0.2)[0]:
                    data = os.read(child.stdout.fileno(), 1 << 16)
                    *lines, partial = (partial + data).split(b"\n")
                    for line in lines:
                        output(line.decode(errors="replace"))
                    if not data:
                        with suppress(subprocess.TimeoutExpired):
                            child.wait(0.2)
                    ended &= not data
                if ended:
                    return child.returncode
                if progress() != mark:
                    started, mark = time.monotonic(), progress()
                if timeout and time.monotonic() - started > timeout:
                    raise Lost(f"hung: no progress in {timeout:g} s")
        finally:
            if partial:
                output(partial.decode(errors="replace"))
            self._signal(signal.SIGKILL)
            self._child = None
            child.stdout.close()
            child.wait()

    def problems(self, output: Output) -> list[str]:
        reports = list(Path(self._reports.name).iterdir())
        for report in reports:
            for line in report.read_text(errors="replace").splitlines():
                output(line)
            report.unlink()
        return ["sanitizer report"] if reports else []

    def close(self) -> None:
        self._signal(signal.SIGKILL)
        self._reports.cleanup()


class RunningKernel(Host):
    """This machine, with the modules loaded into its own kernel."""

    def __init__(self, programs: Path) -> None:
        super().__init__(programs)
        self.env.update(MODPROBE_OPTIONS=f"-d {build.module_root(build.RUNNING)}",
                        XECHO_KERNEL=build.RUNNING)
        self._kmsg = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        os.lseek(self._kmsg, 0, os.SEEK_END)

    def _new_warnings(self) -> list[str]:
        log: list[str] = []
        while True:
            try:
                header, _, text = os.read(self._kmsg, 8192).decode(errors="replace").partition(";")
            except BrokenPipeError:  # Some records were overwritten.
                continue
            except BlockingIOError:
                return log
            if int(header.split(",")[0]) <= 4:
                log.append(text.splitlines()[0])

    def problems(self, output: Output) -> list[str]:
        stuck = self.run(["sh", "-c", UNLOAD], {}, output, 300)
        return (_kernel_problems(self._new_warnings(), output) + super().problems(output)
                + (["the modules do not unload"] if stuck else []))

    def close(self) -> None:
        os.close(self._kmsg)
        super().close()


class InGuest(Place):
    def __init__(self, programs: Path, kernel: str, machine: str, terminal: bool) -> None:
        super().__init__(programs)
        self.slowdown = 4 if kernel == kernels.DEBUG else 1
        self._lost = False
        self.env.update(HOME="/root", TMPDIR="/run/tmp", XECHO_KERNEL=kernel,
                        XECHO_GUEST=machine, XECHO_SLOWDOWN=str(self.slowdown))
        # While such a guest waits for a file from the host, its clock leaps by minutes.
        self._overrides = ({"XECHO_SLOWDOWN": "5000", "XECHO_TIMEOUT": "0"}
                           if machine == ICOUNT else {})
        self.guest = Guest(kernels.fetch(kernel), build.module_root(kernel) / "lib/modules",
                           build.RESULTS, machine, terminal)

    def run(self, argv: list[str], env: Mapping[str, str], output: Output, timeout: float | None,
            progress: Callable[[], object] = _nothing) -> int:
        try:
            return self.guest.run(argv, {**self.env, **env, **self._overrides}, ROOT, output,
                                  timeout, progress)
        except Lost:
            self._lost = True
            raise

    def problems(self, output: Output) -> list[str]:
        stuck = []
        try:
            if not self._lost and self.guest.shell(UNLOAD, output, 300 * self.slowdown):
                stuck = ["the modules do not unload"]
        except Lost as error:
            stuck = [f"unloading the modules: {error}"]
        log = self.guest.take_log()
        return (_kernel_problems(log, output) + stuck
                + ([EMULATOR_FAULT] if is_emulator_fault(log) else []))

    def close(self) -> None:
        self.guest.close()


def enter(name: str, programs: Path, machine: str = "", terminal: bool = False) -> Place:
    if name == HOST:
        return Host(programs)
    if name == build.RUNNING:
        return RunningKernel(programs)
    return InGuest(programs, name, machine, terminal)


def attempt(place: Place, argv: list[str], env: Mapping[str, str], output: Output,
            timeout: float | None = None,
            progress: Callable[[], object] = _nothing) -> tuple[int, list[str]]:
    """Run a command; return its exit status and what else went wrong."""
    try:
        status, lost = place.run(argv, env, output, timeout, progress), []
    except Lost as error:
        status, lost = 1, [str(error)]
    return status, place.problems(output) + lost
