# SPDX-License-Identifier: GPL-2.0
"""A throwaway project: the real build system and runner, around tests made to go wrong."""

import shutil
import textwrap

from lib import ROOT, run, tmpdir

PASS = "echo 1..1; echo ok 1 fine"


class Project:
    def __init__(self):
        self.root = tmpdir()
        for name in "mk", "selftests/lib", "selftests/runner", "selftests/vm":
            shutil.copytree(ROOT / name, self.root / name)
        for name in "Makefile", "Kbuild", "selftests/run":
            shutil.copy(ROOT / name, self.root / name)
        self.folder = self.root / "selftests/x"
        self.folder.mkdir()

    def declare(self, line):
        with open(self.folder / "tests.mk", "a") as makefile:
            print(line, file=makefile)

    def add(self, kind, name, text):
        path = self.folder / name
        path.write_text(("#!/bin/sh\n" if name.endswith(".sh") else "") + textwrap.dedent(text))
        path.chmod(0o755)
        self.declare(f"{kind} += selftests/x/{name}")

    def plant_module(self):
        shutil.copytree(ROOT / "selftests/harness/planted", self.root / "kmod/planted")
        (self.root / "kmod/xdp").mkdir()
        for name in "kmod/flags.mk", "kmod/xdp/make":
            shutil.copy(ROOT / name, self.root / name)
        (self.root / "uapi/linux").mkdir(parents=True)
        (self.root / "uapi/linux/empty.h").touch()

    def _run(self, command, status, ci):
        return run(command, status, cwd=self.root, timeout=1500,
                   env={"O": "build", "CI": ci, "XECHO_WITHOUT_XDP": "1",
                        "PYTHONPATH": str(self.root / "selftests")}).stdout

    def test(self, *args, status, ci=""):
        return self._run(["selftests/run", "-j1", *args], status, ci)

    def on_terminal(self, command, status):
        return self._run(["script", "-qec", command, "/dev/null"], status, "")

    def runner(self, command, *args, status):
        return self._run(["/usr/bin/python3", "-m", f"runner.{command}", *args], status, "")


def tally(output):
    return output.splitlines()[-1]
