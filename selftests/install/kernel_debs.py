# SPDX-License-Identifier: GPL-2.0
"""Kernel packages made from the real ones in a root, under another release and with a fault.

The headers and the maintainer scripts are Debian's own. The image is empty, as none is booted.
"""

import re
import shutil
from collections.abc import Callable
from pathlib import Path

from lib import run, tmpdir

Fault = Callable[[Path, Path], None]


def _edit(path: Path, pattern: str, replacement: str) -> None:
    text, count = re.subn(pattern, replacement, path.read_text(), flags=re.M)
    assert count, f"{path} has no {pattern}"
    path.write_text(text)


def none(headers: Path, common: Path) -> None:
    pass


def without_ipv6(headers: Path, common: Path) -> None:
    for name in ".config", "include/config/auto.conf", "include/generated/autoconf.h":
        _edit(headers / name, r"^(#define )?CONFIG_IPV6[= ].*\n", "")


def renamed_function(headers: Path, common: Path) -> None:
    # Other kernels share the common headers. The compiler looks in this folder before them.
    changed = headers / "arch/x86/include/generated/net/net_namespace.h"
    changed.parent.mkdir()
    shutil.copy(common / "include/net/net_namespace.h", changed)
    _edit(changed, r"\bregister_pernet_subsys\b", "register_pernet_subsystem")


def _pack(tree: Path, stage: Path, kind: str, real: str, release: str, version: int) -> str:
    name = f"linux-{kind}-{release}"
    (stage / "DEBIAN").mkdir()
    (stage / "DEBIAN/control").write_text(
        f"Package: {name}\nVersion: {version}\nArchitecture: amd64\n"
        "Maintainer: Nobody <nobody@example.org>\nDescription: a kernel for a test\n")
    for script in "preinst", "postinst", "prerm", "postrm":
        for source in tree.glob(f"var/lib/dpkg/info/linux-{kind}-{real}.{script}"):
            (stage / "DEBIAN" / script).write_text(source.read_text().replace(real, release))
            (stage / "DEBIAN" / script).chmod(0o755)
    assert (stage / "DEBIAN/postinst").exists()
    run(["dpkg-deb", "-Znone", "--build", stage, tree / f"mnt/{name}_{version}.deb"])
    return f"/mnt/{name}_{version}.deb"


def image(tree: Path, real: str, release: str) -> str:
    """Make linux-image-RELEASE from that of REAL; return the paths within TREE for apt."""
    stage = tmpdir()
    modules = f"usr/lib/modules/{release}"
    (stage / modules / "kernel").mkdir(parents=True)
    (stage / "boot").mkdir()
    for name in f"boot/vmlinuz-{release}", f"{modules}/modules.order", f"{modules}/modules.builtin":
        (stage / name).touch()
    debs = [_pack(tree, stage, "image", real, release, 1)]
    # From Linux 7 on, depmod is run by a package of its own.
    if (tree / f"var/lib/dpkg/info/linux-modules-{real}.list").exists():
        debs.append(_pack(tree, tmpdir(), "modules", real, release, 1))
    return " ".join(debs)


def headers(tree: Path, real: str, release: str, fault: Fault, version: int = 1) -> str:
    """Make linux-headers-RELEASE from that of REAL, and return its path within TREE."""
    stage, place = tmpdir(), f"usr/src/linux-headers-{release}"
    shutil.copytree(tree / f"usr/src/linux-headers-{real}", stage / place, symlinks=True)
    for name in "Makefile", ".kernelvariables", "include/generated/utsrelease.h":
        path = stage / place / name
        path.write_text(path.read_text().replace(real, release))
    fault(stage / place, next(tree.glob("usr/src/linux-headers-*-common")))
    (stage / f"usr/lib/modules/{release}").mkdir(parents=True)
    (stage / f"usr/lib/modules/{release}/build").symlink_to(f"/{place}")
    return _pack(tree, stage, "headers", real, release, version)
