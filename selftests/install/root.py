# SPDX-License-Identifier: GPL-2.0
"""A clean Debian with systemd, DKMS and its kernel's headers, as a disk image in the cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from lib import cache
from vm.archive import DEBIAN_12, Archive

HERE = Path(__file__).parent
ARCHIVE = Archive(DEBIAN_12)

# The cloud kernel boots from NVMe without an initramfs, and has few modules for depmod to read.
KERNEL = "linux-image-cloud-amd64"
INSTALLED = ("apt", "systemd-sysv", "udev", "iproute2", "dkms", KERNEL,
             "linux-headers-cloud-amd64")
# Not installed, so that our packages have to ask for them.
OFFERED = ("libevent-core-2.1-7", "libevent-extra-2.1-7", "libevent-openssl-2.1-7", "libjson-c5",
           "libmnl0", "libwslay1", "procps", "ca-certificates")


def index(folder: Path) -> None:
    """Make a folder of packages a source for apt."""
    with open(folder / "Packages", "wb") as packages:
        subprocess.run(["dpkg-scanpackages", "."], cwd=folder, check=True, stdout=packages,
                       stderr=subprocess.DEVNULL)


def _bootstrap(pool: Path, tree: Path) -> None:
    subprocess.run([
        "mmdebstrap", "--quiet", "--variant=essential", f"--include={','.join(INSTALLED)}",
        "--hook-dir=/usr/share/mmdebstrap/hooks/merged-usr",
        "", tree, f"deb [trusted=yes] copy://{pool} ./",
    ], check=True, stdout=sys.stderr, env={**os.environ, "INITRD": "No"})
    (tree / "etc/apt/sources.list").write_text("deb [trusted=yes] file:/mnt ./\n")
    (tree / "etc/hostname").write_text("router\n")
    (tree / "etc/hosts").write_text("127.0.0.1 localhost router\n")
    (tree / "etc/resolv.conf").write_text("")
    # An empty one means "first boot", with its questions.
    (tree / "etc/machine-id").write_text(os.urandom(16).hex() + "\n")
    shutil.copy(HERE / "agent", tree / "usr/local/sbin")
    shutil.copy(HERE / "agent.service", tree / "etc/systemd/system")
    systemctl = ["chroot", str(tree), "systemctl", "--quiet"]
    subprocess.run([*systemctl, "enable", "agent.service"], check=True)
    # Timers would change files behind the test's back.
    timers = [path.name for path in tree.glob("lib/systemd/system/*.timer")]
    subprocess.run([*systemctl, "mask", "getty.target", *timers], check=True)


def _fill(dest: Path) -> None:
    if os.geteuid():
        sys.exit("Making the guest's Debian root needs root.")
    print(f"Making a Debian root in {dest}; this takes a while, once", file=sys.stderr)
    pool, tree = dest / "pool", dest / "tree"
    ARCHIVE.download(
        ["?essential", "usr-is-merged", "mawk", *INSTALLED, *OFFERED], pool)
    index(pool)
    _bootstrap(pool, tree)
    shutil.copy(next(tree.glob("boot/vmlinuz-*")), dest / "vmlinuz")
    subprocess.run(["/sbin/mke2fs", "-q", "-t", "ext4", "-d", tree, dest / "disk", "2G"],
                   check=True, stdout=sys.stderr)
    status = (tree / "var/lib/dpkg/status").read_text().splitlines()
    for deb in pool.glob("*.deb"):
        if f"Package: {deb.name.partition('_')[0]}" in status:
            deb.unlink()
    subprocess.run(["rm", "-rf", "--one-file-system", tree], check=True)


def fetch() -> Path:
    """A directory with vmlinuz, disk, and in pool/ the packages that are only on offer."""
    recipe = repr((ARCHIVE.version(KERNEL), INSTALLED, OFFERED)).encode()
    agent = b"".join(path.read_bytes() for path in sorted(HERE.glob("agent*")))
    return cache.entry(f"debian-root-{cache.digest(recipe + agent)}", _fill)
