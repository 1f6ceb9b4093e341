# SPDX-License-Identifier: GPL-2.0
"""A Debian root of any release in a directory, and commands that run in it at native speed."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from vm.archive import Archive

ENTER = Path(__file__).with_name("enter")
LOCAL_AUTHORITIES = Path("/usr/local/share/ca-certificates")

# What a root needs to reach the mirror and npm's registry in the way that this machine does.
NETWORK_VARIABLES = re.compile(r"(?i:(https?|no)_proxy|npm_config_registry)|NODE_EXTRA_CA_CERTS")
NETWORK_SETTINGS = re.compile(r'^Acquire::(?:https?::Proxy(?:::\S+)?|Check-\S+) ".+";$', re.M)


def need_root() -> None:
    if os.geteuid():
        sys.exit("Making and entering a Debian root takes privilege. Run this as root.")


def bootstrap(archive: Archive, root: Path, packages: Iterable[str]) -> None:
    """Make ROOT with the essential packages, apt and PACKAGES. Its apt reads ARCHIVE."""
    need_root()
    print(f"Making a root of Debian {archive.release} in {root}", file=sys.stderr)
    sources = archive.sources()
    if any(" https:" in line for line in sources):
        packages = [*packages, "ca-certificates"]
    settings = subprocess.run(["apt-config", "dump"], check=True, capture_output=True,
                              text=True).stdout
    # In a mount namespace, so that an interrupted run leaves nothing mounted.
    if subprocess.run([
        "unshare", "--mount", "mmdebstrap", "--quiet", "--mode=root", "--variant=apt",
        f"--include={','.join(packages)}", "--dpkgopt=force-unsafe-io",
        *(f"--aptopt={line}" for line in NETWORK_SETTINGS.findall(settings)),
        archive.release, str(root), *sources,
    ], stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        sys.exit(f"mmdebstrap could not make a root of {archive.release}. Check the network and "
                 "the free space, and try again.")
    (root / "etc/hosts").write_text("127.0.0.1 localhost\n::1 localhost\n")
    if LOCAL_AUTHORITIES.is_dir():
        shutil.copytree(LOCAL_AUTHORITIES, root / LOCAL_AUTHORITIES.relative_to("/"),
                        dirs_exist_ok=True)


def inside(root: Path, argv: Sequence[str], network: bool = True) -> list[str]:
    """The command that runs ARGV in ROOT. Whatever it starts there ends when it does."""
    need_root()
    environment = [f"{name}={value}" for name, value in os.environ.items()
                   if name == "TERM" or NETWORK_VARIABLES.fullmatch(name)]
    return ["setpriv", "--pdeathsig", "KILL",
            "unshare", "--mount", "--uts", "--ipc", "--pid", "--kill-child",
            *([] if network else ["--net"]), str(ENTER), str(root),
            "env", "-i", "HOME=/root", "LANG=C.UTF-8",
            "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
            *environment, *argv]


def remove(root: Path) -> None:
    subprocess.run(["rm", "-rf", "--one-file-system", root], check=True)
