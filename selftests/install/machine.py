# SPDX-License-Identifier: GPL-2.0
"""A guest that boots a disk with systemd. Unlike a test guest, it sees none of our files."""

from pathlib import Path

from lib import eq
from vm import guest


class Machine(guest.Qemu):
    """DISK is its root, and MEDIUM, if given, its read-only /dev/vda."""

    def __init__(self, image: Path, disk: Path, medium: Path | None = None) -> None:
        processors, boot = guest.processors("")
        if "kvm" not in processors:
            # Emulated CPUs take turns, so a second one would only add to the cost.
            processors += ["-smp", "1"]
        disks = [str(path).replace(",", ",,") for path in (disk, medium)]
        super().__init__("qemu-system-x86_64", [
            *processors, "-m", "2G", "-kernel", str(image), "-append",
            f"{boot} root=/dev/nvme0n1 rw rootwait nvme_core.io_timeout=600 "
            "systemd.show_status=error systemd.default_timeout_start_sec=600",
            "-drive", f"file={disks[0]},format=raw,if=none,id=root,cache=unsafe",
            "-device", "nvme,drive=root,serial=root",
            *(["-drive", f"file={disks[1]},format=raw,if=virtio,readonly=on"] if medium else []),
        ])

    def sh(self, script: str, status: int = 0, timeout: float = guest.BOOT_TIMEOUT) -> str:
        """Run a script up to its first error; return its output, stderr included."""
        lines: list[str] = []
        try:
            got = self.shell(guest.quote(["sh", "-ec", script]), lines.append, timeout)
        except guest.Lost as error:
            self.close()
            raise guest.Lost("\n".join([str(error), *lines, *self.log()])) from None
        output = "\n".join(lines)
        eq(got, status, f"the exit status of {script}\n{output}")
        eq([line for line in self.log() if guest.REPORT.search(line)], [], "kernel reports")
        return output

    def shut_down(self) -> None:
        """Ask for a reboot, which ends QEMU."""
        self.end_with("systemctl reboot", guest.BOOT_TIMEOUT)
