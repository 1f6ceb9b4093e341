# SPDX-License-Identifier: GPL-2.0
"""The packages of version 0.1.0, built from git's history, and a guest that has them."""

import shutil
import sys
from pathlib import Path

from install import root
from lib import ROOT, cache, run, tmpdir

COMMIT = "3138bc232e98105e1e85822befb5818f3f99cd08"


def packages() -> list[Path]:
    def fill(dest: Path) -> None:
        if run(["git", "-C", ROOT, "cat-file", "-e", COMMIT], status=None).returncode:
            sys.exit(f"The test of upgrades builds the packages of commit {COMMIT[:7]}, which this "
                     "tree's history lacks. Run it in a full clone, or after "
                     "\"git fetch --unshallow\".")
        print(f"Building the packages of commit {COMMIT[:7]} into {dest}", file=sys.stderr)
        folder = tmpdir()
        run(["git", "-C", ROOT, "archive", "--prefix=xecho/", "-o", folder / "source.tar", COMMIT])
        run(["tar", "-xf", "source.tar"], cwd=folder)
        run("dpkg-buildpackage --build=binary --no-sign", cwd=folder / "xecho",
            env={"MAKEFLAGS": ""}, timeout=root.TIMEOUT)
        for deb in folder.glob("*.deb"):
            if "-dbgsym_" not in deb.name:
                shutil.copy(deb, dest)

    return sorted(cache.entry(f"packages-{COMMIT[:7]}", fill).glob("*.deb"))


def disk() -> Path:
    """The guest's disk with all of those packages installed, and their modules built."""
    def fill(dest: Path) -> None:
        debs, tree = packages(), root.bootable()
        print(f"Installing the packages of commit {COMMIT[:7]} in {dest}", file=sys.stderr)
        root.offer(debs, tree / "mnt")
        names = " ".join(deb.name.partition("_")[0] for deb in debs)
        root.sh(tree, f"{root.APT} update; {root.APT} install {names}; rm /mnt/*")
        root.make_disk(tree, dest / "disk")

    return cache.entry(f"{root.guest().name}-{COMMIT[:7]}", fill) / "disk"
