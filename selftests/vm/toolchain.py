# SPDX-License-Identifier: GPL-2.0
"""The compiler and C library of a newer Debian, which that release's kernel headers need.

They are unpacked into the cache. mk/kernel-make lays them over /usr for the length of a build.
"""

from pathlib import Path

from lib import cache
from vm.archive import Archive

# In a kernel's header directory, the link that leads mk/kernel-make to the toolchain.
LINK = "xecho-toolchain"


def fetch(archive: Archive, packages: list[str]) -> Path:
    """PACKAGES, with the assembler and linker that go with them and all that they depend on."""
    wanted = sorted({"binutils", *packages})
    key = cache.digest(repr([(name, archive.version(name)) for name in wanted]).encode())
    return cache.entry(f"toolchain-{archive.release}-{key}",
                       lambda dest: archive.unpack(wanted, dest, alone=False))
