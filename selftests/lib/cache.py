# SPDX-License-Identifier: GPL-2.0
"""Downloads and slow builds, kept outside the checkout and shared by all."""

import fcntl
import hashlib
import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

ROOT = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "xecho"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Keep other processes out; the lock dies with its holder."""
    ROOT.mkdir(parents=True, exist_ok=True)
    with open(ROOT / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def entry(name: str, fill: Callable[[Path], None]) -> Path:
    """Return the directory NAME, calling fill() on it first unless it is complete.

    The name must change whenever the content would. The stamp is written last, so
    what an interrupted run left behind is thrown away.
    """
    path = ROOT / name
    stamp = path / ".complete"
    if not stamp.exists():
        with locked(name):
            if not stamp.exists():
                if path.exists():
                    shutil.rmtree(path)
                path.mkdir()
                fill(path)
                stamp.touch()
    return path
