# SPDX-License-Identifier: GPL-2.0
"""The processors that "make test-cross" emulates, under Debian's names for them."""

from dataclasses import dataclass

from vm import kernels
from vm.archive import DEBIAN_12, Archive

BOOTED_SERIES = "6.1"


@dataclass(frozen=True)
class Architecture:
    name: str
    triplet: str
    # Debian 12's kernel flavour, for each series that it has.
    flavours: dict[str, str]
    qemu: str
    qemu_package: str
    machine: tuple[str, ...]
    console: str
    # How QEMU attaches virtio devices, and the modules that the guest needs to find them.
    bus: str
    bus_modules: tuple[str, ...]

    def kernel(self, series: str = BOOTED_SERIES) -> kernels.Kernel:
        archive = Archive(DEBIAN_12, self.name)
        return kernels.unpack(series, kernels.Series(archive, self.flavours[series]))


ARCHITECTURES = {architecture.name: architecture for architecture in (
    # 64 bits, little-endian, and char is unsigned.
    Architecture(
        "arm64", "aarch64-linux-gnu", {"6.1": "arm64", "6.12": "6.12-arm64"},
        qemu="qemu-system-aarch64", qemu_package="qemu-system-arm",
        machine=("-machine", "virt", "-cpu", "cortex-a53"), console="ttyAMA0",
        bus="device", bus_modules=("virtio_mmio",)),
    # 32 bits, and some instructions trap on an unaligned address.
    Architecture(
        "armhf", "arm-linux-gnueabihf", {"6.1": "armmp"},
        qemu="qemu-system-arm", qemu_package="qemu-system-arm",
        machine=("-machine", "virt,highmem=off", "-cpu", "cortex-a15"), console="ttyAMA0",
        bus="device", bus_modules=("virtio_mmio",)),
    # 64 bits, big-endian.
    Architecture(
        "s390x", "s390x-linux-gnu", {"6.1": "s390x"},
        qemu="qemu-system-s390x", qemu_package="qemu-system-s390x",
        machine=("-machine", "s390-ccw-virtio"), console="ttysclp0",
        bus="ccw", bus_modules=()),
)}
