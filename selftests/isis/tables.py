# SPDX-License-Identifier: GPL-2.0
"""What xecho-isis prints."""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from isis.simulation import Routes
from lib import Daemon, eq, wait_for

T = TypeVar("T")


class Table:
    def __init__(self, text: str) -> None:
        self.lines = text.splitlines()
        # A destination that is discarded has no hops.
        self.routes: Routes = {}
        # From a router's first NET to its name.
        self.names: dict[str, str] = {}
        for line in self.lines:
            words = shlex.split(line) if '"' in line else line.split()
            if words[0] == "router":
                self.names[words[2]] = words[1]
            elif words[0] in ("default", "area", "system"):
                hops = self.routes.setdefault(" ".join(words[:1 + (words[0] != "default")]), set())
                if "via" in words:
                    number = int(words[words.index("via") + 1].replace(".", "")[-14:-2], 16)
                    hops.add((number, words[words.index("dev") + 1]))


def settle(got: Callable[[], T], wanted: Callable[[], T], what: str) -> None:
    """Wait until the two agree on something, and show both if they never do."""
    try:
        wait_for(lambda: (value := wanted()) and got() == value, what, 30)
    except AssertionError:
        ours, theirs = got(), wanted()
        if isinstance(ours, dict) and isinstance(theirs, dict) and theirs:
            keys = [key for key in {**ours, **theirs} if ours.get(key) != theirs.get(key)]
            eq({key: ours.get(key) for key in keys}, {key: theirs.get(key) for key in keys}, what)
        raise


class Watch(Daemon):
    def __init__(self, vty: Path, *options: object) -> None:
        super().__init__(["xecho-isis", "--watch", "--vty", vty, "-i", "50ms", *options])

    @property
    def table(self) -> Table:
        """The last one that is complete. Each ends in an empty line."""
        text = "\n" + self.stdout
        end = max(text.rfind("\n\n"), 0)
        return Table(text[:end + 1].rpartition("\n\n")[2].lstrip("\n"))

    def expect(self, routes: Routes) -> None:
        settle(lambda: self.table.routes, lambda: routes, "the routes")
