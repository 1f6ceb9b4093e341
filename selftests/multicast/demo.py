# SPDX-License-Identifier: GPL-2.0
"""Multicast Ping: does multicast from that server reach this host?

    mc-server ------------ mc-router ------------ mc-host
    198.18.1.1             (smcroute)             198.18.2.2
    2001:db8:1::1                                 2001:db8:2::2

The router forwards the two SSM groups, and no others.
"""

from lib import Netns, tour
from multicast.routers import Router, connect, via


def setup() -> Netns:
    server, router, host = Netns("mc-server"), Router("mc-router"), Netns("mc-host")
    connect(server, "eth0", router, "west", 1)
    connect(router, "east", host, "eth0", 2)
    server.ip(via(1, 2))
    host.ip(via(2, 1))
    router.start(["from west source 198.18.1.1 group 232.43.211.234 to east",
                  "from west source 2001:db8:1::1 group ff3e::4321:1234 to east"])
    server.daemon("mpingd --v1", ready="ready")
    return host


def story(host: Netns) -> None:
    tour.say("mpingd runs with no configuration. Ask what it offers.")
    tour.show(host, "mping -W 30 --info 198.18.1.1")
    tour.say("Each request gets two replies, one by unicast and one by multicast.")
    tour.show(host, "mping -c 2 -W 30 2001:db8:1::1")
    tour.say("The router does not forward the any-source group, so only unicast comes back.")
    tour.show(host, "mping -c 1 -W 5 --asm 198.18.1.1", status=3)
    tour.say("The server sends to no group but its own.")
    tour.show(host, "mping -W 30 198.18.1.1 239.9.0.0/16", status=4)
    tour.say("With --v1, it also serves Debian's ssmping.")
    tour.show(host, "ssmping -c 2 198.18.1.1")


if __name__ == "__main__":
    tour.main(__doc__, setup, story)
