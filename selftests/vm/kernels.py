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
from vm import debian, sanitizer

# Debian's metapackages, which lead to the newest build of each series.
SERIES = {"6.1": "linux-{}-amd64", "6.12": "linux-{}-6.12-amd64"}
DEBUG = "debug"

# A guest has no hardware to drive, and depmod runs whenever our modules change.
KEPT_MODULES = (
    "arch/**/*", "crypto/**/*", "lib/**/*", "net/**/*", "drivers/net/*", "drivers/virtio/*",
    "drivers/char/virtio*", "drivers/block/loop*", "drivers/block/virtio*",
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


def _unpack(series: str, dest: Path) -> None:
    image = debian.dependency(SERIES[series].format("image"), "linux-image-.*")
    release = image.removeprefix("linux-image-")
    headers = f"linux-headers-{release}"
    debian.unpack([headers, debian.dependency(headers, "linux-headers-.*-common"),
                   debian.dependency(headers, "linux-kbuild-.*")], dest)
    makefile = dest / "usr/src" / headers / "Makefile"
    makefile.write_text(makefile.read_text().replace("/usr/src/", f"{dest}/usr/src/"))
    (dest / "headers").symlink_to(makefile.parent)
    # With this file, linking a module would need pahole.
    (makefile.parent / "vmlinux").unlink(missing_ok=True)

    scratch = dest / "image"
    scratch.mkdir()
    debian.unpack([image], scratch)
    (scratch / f"boot/vmlinuz-{release}").rename(dest / "vmlinuz")
    _keep_modules(next(scratch.glob(f"**/lib/modules/{release}")), dest / "lib/modules" / release)
    shutil.rmtree(scratch)
    subprocess.run(["/sbin/depmod", "-b", dest, release], check=True)


@functools.cache
def fetch(name: str) -> Kernel:
    if name == DEBUG:
        return Kernel(name, sanitizer.fetch())
    if name not in SERIES:
        sys.exit(f"no kernel '{name}': choose from {', '.join([*SERIES, DEBUG])}")
    version = debian.version(SERIES[name].format("image")).replace("~", "-")
    key = cache.digest(repr(KEPT_MODULES).encode())
    return Kernel(name, cache.entry(f"kernel-{version}-{key}", functools.partial(_unpack, name)))


if __name__ == "__main__":
    print(fetch(sys.argv[1]).headers)
