# SPDX-License-Identifier: GPL-2.0
"""Packages for a machine other than this one: the host's apt sources, with a private state."""

import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path


class Archive:
    """What apt would fetch for an empty machine. STATE is a scratch directory."""

    def __init__(self, state: Path, architecture: str) -> None:
        for folder in ("lists/partial", "cache"):
            (state / folder).mkdir(parents=True)
        (state / "status").touch()
        settings = {
            "Dir::State::lists": state / "lists",
            "Dir::State::status": state / "status",
            "Dir::State::extended_states": state / "extended_states",
            "Dir::Cache": state / "cache",
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "APT::Architecture": architecture,
            "APT::Architectures": architecture,
            "APT::Install-Recommends": "false",
            "Acquire::Languages": "none",
            "Debug::NoLocking": "true",
        }
        # As root, apt would drop to a user who cannot write here, and warn of it.
        if os.geteuid() == 0:
            settings["APT::Sandbox::User"] = "root"
        self.options = [f"-o{name}={value}" for name, value in settings.items()]
        # One unreachable source is no reason to stop: ours may be among the rest.
        subprocess.run(["apt-get", "-qq", *self.options, "update"], stdout=sys.stderr)

    def download(self, packages: Iterable[str], dest: Path) -> None:
        """Put PACKAGES, and all that they depend on, in DEST."""
        (dest / "partial").mkdir(parents=True)
        subprocess.run(["apt-get", "-qq", *self.options, f"-oDir::Cache::archives={dest}",
                        "--download-only", "install", *packages], check=True, stdout=sys.stderr)
        (dest / "partial").rmdir()

    def unpack(self, package: str, dest: Path) -> None:
        """Unpack PACKAGE alone into DEST."""
        subprocess.run(["apt-get", "-qq", *self.options, "download", package], cwd=dest,
                       check=True, stdout=sys.stderr)
        deb = next(dest.glob(f"{package}_*.deb"))
        subprocess.run(["dpkg-deb", "-x", deb, dest], check=True)
        deb.unlink()
