# SPDX-License-Identifier: GPL-2.0
"""Print where Debian's arm64 kernel headers are, for the series that the argument names."""

import sys

from vm import kernels
from vm.archive import DEBIAN_12, Archive

FLAVOURS = {"6.1": "arm64", "6.12": "6.12-arm64"}

if __name__ == "__main__":
    name = sys.argv[1]
    if name not in FLAVOURS:
        sys.exit(f"no arm64 headers for '{name}': choose from {', '.join(FLAVOURS)}")
    print(kernels.unpack(name, kernels.Series(Archive(DEBIAN_12, "arm64"), FLAVOURS[name])).headers)
