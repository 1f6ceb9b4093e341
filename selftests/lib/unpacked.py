# SPDX-License-Identifier: GPL-2.0
"""Outside programs that are unpacked into the cache, as installing them would enable a service.

A package is named NAME for this machine's release of Debian, or NAME/RELEASE for a certain one.

As a program: unpack the named packages. A guest has no network, so that is done before it boots.
"""

import platform
import subprocess
import sys
from pathlib import Path

from lib import cache

RELEASE = platform.freedesktop_os_release().get("VERSION_CODENAME", "")
# The runner puts this last on the tests' PATH. It links to every unpacked program.
BIN = cache.ROOT / f"bin-{RELEASE}"
# Where Debian 12 has under another name what later releases have.
OLD_NAMES = {("bookworm", "promtool"): "prometheus"}


def _foreign_root(package: str, release: str) -> Path:
    """Another release's package comes with all its libraries, since this machine's may not fit."""
    def fill(dest: Path) -> None:
        from vm.archive import Archive

        archive = Archive(release)
        archive.unpack(archive.dependencies(package, "lib.*"), dest, alone=False)
        archive.unpack([package], dest)

    return cache.entry(f"{package}-{release}-with-libraries", fill)


def root(package: str) -> Path:
    """The directory that holds the files of PACKAGE."""
    package, _, release = package.partition("/")
    if release not in ("", RELEASE):
        return _foreign_root(package, release)
    package = OLD_NAMES.get((RELEASE, package), package)

    def fill(dest: Path) -> None:
        from vm.archive import PACKAGES, Archive  # Slow to import in a guest, which never fills.

        archive = Archive(RELEASE)
        subprocess.run([PACKAGES, *archive.dependencies(package, "lib(?!js-).*")], check=True,
                       stdout=sys.stderr)
        archive.unpack([package], dest)
        BIN.mkdir(exist_ok=True)
        for folder in "bin", "usr/bin", "usr/sbin":
            for program in dest.glob(f"{folder}/*"):
                (BIN / program.name).unlink(missing_ok=True)
                (BIN / program.name).symlink_to(program)

    return cache.entry(f"{package}-{RELEASE}", fill)


def command(package: str, program: str, private_libraries: str) -> list[str]:
    """The words that run PROGRAM, a path in PACKAGE that needs a folder of its own libraries."""
    top = root(package)
    folders = [top / "usr/lib/x86_64-linux-gnu" / private_libraries,
               top / "usr/lib/x86_64-linux-gnu", top / "lib/x86_64-linux-gnu"]
    loaders = (folder / "ld-linux-x86-64.so.2" for folder in [*folders, Path("/lib64")])
    return [str(next(filter(Path.exists, loaders))), "--library-path",
            ":".join(map(str, folders)), str(top / program)]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        root(name)
