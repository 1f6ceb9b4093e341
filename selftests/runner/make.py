# SPDX-License-Identifier: GPL-2.0
"""Calls back into the Makefile."""

import os
import subprocess
import sys

from lib.proc import ROOT

OUT = ROOT / os.environ.get("O", "build")


def make(*args: str, jobs: int = 1, capture: bool = False) -> str:
    """Its output goes to stderr unless captured, since stdout is for results."""
    env = {key: value for key, value in os.environ.items()
           if key not in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "K")}
    done = subprocess.run(["make", "-s", f"-j{jobs}", *args], cwd=ROOT, env=env, text=True,
                          stdout=subprocess.PIPE if capture else sys.stderr)
    if done.returncode:
        sys.exit("The build failed; the first error above says why. Mend that, and run this again.")
    return done.stdout or ""
