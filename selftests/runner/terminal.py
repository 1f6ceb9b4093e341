# SPDX-License-Identifier: GPL-2.0
"""A line at the foot of a terminal that says how far a run has come."""

import shutil
import sys
import threading
from collections.abc import Callable

ERASE = "\r\033[K"


class StatusLine:
    """Shows what describe() returns, afresh each second, below whatever is printed through it."""

    def __init__(self, describe: Callable[[], str]) -> None:
        self._describe = describe
        self._lock = threading.Lock()
        self._closed = threading.Event()
        threading.Thread(target=self._tick, daemon=True).start()

    def _tick(self) -> None:
        while not self._closed.wait(1):
            self.print()

    def print(self, *lines: str) -> None:
        with self._lock:
            if self._closed.is_set():
                return
            # A line that wrapped could not be erased.
            status = self._describe()[:shutil.get_terminal_size().columns - 1]
            sys.stdout.write(ERASE + "".join(line + "\n" for line in lines) + status)
            sys.stdout.flush()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            sys.stdout.write(ERASE)
