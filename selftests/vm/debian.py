# SPDX-License-Identifier: GPL-2.0
"""Debian packages that are unpacked into the cache and never installed."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from lib import cache

APT_LISTS = Path("/var/lib/apt/lists")
PACKAGES = Path(__file__).resolve().parents[2] / "mk/packages"


def update_lists() -> None:
    subprocess.run([PACKAGES, "--update"], check=True, stdout=sys.stderr)


def _show(package: str) -> str:
    return subprocess.run(["apt-cache", "show", "--no-all-versions", package],
                          capture_output=True, text=True).stdout


def _record(package: str) -> str:
    """The newest version's record, remembered until apt's lists change: apt-cache is slow."""
    memo = cache.ROOT / f"{package}.record"
    with cache.locked("records"):
        if not memo.exists() or memo.stat().st_mtime < APT_LISTS.stat().st_mtime:
            record = _show(package)
            if not record:
                update_lists()
                record = _show(package)
            if not record:
                sys.exit(f"apt knows no {package}: the guests need Debian 12's package sources, "
                         "bookworm-security included")
            fresh = memo.with_name(memo.name + ".new")
            fresh.write_text(record)
            fresh.replace(memo)
        return memo.read_text()


def _field(package: str, name: str) -> str:
    return str(re.findall(rf"^{name}: (.*)", _record(package), re.M)[0])


def version(package: str) -> str:
    return _field(package, "Version")


def dependency(package: str, pattern: str) -> str:
    """The first package that PACKAGE depends on whose name matches."""
    names = re.findall(r"(?:^|[,|] )([^ ,]+)", _field(package, "Depends"))
    return str(next(name for name in names if re.fullmatch(pattern, name)))


def unpack(packages: list[str], dest: Path) -> None:
    print(f"Unpacking {' '.join(packages)} into {dest} (not installing)", file=sys.stderr)
    with tempfile.TemporaryDirectory(dir=dest) as debs:
        # As root, apt would drop to a user who cannot write here, and warn of it.
        as_is = ["-o", "APT::Sandbox::User=root"] if os.geteuid() == 0 else []
        if subprocess.run(["apt-get", "-qq", *as_is, "download", *packages], cwd=debs,
                          stdout=sys.stderr).returncode:
            sys.exit("The download failed. If the archive has moved on to a newer kernel, "
                     "run apt-get update and try again.")
        for deb in Path(debs).iterdir():
            subprocess.run(["dpkg-deb", "-x", deb, dest], check=True)
