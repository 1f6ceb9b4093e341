# SPDX-License-Identifier: GPL-2.0
"""What a Debian root would start by itself, and which packages that comes from."""

import os
from pathlib import Path

# Timers and sockets are enabled by the same links as services. Those under /usr are the
# ones that a package ships enabled.
PLACES = (
    *(f"{top}/systemd/*/*.{kind}/*" for top in ("etc", "usr/lib")
      for kind in ("wants", "requires", "upholds")),
    "etc/rc?.d/S*", "etc/cron.*/[!.]*", "var/spool/cron/crontabs/*",
)


def enabled(root: Path) -> set[str]:
    """The links and cron jobs, by their paths within ROOT."""
    return {f"/{path.relative_to(root)}" for place in PLACES for path in root.glob(place)}


def package_of(root: Path, path: str) -> str:
    """The package that holds PATH, or else the file that it links to."""
    names = [path]
    if (link := root / path.lstrip("/")).is_symlink():
        names.append(os.path.normpath(Path(path).parent / link.readlink()))
    # dpkg may know a file under /usr/lib by its name under /lib, and the other way round.
    owners = {line.removeprefix("/usr"): listing.stem.partition(":")[0]
              for listing in root.glob("var/lib/dpkg/info/*.list")
              for line in listing.read_text().splitlines()}
    return next(filter(None, (owners.get(name.removeprefix("/usr")) for name in names)),
                "no package")
