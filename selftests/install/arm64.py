# SPDX-License-Identifier: GPL-2.0
"""Print where Debian's arm64 kernel headers are, for the series that the argument names."""

import sys
import tempfile
from pathlib import Path

from install.archive import Archive
from lib import cache
from vm import debian
from vm.kernels import SERIES


def fetch(series: str) -> Path:
    native = debian.dependency(SERIES[series].format("headers"), "linux-headers-.*")
    foreign = native.removesuffix("amd64") + "arm64"

    def fill(dest: Path) -> None:
        # Kbuild's own programs run here, so they come from this machine's architecture.
        debian.unpack([debian.dependency(native, "linux-headers-.*-common"),
                       debian.dependency(native, "linux-kbuild-.*")], dest)
        with tempfile.TemporaryDirectory() as state:
            Archive(Path(state), "arm64").unpack(foreign, dest)
        makefile = dest / "usr/src" / foreign / "Makefile"
        makefile.write_text(makefile.read_text().replace("/usr/src/", f"{dest}/usr/src/"))

    return cache.entry(foreign, fill) / "usr/src" / foreign


if __name__ == "__main__":
    if sys.argv[1] not in SERIES:
        sys.exit(f"no arm64 headers for '{sys.argv[1]}': choose from {', '.join(SERIES)}")
    print(fetch(sys.argv[1]))
