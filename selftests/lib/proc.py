# SPDX-License-Identifier: GPL-2.0
"""Commands and daemons under test."""

import itertools
import os
import re
import shlex
import signal
import socket
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from lib.ktap import defer, fail, fixture, on_failure, patience, wait_for

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("XECHO_BUILD") or ROOT / "build")
CRASHES = (signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT, signal.SIGILL, signal.SIGFPE)

# A string is split into words as a shell would, but nothing in it is expanded.
Command = str | Sequence[object]

_serial = itertools.count()


def program(name: str) -> str:
    """The path of a tool ("eping") or of one of TEST_PROGRAMS ("probe/blast")."""
    path = BUILD / ("test" if "/" in name else "bin") / name
    if not path.exists():
        fail(f"{path} is not built")
    return str(path)


def _remove_tree(path: Path) -> None:
    import shutil  # Slow to import under emulation, and often not needed.

    shutil.rmtree(path)


def tmpdir() -> Path:
    """A new directory, removed when the case ends."""
    path = Path(os.environ.get("TMPDIR", "/tmp"), f"xecho-{os.urandom(5).hex()}")
    path.mkdir(0o755)
    defer(_remove_tree, path)
    return path


_file_tmpdir = fixture(tmpdir)


@fixture
def _public_copy(path: Path) -> str:
    """Another user may have no way into the checkout."""
    copy = tmpdir() / path.name
    copy.write_bytes(path.read_bytes())
    copy.chmod(0o755)
    return str(copy)


def words(command: Command) -> list[str]:
    return shlex.split(command) if isinstance(command, str) else [str(w) for w in command]


def _spawn(command: Command, env: dict[str, str] | None = None, user: int | None = None,
           **popen: Any) -> "subprocess.Popen[Any]":
    argv = words(command)
    built = BUILD / "bin" / argv[0]
    if built.is_relative_to(BUILD) and built.is_file():
        popen["executable"] = built if user is None else _public_copy(built)
    if user is not None:
        popen = {"user": user, "group": user, "extra_groups": [], **popen}
    return subprocess.Popen(argv, env={**os.environ, **env} if env else None, **popen)


def run(command: Command, status: int | None = 0, input: str | bytes | None = None,
        timeout: float = 120, **options: Any) -> "subprocess.CompletedProcess[str]":
    """Run a command to its end and fail unless it exits with STATUS (None: any, but no crash).

    Our own tools are found by name. The options are env= (added to ours), user= (a uid)
    and those of Popen.
    """
    data = input.encode() if isinstance(input, str) else input
    options = {"stdin": subprocess.DEVNULL if data is None else subprocess.PIPE,
               "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    problem = ""
    with _spawn(command, **options) as child:
        try:
            output = child.communicate(data, patience(timeout))
        except subprocess.TimeoutExpired as expired:
            output, problem = (expired.stdout, expired.stderr), "timed out"
        finally:
            child.kill()
    out, err = ((stream or b"").decode(errors="backslashreplace") for stream in output)
    code = child.returncode
    if not problem and (-code in CRASHES if status is None else code != status):
        problem = f"exit status {code}, wanted {status}"
    if problem:
        fail(f"{shlex.join(words(command))}: {problem}\n{out[-4000:]}{err[-4000:]}")
    return subprocess.CompletedProcess(child.args, code, out, err)


def modprobe(*modules: str) -> None:
    """Load the kernel's modules or ours. The runner unloads ours after each test file."""
    run(["modprobe", "-a", *modules])


def free_port() -> int:
    """A port that is free for both TCP and UDP in the current namespace."""
    for _ in range(100):
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            tcp.bind(("127.0.0.1", 0))
            try:
                udp.bind(tcp.getsockname())
            except OSError:
                continue
            return int(tcp.getsockname()[1])
    fail("no free port")


class Daemon:
    """A command in the background, stopped when the case ends; a crash fails the case.

    READY is a regular expression to await in its output, or a condition to poll. The
    options are those of run().
    """

    def __init__(self, command: Command, ready: str | Callable[[], object] | None = None,
                 **options: Any) -> None:
        self.name = shlex.join(words(command))
        self._logs = [_file_tmpdir() / f"{next(_serial)}.log" for _ in range(2)]
        with open(self._logs[0], "ab") as out, open(self._logs[1], "ab") as err:
            options = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": err, **options}
            self.process = _spawn(command, **options)
        self.pid = self.process.pid
        defer(self.stop)
        on_failure(lambda: f"output of {self.name}:\n{self.output[-2000:]}")
        if isinstance(ready, str):
            self.wait_output(ready)
        elif ready:
            self._wait_alive(ready, "to be ready")

    @property
    def stdout(self) -> str:
        return self._logs[0].read_text(errors="backslashreplace")

    @property
    def stderr(self) -> str:
        return self._logs[1].read_text(errors="backslashreplace")

    @property
    def output(self) -> str:
        return self.stdout + self.stderr

    def running(self) -> bool:
        return self.process.poll() is None

    def _wait_alive(self, condition: Callable[[], Any], what: str) -> Any:
        def check() -> Any:
            alive = self.running()
            value = condition()
            if not value and not alive:
                fail(f"{self.name} ended ({self.process.returncode}); wanted it {what}")
            return value
        return wait_for(check, f"{self.name} {what}")

    def wait_output(self, pattern: str, count: int = 1) -> re.Match[str]:
        """Wait until stdout and stderr hold COUNT matches, and return the last of those."""
        found: list[re.Match[str]] = self._wait_alive(
            lambda: list(re.finditer(pattern, self.output, re.M))[count - 1:],
            f"to print {pattern!r}")
        return found[0]

    def signal(self, number: int) -> None:
        self.process.send_signal(number)

    def wait(self, timeout: float = 60) -> int:
        """Wait for it to end, and return its exit status (minus the signal that killed it)."""
        try:
            status = self.process.wait(patience(timeout))
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
            fail(f"{self.name} did not end")
        if -status in CRASHES:
            fail(f"{self.name} crashed with signal {-status}")
        return status

    def stop(self, number: int = 15) -> int:
        """Send a signal, SIGTERM unless told, and wait()."""
        # In this order: a SIGCONT during exit would undo LeakSanitizer's own stop, and hang it.
        self.signal(signal.SIGCONT)
        self.signal(number)
        return self.wait()
