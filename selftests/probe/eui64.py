# SPDX-License-Identifier: GPL-2.0
"""Queries by a 64-bit MAC address, which a simulated IEEE 802.15.4 radio has."""

from pathlib import Path

from lib import case, defer, eq, main, modprobe, run
from probe.lab import lab_with
from probe.packets import NO_INTERFACE, OK, by_afi, mac


@case
def by_either_family_number():
    lab = lab_with()
    modprobe("fakelb")
    defer(run, "rmmod fakelb")
    radio = min(Path("/sys/devices/platform/ieee802154fakelb/ieee802154").iterdir())
    link, = (radio / "net").iterdir()
    address = mac((link / "address").read_text())
    eq(len(address), 8)
    run(["iwpan", "phy", radio.name, "set", "netns", "name", lab.router])
    for version in 4, 6:
        for afi in 6, 16390:
            eq(lab.ask(version, by_afi(afi, address)), (OK, 0))
        eq(lab.ask(version, by_afi(16389, address[:6])), (NO_INTERFACE, 0))


main()
