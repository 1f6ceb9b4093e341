# SPDX-License-Identifier: GPL-2.0
"""A guest's first file system: busybox, our init, and the modules that reach the host's root."""

import shutil
import subprocess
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


def _boot_modules(kernel: Kernel) -> list[str]:
    plan = subprocess.run(["/sbin/modprobe", "-C", "/dev/null", "-d", kernel.root,
                           "-S", kernel.release, "--show-depends", "-a", *BOOT_MODULES],
                          check=True, capture_output=True, text=True).stdout
    return list(dict.fromkeys(line.removeprefix("insmod ").strip() for line in plan.splitlines()
                              if line.startswith("insmod ")))


def build(kernel: Kernel) -> Path:
    def fill(dest: Path) -> None:
        tree = dest / "tree"
        (tree / "modules").mkdir(parents=True)
        shutil.copy(_busybox(), tree)
        shutil.copy(INIT, tree)
        for order, module in enumerate(_boot_modules(kernel)):
            shutil.copy(module, tree / f"modules/{order:02}.ko")
        names = "".join(f"{path.relative_to(tree)}\n" for path in sorted(tree.rglob("*")))
        with open(dest / "initramfs", "wb") as archive:
            subprocess.run([tree / "busybox", "cpio", "-o", "-H", "newc"], cwd=tree, check=True,
                           input=names.encode(), stdout=archive, stderr=subprocess.DEVNULL)
        shutil.rmtree(tree)

    key = cache.digest(INIT.read_bytes() + repr((kernel.root, BOOT_MODULES)).encode())
    return cache.entry(f"initramfs-{key}", fill) / "initramfs"
