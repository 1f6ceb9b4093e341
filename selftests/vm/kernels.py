# SPDX-License-Identifier: GPL-2.0
"""The kernels that guests boot. As a program: print the named kernel's header directory."""

import functools
import lzma
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from lib import cache
from vm import sanitizer, toolchain
from vm.archive import DEBIAN_12, DEBIAN_13, Archive


@dataclass(frozen=True)
class Series:
    """Where a kernel comes from. Its metapackages lead to the newest build."""

    archive: Archive
    flavour: str

    @property
    def release(self) -> str:
        image = self.archive.dependency(f"linux-image-{self.flavour}", r"linux-image-\d.*")
        return image.removeprefix("linux-image-")

    @property
    def version(self) -> str:
        return self.archive.version(f"linux-image-{self.flavour}").replace("~", "-")


NEWEST = "newest"
SERIES = {
    "6.1": Series(Archive(DEBIAN_12), "amd64"),
    "6.12": Series(Archive(DEBIAN_12), "6.12-amd64"),
    NEWEST: Series(Archive(DEBIAN_13, backports=True), "amd64"),
}
DEFAULT = "6.12"
DEBUG = "debug"
# Raise this when a kernel is unpacked differently, so that older copies in the cache are not used.
LAYOUT = 2

# A guest has little hardware to drive, and depmod runs whenever our modules change.
KEPT_MODULES = (
    "arch/**/*", "crypto/**/*", "lib/**/*", "net/**/*", "drivers/net/*", "drivers/virtio/*",
    "drivers/char/virtio*", "drivers/block/loop*", "drivers/block/virtio*",
    "drivers/net/ethernet/intel/e1000/*",
    *(f"drivers/net/{name}/*" for name in ("bonding", "ipvlan", "team", "vxlan", "wireguard")),
    *(f"fs/{name}/*" for name in ("9p", "fscache", "netfs", "overlayfs")),
)


@dataclass(frozen=True)
class Kernel:
    name: str
    root: Path

    @property
    def image(self) -> Path:
        return self.root / "vmlinuz"

    @property
    def headers(self) -> Path:
        return (self.root / "headers").resolve()

    @property
    def modules(self) -> Path:
        return next(self.root.glob("lib/modules/*"))

    @property
    def release(self) -> str:
        return self.modules.name


def _keep_modules(source: Path, dest: Path) -> None:
    dest.mkdir(parents=True, exist_ok=True)
    for path in source.glob("modules.*"):
        shutil.copy(path, dest)
    for pattern in KEPT_MODULES:
        for path in source.glob(f"kernel/{pattern}.ko*"):
            data = path.read_bytes()
            copy = dest / str(path.relative_to(source)).removesuffix(".xz")
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(lzma.decompress(data) if path.suffix == ".xz" else data)


def _unpack_headers(series: Series, dest: Path) -> None:
    archive, package = series.archive, f"linux-headers-{series.release}"
    archive.unpack([package, *archive.dependencies(package, r"linux-(headers|base)-\d.*")], dest)
    # Kbuild's own programs run on this machine, whatever the kernel runs on.
    native = Archive(archive.release, backports=archive.backports)
    kbuild = archive.dependency(package, "linux-kbuild-.*")
    native.unpack([kbuild], dest)

    headers = dest / "usr/src" / package
    makefile = headers / "Makefile"
    makefile.write_text(makefile.read_text().replace("/usr/src/", f"{dest}/usr/src/"))
    (dest / "headers").symlink_to(headers)
    if archive.release != DEBIAN_12:
        compiler = archive.dependency(package, r"gcc-\d+.*").removesuffix("-for-host")
        helpers = native.dependencies(kbuild, "(lib|zlib|pahole).*")
        (headers / toolchain.LINK).symlink_to(toolchain.fetch(native, [compiler, *helpers]))


def _unpack_image(series: Series, dest: Path) -> None:
    release, scratch = series.release, dest / "image"
    package = f"linux-image-{release}"
    scratch.mkdir()
    # From Linux 7 on, the image package is empty and depends on these.
    parts = series.archive.dependencies(package, r"linux-(base|binary|modules)-\d.*")
    series.archive.unpack([package, *parts], scratch)
    modules = next(scratch.glob(f"**/lib/modules/{release}"))
    image = next(path for path in (scratch / f"boot/vmlinuz-{release}", modules / "vmlinuz")
                 if path.exists())
    shutil.copy(image, dest / "vmlinuz")
    _keep_modules(modules, dest / "lib/modules" / release)
    shutil.rmtree(scratch)
    subprocess.run(["/sbin/depmod", "-b", dest, release], check=True)


def unpack(name: str, series: Series) -> Kernel:
    def fill(dest: Path) -> None:
        _unpack_headers(series, dest)
        _unpack_image(series, dest)

    key = cache.digest(repr((series, KEPT_MODULES, LAYOUT)).encode())
    return Kernel(name, cache.entry(f"kernel-{series.version}-{key}", fill))


@functools.cache
def fetch(name: str) -> Kernel:
    if name == DEBUG:
        return Kernel(name, sanitizer.fetch())
    if name not in SERIES:
        sys.exit(f"no kernel '{name}': choose from {', '.join([*SERIES, DEBUG])}")
    return unpack(name, SERIES[name])


if __name__ == "__main__":
    print(fetch(sys.argv[1]).headers)
