# SPDX-License-Identifier: GPL-2.0
"""A guest that boots a disk with systemd. Unlike a test guest, it sees none of our files."""

import subprocess
from pathlib import Path

from lib import eq
from vm import guest


class Machine(guest.Guest):
    """DISK is its root, and MEDIUM its read-only /dev/vda."""

    def __init__(self, image: Path, disk: Path, medium: Path) -> None:
        self._log = []
        self._terminal = None
        self._control, self._console = guest._Channel(), guest._Channel()
        processors, boot = guest._processors("")
        if "kvm" not in processors:
            # CPUs that take turns would only make DKMS's two compilers wait for each other.
            processors += ["-smp", "1"]
        peers = [self._control.peer, self._console.peer]
        disks = [str(path).replace(",", ",,") for path in (disk, medium)]
        self._qemu = subprocess.Popen([
            *guest.DIE_WITH_US, "qemu-system-x86_64", *processors, "-m", "2G",
            "-nodefaults", "-no-reboot", "-display", "none", "-nic", "none",
            "-kernel", str(image), "-append",
            f"{boot} root=/dev/nvme0n1 rw rootwait nvme_core.io_timeout=600 "
            "systemd.show_status=error systemd.default_timeout_start_sec=600",
            "-drive", f"file={disks[0]},format=raw,if=none,id=root,cache=unsafe",
            "-device", "nvme,drive=root,serial=root",
            "-drive", f"file={disks[1]},format=raw,if=virtio,readonly=on",
            "-chardev", f"socket,id=control,fd={peers[0].fileno()}",
            "-device", "virtio-serial-pci,max_ports=2",
            "-device", "virtserialport,chardev=control,name=control",
            "-chardev", f"socket,id=console,fd={peers[1].fileno()}", "-serial", "chardev:console",
        ], stdin=subprocess.DEVNULL, pass_fds=[peer.fileno() for peer in peers])
        for peer in peers:
            peer.close()

    def sh(self, script: str, status: int = 0, timeout: float = guest.BOOT_TIMEOUT) -> str:
        """Run a script up to its first error; return its output, stderr included."""
        lines: list[str] = []
        try:
            got = self.shell(guest._quote(["sh", "-ec", script]), lines.append, timeout)
        except guest.Lost as error:
            self.close()
            raise guest.Lost("\n".join([str(error), *lines, *self._log])) from None
        output = "\n".join(lines)
        eq(got, status, f"the exit status of {script}\n{output}")
        eq([line for line in self._log if guest.REPORT.search(line)], [], "kernel reports")
        return output

    def shut_down(self) -> None:
        """Ask for a reboot, which ends QEMU."""
        self._control.socket.sendall(b"systemctl reboot\n")
        self._console.socket.settimeout(guest.BOOT_TIMEOUT)
        while self._console.read() is not None:
            pass
        self.close()
