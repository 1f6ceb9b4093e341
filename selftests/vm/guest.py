# SPDX-License-Identifier: GPL-2.0
"""A running QEMU guest, and the commands that it runs for us."""

import os
import re
import select
import shlex
import socket
import subprocess
import termios
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from vm import cards, initramfs
from vm.kernels import DEBUG, Kernel

ICOUNT, NO_IPV6 = "icount", "no-ipv6"
BOOT_TIMEOUT = 600
DIE_WITH_US = ("setpriv", "--pdeathsig", "TERM")
EXIT_MARK = re.compile(r"(.*)\x1eexit (\d+)")
REPORT = re.compile(
    r"WARNING:|BUG:|kernel BUG|Oops|Kernel panic|general protection|Call Trace:|UBSAN:|"
    r"INFO: (task|rcu|trying)|detected stalls|unregister_netdevice: waiting|ref_tracker:|"
    r"kmemleak: .*(disabled|Cannot)|Out of memory")

Output = Callable[[str], None]


class Lost(Exception):
    """A command hung, or the guest under it died."""


def is_emulator_fault(log: list[str]) -> bool:
    """Whether the first report is of a breakpoint that is not in the guest's memory.

    The kernel patches its code by way of a temporary int3. With CPUs running at once,
    QEMU 7.2 can go on executing its translation of that after the byte has changed.
    """
    first = next((line for line in log if REPORT.search(line) or " int3: " in line), "")
    before_rip = re.search(r"Code: .*?(\w\w) <", "\n".join(log))
    return " int3: " in first and before_rip is not None and before_rip[1] != "cc"


def _has_kvm() -> bool:
    # Some sandboxes offer a /dev/kvm with no hardware behind it, which boots no stock kernel.
    return (os.access("/dev/kvm", os.R_OK | os.W_OK)
            and bool(re.search(r"\b(vmx|svm)\b", Path("/proc/cpuinfo").read_text())))


def processors(machine: str) -> tuple[list[str], str]:
    """QEMU's options and the kernel's for a kind of machine.

    "icount": one CPU, whose clock advances 1 ns an instruction. A number: that many CPUs,
    running at once. "": two CPUs made cheap; emulated, they take turns on one thread.
    "no-ipv6": the same, booted with IPv6 disabled.
    """
    if machine == NO_IPV6:
        cpus, boot = processors("")
        return cpus, boot + " ipv6.disable=1"
    # A loaded host must not look like a broken timer or a stalled CPU.
    boot = ("console=ttyS0 loglevel=5 panic=-1 oops=panic no_timer_check tsc=reliable "
            "watchdog_thresh=60 rcupdate.rcu_cpu_stall_timeout=120 cryptomgr.notests")
    emulated = ["-cpu", "qemu64,+rdrand", "-accel"]
    if machine == ICOUNT:
        # An idle guest's clock leaps ahead, which is no sign of a stuck task.
        return ([*emulated, "tcg", "-icount", "shift=0,sleep=off"],
                boot + " nowatchdog sysctl.kernel.hung_task_timeout_secs=0")
    if _has_kvm():
        return ["-cpu", "host", "-accel", "kvm", "-smp", machine or "2"], boot
    if machine:
        return [*emulated, "tcg,thread=multi", "-smp", machine], boot
    # With fixed addresses, QEMU reuses what it translated for an earlier process.
    return ([*emulated, "tcg,thread=single", "-smp", "2"],
            boot + " mitigations=off norandmaps nokaslr")


def _share(tag: str, path: Path, options: str = "") -> list[str]:
    escaped = str(path).replace(",", ",,")
    return ["-virtfs",
            f"local,path={escaped},mount_tag={tag},security_model=none,multidevs=remap{options}"]


def quote(argv: Sequence[object]) -> str:
    """A command as one line for Qemu.shell()."""
    return shlex.join(map(str, argv)).replace("\n", "'\"$newline\"'")


class _Channel:
    """Lines from a socket whose other end QEMU holds."""

    def __init__(self) -> None:
        self.socket, self.peer = socket.socketpair()
        self._partial = b""

    def fileno(self) -> int:
        return self.socket.fileno()

    def read(self) -> list[str] | None:
        """The complete lines that have come, or None at the end."""
        try:
            data = self.socket.recv(1 << 16)
        except ConnectionResetError:
            return None
        *lines, self._partial = (self._partial + data).split(b"\n")
        return [line.decode(errors="replace").rstrip("\r") for line in lines] if data else None


class Qemu:
    """A QEMU process, with the guest kernel's console and a channel for commands.

    The console is the first serial port. The channel is a virtio port on BUS: the guest runs
    each line that arrives there, and ends its output with EXIT_MARK. QEMU inherits the file
    descriptors in FDS, and with KEYBOARD our standard input.
    """

    def __init__(self, program: str, options: Sequence[str], bus: str = "pci",
                 fds: Sequence[int] = (), keyboard: bool = False) -> None:
        self._log: list[str] = []
        self._control, self._console = _Channel(), _Channel()
        with self._control.peer as control, self._console.peer as console:
            self._qemu = subprocess.Popen([
                *DIE_WITH_US, program,
                "-nodefaults", "-no-reboot", "-display", "none", "-nic", "none",
                "-chardev", f"socket,id=console,fd={console.fileno()}",
                "-serial", "chardev:console", *options,
                "-chardev", f"socket,id=control,fd={control.fileno()}",
                "-device", f"virtio-serial-{bus},max_ports=2",
                "-device", "virtserialport,chardev=control,name=control",
            ], stdin=None if keyboard else subprocess.DEVNULL,
                pass_fds=[control.fileno(), console.fileno(), *fds])

    def _send(self, script: str) -> None:
        try:
            self._control.socket.sendall(script.encode() + b"\n")
        except OSError:
            raise Lost("the guest died") from None

    def shell(self, script: str, output: Output, timeout: float | None,
              progress: Callable[[], object] = lambda: None) -> int:
        """Run one line of shell, and return its exit status.

        The timeout starts afresh whenever progress() changes.
        """
        self._send(script)
        started, mark = time.monotonic(), progress()
        while True:
            if progress() != mark:
                started, mark = time.monotonic(), progress()
            if timeout and time.monotonic() - started > timeout:
                raise Lost(f"hung: no progress in {timeout:g} s")
            ready, _, _ = select.select([self._control, self._console], [], [], 1)
            self._read_console()
            if self._control not in ready:
                continue
            lines = self._control.read()
            if lines is None:
                raise Lost("the guest died")
            for line in lines:
                if done := EXIT_MARK.fullmatch(line):
                    if done[1]:
                        output(done[1])
                    return int(done[2])
                output(line)

    def end_with(self, script: str, timeout: float) -> None:
        """Run a line that reboots or halts the guest, and wait until that has ended QEMU."""
        self._send(script)
        self._console.socket.settimeout(timeout)
        while (lines := self._console.read()) is not None:
            self._log += lines
        self.close()

    def _read_console(self) -> None:
        while self._console.fileno() >= 0 and select.select([self._console], [], [], 0)[0]:
            lines = self._console.read()
            if lines is None:
                return
            self._log += lines

    def log(self) -> list[str]:
        """What the kernel has printed since the last take_log(), warnings and worse."""
        self._read_console()
        return list(self._log)

    def take_log(self) -> list[str]:
        """Return log(), and start it afresh."""
        log, self._log = self.log(), []
        return log

    def close(self) -> None:
        """Kill QEMU. The log can still be read."""
        self._qemu.kill()
        self._qemu.wait()
        self._read_console()
        self._control.socket.close()
        self._console.socket.close()


class Guest(Qemu):
    """An x86 guest that sees our files.

    MODULES becomes the guest's /lib/modules; SHARED is the one directory it can write to.
    processors() describes MACHINE. With TERMINAL, the guest's /dev/ttyS1 is ours.
    """

    def __init__(self, kernel: Kernel, modules: Path, shared: Path, machine: str = "",
                 terminal: bool = False) -> None:
        self.kernel = kernel
        self._terminal = termios.tcgetattr(0) if terminal else None
        shared.mkdir(parents=True, exist_ok=True)
        cpus, boot = processors(machine)
        if kernel.name == DEBUG:
            boot += " kasan_multi_shot"
        network, cables = cards.plug()
        super().__init__("qemu-system-x86_64", [
            *cpus, *network, "-m", "3G" if kernel.name == DEBUG else "2G",
            "-kernel", str(kernel.image), "-initrd", str(initramfs.build(kernel)), "-append", boot,
            *_share("root", Path("/"), ",readonly=on"), *_share("shared", shared),
            *(["-chardev", "stdio,id=terminal,signal=off", "-serial", "chardev:terminal"]
              if terminal else []),
        ], fds=[end.fileno() for end in cables], keyboard=terminal)
        for end in cables:
            end.close()
        try:
            self._prepare(modules, shared)
        except BaseException:
            self.close()
            raise

    def _prepare(self, modules: Path, shared: Path) -> None:
        script = (quote(["mount", "-o", "bind", modules, "/lib/modules"]) + " && "
                  + quote(["mount", "-t", "9p", "-o", "trans=virtio,msize=512000", "shared",
                           shared]))
        try:
            if self.shell(script, self._log.append, BOOT_TIMEOUT):
                raise Lost("a mount failed")
        except Lost as error:
            raise Lost("\n".join([f"the guest did not boot: {error}", *self._log])) from None
        if not any(map(REPORT.search, self._log)):
            self._log = []

    def run(self, argv: Sequence[str], env: Mapping[str, str], cwd: Path, output: Output,
            timeout: float | None, progress: Callable[[], object] = lambda: None) -> int:
        """Run one of the host's programs, as shell() does."""
        command = ["/usr/bin/env", "-i", *(f"{k}={v}" for k, v in env.items()), *argv]
        return self.shell(f"{quote(['cd', cwd])} && {quote(command)}", output, timeout, progress)

    def close(self) -> None:
        super().close()
        if self._terminal:
            termios.tcsetattr(0, termios.TCSADRAIN, self._terminal)
            os.set_blocking(0, True)
            os.set_blocking(1, True)
