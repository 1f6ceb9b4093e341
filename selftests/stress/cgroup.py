# SPDX-License-Identifier: GPL-2.0
"""A memory cgroup that this process enters only for the requests that are to be charged."""

import os
from pathlib import Path

from lib import defer

ROOT = Path("/sys/fs/cgroup")


class Cgroup:
    def __init__(self) -> None:
        (ROOT / "cgroup.subtree_control").write_text("+memory")
        self._home = ROOT / Path("/proc/self/cgroup").read_text().split("::/")[1].strip()
        self.name = f"xecho-{os.urandom(4).hex()}"
        self._path = ROOT / self.name
        self._path.mkdir()
        defer(self._path.rmdir)

    def __enter__(self) -> None:
        (self._path / "cgroup.procs").write_text("0")

    def __exit__(self, *_: object) -> None:
        (self._home / "cgroup.procs").write_text("0")

    def limit(self, size: int | str) -> None:
        (self._path / "memory.max").write_text(str(size))

    def current(self) -> int:
        """In bytes, with up to 256 KiB that each CPU has taken in advance."""
        return int((self._path / "memory.current").read_text())

    def _field(self, file: str, name: str) -> int:
        lines = (self._path / file).read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(f"{name} "))

    def stat(self, name: str) -> int:
        """In bytes. The kernel brings these up to date every two seconds."""
        return self._field("memory.stat", name)

    def events(self, name: str) -> int:
        return self._field("memory.events", name)
