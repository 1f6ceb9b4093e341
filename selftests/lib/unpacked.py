# SPDX-License-Identifier: GPL-2.0
"""Outside programs that are unpacked into the cache, as installing them would enable a service.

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


def root(package: str) -> Path:
    """The directory that holds the files of PACKAGE, from this machine's release of Debian."""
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


if __name__ == "__main__":
    for name in sys.argv[1:]:
        root(name)
