# SPDX-License-Identifier: GPL-2.0
"""Clean Debian systems with DKMS, a kernel and its headers, kept in the cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from lib import cache, defer, run, tmpdir
from vm import debian
from vm.archive import DEBIAN_12, DEBIAN_13, Archive

HERE = Path(__file__).parent
ARCHIVES = {"12": Archive(DEBIAN_12), "13": Archive(DEBIAN_13, backports=True)}
APT = "apt-get -qq -y --no-install-recommends -o Dpkg::Use-Pty=0"
TIMEOUT = 3600

# The cloud kernel boots from NVMe without an initramfs, and has few modules for depmod to read.
KERNEL = ("linux-image-cloud-amd64", "linux-headers-cloud-amd64")
# What XDP takes on Debian 12, and ethtool for the peer of a veth link.
XDP_KERNEL = ("linux-image-6.12-cloud-amd64", "linux-headers-6.12-cloud-amd64", "ethtool")
# With OpenSSL at hand, DKMS signs what it builds.
INSTALLED = ("dkms", "initramfs-tools", "iproute2", "openssl", "systemd-sysv", "udev")
# Not installed in the guest, so that our packages have to ask for them.
OFFERED = ("libevent-core-2.1-7", "libevent-extra-2.1-7", "libevent-openssl-2.1-7", "libjson-c5",
           "libmnl0", "libnl-3-200", "libnl-route-3-200", "libwslay1", "libxdp1", "libcurl4",
           "procps", "ca-certificates", "prometheus")


def sh(tree: Path, script: str, status: int = 0, network: bool = False) -> str:
    """Run a script in TREE, at native speed, up to its first error; return all its output."""
    command = ["env", "DEBIAN_FRONTEND=noninteractive", "INITRD=No", "sh", "-ec", script]
    return run(debian.inside(tree, command, network), status=status, stderr=subprocess.STDOUT,
               timeout=TIMEOUT).stdout.rstrip("\n")


def copy(tree: Path) -> Path:
    """A copy of TREE, which lasts as long as the case or fixture that asks for it."""
    # /tmp may be too small, or forbid running programs.
    scratch = cache.ROOT / f"scratch-{tmpdir().name}"
    defer(debian.remove, scratch)
    run(["cp", "-a", "--reflink=auto", tree, scratch], timeout=TIMEOUT)
    return scratch


def offer(debs: list[Path], folder: Path) -> None:
    """Make FOLDER a source for apt, with these packages and the libraries that ours need."""
    folder.mkdir(exist_ok=True)
    for deb in [*guest().glob("pool/*.deb"), *debs]:
        shutil.copy(deb, folder)
    (folder / "Packages").write_text(run(["dpkg-scanpackages", "."], cwd=folder).stdout)


def make_disk(tree: Path, disk: Path) -> None:
    run(["/sbin/mke2fs", "-q", "-t", "ext4", "-d", tree, disk, "2G"], timeout=TIMEOUT)


def system(release: str, kernel: tuple[str, ...] = KERNEL) -> Path:
    """The root directory of a Debian 12, or of a Debian 13 with the kernel from backports."""
    archive = ARCHIVES[release]

    def fill(dest: Path) -> None:
        debian.bootstrap(archive, dest / "tree", INSTALLED)
        suite = f"-t {archive.release}-backports" if archive.backports else ""
        sh(dest / "tree", f"{APT} update; {APT} {suite} install {' '.join(kernel)}\n"
           "apt-get clean; find /var/lib/apt/lists -type f ! -name lock -delete\n"
           "echo 'deb [trusted=yes] file:/mnt ./' >/etc/apt/sources.list", network=True)

    recipe = repr((archive.version(kernel[0]), archive.version("dkms"), kernel, INSTALLED))
    return cache.entry(f"debian-{release}-{cache.digest(recipe.encode())}", fill) / "tree"


def bootable(kernel: tuple[str, ...] = KERNEL) -> Path:
    """A copy of the Debian 12 system that takes commands from the host once it has booted."""
    tree = copy(system("12", kernel))
    (tree / "etc/hostname").write_text("router\n")
    (tree / "etc/hosts").write_text("127.0.0.1 localhost router\n")
    (tree / "etc/resolv.conf").write_text("")
    # An empty one means "first boot", with its questions.
    (tree / "etc/machine-id").write_text(os.urandom(16).hex() + "\n")
    shutil.copy(HERE / "agent", tree / "usr/local/sbin")
    shutil.copy(HERE / "agent.service", tree / "etc/systemd/system")
    # Timers would change files behind the test's back.
    sh(tree, "systemctl enable agent.service\n"
       "cd /lib/systemd/system; systemctl mask getty.target *.timer")
    return tree


def guest() -> Path:
    """A directory with vmlinuz, disk, and in pool/ the packages that are only on offer."""
    def fill(dest: Path) -> None:
        print(f"Making the guest's disk in {dest}", file=sys.stderr)
        ARCHIVES["12"].download(OFFERED, dest / "pool")
        tree = bootable()
        shutil.copy(next(tree.glob("boot/vmlinuz-*")), dest / "vmlinuz")
        make_disk(tree, dest / "disk")

    recipe = repr((system("12").parent.name, OFFERED)).encode()
    agent = b"".join(path.read_bytes() for path in sorted(HERE.glob("agent*")))
    return cache.entry(f"debian-guest-{cache.digest(recipe + agent)}", fill)
