# SPDX-License-Identifier: GPL-2.0
"""A guest's network cards. They are cabled to each other in pairs, and to nothing else.

A card is not a link until a test loads its driver.
"""

import socket

# By the model of a cable's second card, the MAC addresses of both. The first is a virtio-net.
CABLES = {
    "virtio-net-pci": ("52:54:00:00:01:01", "52:54:00:00:01:02"),
    "e1000": ("52:54:00:00:02:01", "52:54:00:00:02:02"),
}


def plug() -> tuple[list[str], list[socket.socket]]:
    """QEMU's options, and the sockets that it must inherit."""
    options: list[str] = []
    ends: list[socket.socket] = []
    for second, macs in CABLES.items():
        for model, mac, end in zip(("virtio-net-pci", second), macs, socket.socketpair()):
            name = f"card{len(ends)}"
            options += ["-netdev", f"socket,id={name},fd={end.fileno()}",
                        "-device", f"{model},netdev={name},mac={mac},romfile="]
            ends.append(end)
    return options, ends
