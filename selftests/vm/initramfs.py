# SPDX-License-Identifier: GPL-2.0
"""A guest's first file system: busybox, our init, and the modules that reach the host's root."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from lib import cache
from vm.archive import DEBIAN_12, Archive
from vm.kernels import Kernel

INIT = Path(__file__).with_name("init")
BOOT_MODULES = ("virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay")


def _busybox() -> Path:
    # Installing it would replace a host's busybox and rebuild the initramfs in its /boot.
    root = cache.entry("busybox", lambda dest: Archive(DEBIAN_12).unpack(["busybox-static"], dest))
    return next(root.glob("**/bin/busybox"))


def add_modules(kernel: Kernel, names: Sequence[str], tree: Path) -> None:
    """Copy these modules and those that they need to TREE/modules, named in loading order."""
    plan = subprocess.run(["/sbin/modprobe", "-C", "/dev/null", "-d", kernel.root,
                           "-S", kernel.release, "--show-depends", "-a", *names],
                          check=True, capture_output=True, text=True).stdout
    modules = dict.fromkeys(line.removeprefix("insmod ").strip() for line in plan.splitlines()
                            if line.startswith("insmod "))
    (tree / "modules").mkdir()
    for order, module in enumerate(modules):
        shutil.copy(module, tree / f"modules/{order:02}.ko")


def pack(tree: Path, dest: Path) -> None:
    names = "".join(f"{path.relative_to(tree)}\n" for path in sorted(tree.rglob("*")))
    with open(dest, "wb") as archive:
        subprocess.run([_busybox(), "cpio", "-o", "-H", "newc"], cwd=tree, check=True,
                       input=names.encode(), stdout=archive, stderr=subprocess.DEVNULL)


def build(kernel: Kernel) -> Path:
    def fill(dest: Path) -> None:
        tree = dest / "tree"
        tree.mkdir()
        shutil.copy(_busybox(), tree)
        shutil.copy(INIT, tree)
        add_modules(kernel, BOOT_MODULES, tree)
        pack(tree, dest / "initramfs")
        shutil.rmtree(tree)

    key = cache.digest(INIT.read_bytes() + repr((kernel.root, BOOT_MODULES)).encode())
    return cache.entry(f"initramfs-{key}", fill) / "initramfs"
