# SPDX-License-Identifier: GPL-2.0
"""What every test needs; docs/testing.md shows how to use it."""

from lib.ktap import (case, cases, contains, defer, eq, fail, fixture, main, matches, note,
                      patience, raises, skip, wait_for)
from lib.netns import Netns, veth
from lib.proc import ROOT, Daemon, free_port, modprobe, program, run, tmpdir

__all__ = [
    "ROOT", "Daemon", "Netns", "case", "cases", "contains", "defer", "eq", "fail", "fixture",
    "free_port", "main", "matches", "modprobe", "note", "patience", "program", "raises", "run",
    "skip", "tmpdir", "veth", "wait_for",
]
