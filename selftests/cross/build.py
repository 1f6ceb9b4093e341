# SPDX-License-Identifier: GPL-2.0
"""Build for another processor. As a program: build the modules for an architecture and series."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cross.architectures import ARCHITECTURES, Architecture
from lib import ROOT, cache, unpacked
from runner.make import OUT
from vm import initramfs
from vm.archive import PACKAGES, Archive
from vm.kernels import Kernel

TOOLS = ("xechoctl", "eping", "ping8473")
# What the tools are built against, and the other programs of the guest.
SYSROOT_PACKAGES = ["libc6-dev", "libevent-dev", "libjson-c-dev", "libmnl-dev", "libnl-route-3-dev",
                    "busybox-static", "iproute2"]
STOCK_MODULES = ("virtio_console", "virtio_net", "dummy")
OUR_MODULES = ("kmod/*/*.ko", "selftests/*/kmod/xecho*.ko")


def _step(*command: object) -> None:
    """Open files stay open, since they are how a make below us shares the jobs of "make -j"."""
    if subprocess.run(list(map(str, command)), cwd=ROOT, stdout=sys.stderr,
                      close_fds=False).returncode:
        sys.exit("the build failed")


def _output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE,
                          text=True).stdout


def modules(arch: Architecture, kernel: Kernel, *settings: str) -> Path:
    """Return the tree that they are in. Debian 12's headers ask for GCC 12 by name."""
    _step(PACKAGES, f"gcc-12-{arch.triplet}")
    _step("mk/kbuild", kernel.headers, OUT / "kmod", "-s", f"CROSS_COMPILE={arch.triplet}-",
          "KCFLAGS=-Werror", *settings)
    return OUT / "kmod" / kernel.release


def _sysroot(arch: Architecture) -> Path:
    """The libraries are of this machine's release, because they have to match its compiler.

    Debian 13's compilers for armhf have a 64-bit time_t, for example, and Debian 12's do not.
    """
    archive = Archive(unpacked.RELEASE, arch.name)

    def fill(dest: Path) -> None:
        archive.unpack(SYSROOT_PACKAGES, dest, alone=False)
        # An absolute link would lead to this machine's own files.
        for link in list(dest.rglob("*")):
            if link.is_symlink() and (target := link.readlink()).is_absolute():
                link.unlink()
                link.symlink_to(dest / target.relative_to("/"))
        # From Debian 13 on, packages take these links for granted.
        for folder in "bin", "lib":
            if not (dest / folder).exists():
                (dest / folder).symlink_to(f"usr/{folder}")

    key = cache.digest(repr([(name, archive.version(name)) for name in SYSROOT_PACKAGES]).encode())
    return cache.entry(f"sysroot-{archive.release}-{arch.name}-{key}", fill)


def _tools(arch: Architecture, sysroot: Path) -> list[Path]:
    _step(PACKAGES, f"gcc-{arch.triplet}")
    out = OUT / "cross" / sysroot.name
    tools = [out / "bin" / name for name in TOOLS]
    _step("make", "-s", f"O={out}", f"CC={arch.triplet}-gcc --sysroot={sysroot}",
          f"AR={arch.triplet}-ar", "WERROR=1", *tools)
    return tools


def _add_libraries(arch: Architecture, sysroot: Path, binary: Path, dest: Path) -> None:
    """Copy the shared libraries that BINARY needs, directly or not. The loader is one of them."""
    section = _output(f"{arch.triplet}-readelf", "--dynamic", binary)
    for name in re.findall(r"\(NEEDED\).*\[(.*)\]", section):
        if not (dest / name).exists():
            shutil.copy(next(sysroot.glob(f"**/lib/{arch.triplet}/{name}")), dest)
            _add_libraries(arch, sysroot, dest / name, dest)


def _stock_dependencies(ours: list[Path]) -> list[str]:
    names = re.findall(r"[\w-]+", _output("/sbin/modinfo", "--field", "depends", *ours))
    return sorted(set(names) - {module.stem for module in ours})


def guest_files(arch: Architecture) -> Path:
    """Build the modules and the tools, and return an initramfs that is the guest's whole system."""
    print(f"Building the modules and tools for {arch.name}", file=sys.stderr)
    kernel, sysroot = arch.kernel(), _sysroot(arch)
    built = modules(arch, kernel, "XECHO_TEST_MODULES=y")
    ours = [module for pattern in OUR_MODULES for module in built.glob(pattern)]
    programs = [*_tools(arch, sysroot), sysroot / "bin/ip"]
    archive = OUT / "cross" / f"initramfs-{arch.name}"
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch)
        for folder in "bin", "lib", "xecho":
            (tree / folder).mkdir()
        shutil.copy(Path(__file__).with_name("init"), tree)
        shutil.copy(ROOT / "selftests/install/agent", tree)
        shutil.copy(sysroot / "bin/busybox", tree)
        for program in programs:
            shutil.copy(program, tree / "bin")
            _add_libraries(arch, sysroot, program, tree / "lib")
        for module in ours:
            _step(f"{arch.triplet}-strip", "--strip-debug", "-o", tree / "xecho" / module.name,
                  module)
        initramfs.add_modules(
            kernel, [*arch.bus_modules, *STOCK_MODULES, *_stock_dependencies(ours)], tree)
        initramfs.pack(tree, archive)
    return archive


def main() -> None:
    arch, series = ARCHITECTURES[sys.argv[1]], sys.argv[2]
    if series not in arch.flavours:
        sys.exit(f"no {arch.name} headers for '{series}': choose from {', '.join(arch.flavours)}")
    print(f"The modules are in {modules(arch, arch.kernel(series))}/kmod")


if __name__ == "__main__":
    main()
