# SPDX-License-Identifier: GPL-2.0
"""Debian's packages of any release and architecture, whichever this machine runs.

Each archive has an apt state of its own in the cache, so it needs no privilege and changes
nothing on the machine. Only the mirrors' addresses come from the machine's own sources.
"""

import functools
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lib import cache
from lib.proc import ROOT

DEBIAN_12, DEBIAN_13 = "bookworm", "trixie"
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
HOST_LISTS = Path("/var/lib/apt/lists")
PACKAGES = ROOT / "mk/packages"


def _host_mirrors() -> dict[str, str]:
    """The address for each label, such as "Debian", among the sources that apt has read."""
    lines = subprocess.run(["apt-get", "indextargets", "--format", "$(REPO_URI) $(LABEL)"],
                           capture_output=True, text=True).stdout.splitlines()
    return {label: uri for uri, _, label in (line.partition(" ") for line in reversed(lines))}


@functools.cache
def mirrors() -> tuple[str, str]:
    """The addresses of Debian's main archive and of its security archive."""
    main = os.environ.get("XECHO_MIRROR")
    if not main and "Debian" not in _host_mirrors():
        subprocess.run([PACKAGES, "--update"], check=True, stdout=sys.stderr)
    known = {} if main else _host_mirrors()
    main = main or known.get("Debian")
    if not main:
        sys.exit("None of apt's sources is a Debian mirror. Set XECHO_MIRROR to one's address.")
    return main, (os.environ.get("XECHO_SECURITY_MIRROR") or known.get("Debian-Security")
                  or main.rstrip("/") + "-security")


@dataclass(frozen=True)
class Archive:
    """A release with its security updates. With BACKPORTS, packages from there are preferred."""

    release: str
    architecture: str = "amd64"
    backports: bool = False

    @property
    def _suite(self) -> str:
        return self.release + ("-backports" if self.backports else "")

    @property
    def _state(self) -> Path:
        return cache.ROOT / f"apt-{self._suite}-{self.architecture}"

    def sources(self) -> list[str]:
        """The archive as lines of sources.list(5)."""
        main, security = mirrors()
        suites = {self.release: main, f"{self.release}-security": security, self._suite: main}
        return [f"deb [signed-by={KEYRING}] {uri} {suite} main" for suite, uri in suites.items()]

    def _apt(self, program: str, *args: object) -> list[str]:
        state = self._state
        settings = {
            "Dir::Etc::SourceList": state / "sources.list",
            "Dir::Etc::SourceParts": state / "empty",
            "Dir::Etc::Preferences": os.devnull,
            "Dir::Etc::PreferencesParts": state / "empty",
            "Dir::State::lists": state / "lists",
            "Dir::State::status": os.devnull,
            "Dir::State::extended_states": state / "extended_states",
            "Dir::Cache": state / "cache",
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "APT::Architecture": self.architecture,
            "APT::Architectures": self.architecture,
            "APT::Default-Release": self._suite if self.backports else "",
            "APT::Install-Recommends": "false",
            "Acquire::Languages": "none",
            "Debug::NoLocking": "true",
        }
        # As root, apt would drop to a user who cannot write here, and warn of it.
        if os.geteuid() == 0:
            settings["APT::Sandbox::User"] = "root"
        return [program, "-qq", *(f"-o{name}={value}" for name, value in settings.items()),
                *map(str, args)]

    def _refresh(self) -> None:
        """Fetch the lists at first use, and again after each "apt-get update" on the machine."""
        state, stamp = self._state, self._state / "refreshed"
        if stamp.exists() and stamp.stat().st_mtime >= HOST_LISTS.stat().st_mtime:
            return
        for folder in "lists/partial", "cache", "empty", "records":
            (state / folder).mkdir(parents=True, exist_ok=True)
        (state / "sources.list").write_text("\n".join(self.sources()) + "\n")
        print(f"Fetching the package lists of {self._suite} for {self.architecture}",
              file=sys.stderr)
        if subprocess.run(self._apt("apt-get", "--error-on=any", "update"),
                          stdout=sys.stderr).returncode:
            if not any(state.glob("lists/*_Packages*")):
                sys.exit(f"The package lists of {self._suite} cannot be fetched. Check the "
                         "network, or set XECHO_MIRROR to a Debian mirror that has that release.")
            print("Going on with the lists at hand", file=sys.stderr)
        for memo in state.glob("records/*"):
            memo.unlink()
        stamp.touch()

    def _record(self, package: str) -> str:
        """The preferred version's record. It is remembered, because apt-cache is slow."""
        memo = self._state / "records" / package
        with cache.locked(self._state.name):
            self._refresh()
            if not memo.exists():
                show = self._apt("apt-cache", "show", "--no-all-versions", package)
                record = subprocess.run(show, capture_output=True, text=True).stdout
                if not record:
                    sys.exit(f"{self._suite} has no package {package} for {self.architecture}. "
                             "Run apt-get update and try again.")
                fresh = self._state / "record.new"
                fresh.write_text(record)
                fresh.replace(memo)
            return memo.read_text()

    def version(self, package: str) -> str:
        return str(re.findall(r"^Version: (.*)", self._record(package), re.M)[0])

    def dependencies(self, package: str, pattern: str) -> list[str]:
        """Those that match, of the packages that PACKAGE depends on; of alternatives, the first."""
        fields = ", ".join(re.findall(r"^(?:Pre-)?Depends: (.*)", self._record(package), re.M))
        names = re.findall(r"(?:^|, )([^ ,:]+)", fields)
        return [name for name in names if re.fullmatch(pattern, name)]

    def dependency(self, package: str, pattern: str) -> str:
        return self.dependencies(package, pattern)[0]

    def download(self, packages: Iterable[str], dest: Path, alone: bool = False) -> None:
        """Put the files of PACKAGES in DEST, and unless ALONE those of all that they depend on."""
        with cache.locked(self._state.name):
            self._refresh()
        (dest / "partial").mkdir(parents=True)
        how = ["download"] if alone else [f"-oDir::Cache::archives={dest}", "--download-only",
                                          "install"]
        if subprocess.run(self._apt("apt-get", *how, *packages), cwd=dest,
                          stdout=sys.stderr).returncode:
            (self._state / "refreshed").unlink(missing_ok=True)
            sys.exit("A download failed, perhaps because the archive has moved on to a newer "
                     "version. Check the network and try again, which fetches new package lists.")
        (dest / "partial").rmdir()

    def unpack(self, packages: list[str], dest: Path, alone: bool = True) -> None:
        """Put the contents of the packages under DEST. None of their scripts runs."""
        print(f"Unpacking {' '.join(packages)} into {dest} (not installing)", file=sys.stderr)
        with tempfile.TemporaryDirectory(dir=dest) as debs:
            self.download(packages, Path(debs), alone)
            for deb in Path(debs).glob("*.deb"):
                subprocess.run(["dpkg-deb", "-x", deb, dest], check=True)
