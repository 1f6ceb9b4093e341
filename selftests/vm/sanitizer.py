# SPDX-License-Identifier: GPL-2.0
"""Build the sanitizer kernel from Debian's source and debug.config."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from lib import cache
from vm.archive import DEBIAN_12, Archive

ARCHIVE = Archive(DEBIAN_12)
SOURCE = "linux-source-6.12"


def settings() -> list[str]:
    lines = Path(__file__).with_name("debug.config").read_text().splitlines()
    words = [word for line in lines for word in line.partition("#")[0].split()]
    return sorted(f"CONFIG_{word}" + ("" if "=" in word else "=y") for word in words)


def _unpack_source(dest: Path) -> None:
    ARCHIVE.unpack([SOURCE], dest)
    subprocess.run(["tar", "-xf", dest / f"usr/src/{SOURCE}.tar.xz", "-C", dest], check=True)
    shutil.rmtree(dest / "usr")


def _make(tree: Path, *args: str) -> None:
    jobs = os.environ.get("XECHO_KERNEL_JOBS") or os.cpu_count()
    subprocess.run(["make", "-s", f"-j{jobs}", *args], cwd=tree, check=True, stdout=sys.stderr,
                   env={"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"})


def _configure(tree: Path) -> None:
    (tree / "wanted.config").write_text("\n".join(settings()) + "\n")
    _make(tree, "KCONFIG_ALLCONFIG=wanted.config", "allnoconfig")
    lost = set(settings()) - set((tree / ".config").read_text().splitlines())
    if lost:
        sys.exit(f"debug.config: these settings did not take: {' '.join(sorted(lost))}")


def _fill(dest: Path) -> None:
    # The tree outlives this build, so that an interrupted one resumes and a new
    # setting rebuilds only what it touches.
    name = f"source-{ARCHIVE.version(SOURCE)}".replace("~", "-")
    tree = cache.entry(name, _unpack_source) / SOURCE
    with cache.locked(name):
        print(f"Building the sanitizer kernel in {tree}; this takes a while, once",
              file=sys.stderr)
        _configure(tree)
        _make(tree, "bzImage", "modules")
        _make(tree, f"INSTALL_MOD_PATH={dest}", "INSTALL_MOD_STRIP=1", "modules_install")
        _make(tree, "run-command",
              f"KBUILD_RUN_COMMAND=scripts/package/install-extmod-build {dest}/headers")
        # xecho_xdp's type information builds on the kernel's, which these sections hold.
        subprocess.run(["objcopy", "-j", ".BTF", "-j", ".BTF_ids", tree / "vmlinux",
                        dest / "headers/vmlinux"], check=True)
        shutil.copy(tree / "arch/x86/boot/bzImage", dest / "vmlinuz")
    for link in dest.glob("lib/modules/*/build"):
        link.unlink()


def fetch() -> Path:
    key = cache.digest(" ".join([ARCHIVE.version(SOURCE), *settings()]).encode())
    return cache.entry(f"kernel-debug-{key}", _fill)
