# SPDX-License-Identifier: GPL-2.0
"""Threads that share a queue of work."""

import os
import signal
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def drain(queue: deque[T]) -> Iterator[T]:
    while True:
        try:
            yield queue.popleft()
        except IndexError:
            return


def in_parallel(work: Callable[[T], None], workers: Sequence[T],
                stop: Callable[[T], None]) -> None:
    """Run work() for each worker. If one breaks, or on a signal, stop() them all and exit."""
    stopping = threading.Event()

    def give_up(status: int) -> None:
        stopping.set()
        try:
            for worker in workers:
                stop(worker)
        finally:
            os._exit(status)

    def guarded(worker: T) -> None:
        try:
            work(worker)
        except BaseException:
            # Stopping pulls a worker's guest and files away, which is no news.
            if not stopping.is_set():
                traceback.print_exc()
                give_up(2)

    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, lambda caught, _: give_up(128 + caught))
    threads = [threading.Thread(target=guarded, args=[worker]) for worker in workers]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
