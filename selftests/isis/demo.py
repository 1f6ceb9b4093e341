# SPDX-License-Identifier: GPL-2.0
"""CLNP in an IS-IS network: routes and host names from FRR

    core-a ---- transit ---- core-b
    area 49.0001             area 49.0002

The namespaces are isis-core-a, isis-transit and isis-core-b.
"""

from clnp.bed import connect
from isis.node import POINT_TO_POINT, Node
from lib.tour import main, say, show


def setup() -> Node:
    first, transit, last = nodes = [
        Node(f"isis-{name}", name, f"49.000{area}.0000.0000.000{number}.00")
        for number, (name, area) in enumerate((("core-a", 1), ("transit", 1), ("core-b", 2)), 1)]
    for link, number, ends in ("e0", 0, (first, transit)), ("e1", 1, (transit, last)):
        connect(ends[0].ns, link, ends[1].ns, link)
        for place, node in enumerate(ends, 1):
            node.ns.ip(f"address add 10.0.{number}.{place}/24 dev {link}")
    for node, links in (first, ["e0"]), (transit, ["e0", "e1"]), (last, ["e1"]):
        node.start_zebra(dict.fromkeys(links, POINT_TO_POINT))
    for node in nodes:
        node.start()
    first.await_reply("core-b")
    return first


def story(router: Node) -> None:
    say("""Each router runs FRR's isisd and xecho-isis, which gives the kernel a route to every
        router and area. The policy has no route.""")
    show(router.ns, "xechoctl clnp show")
    say("ping8473 knows the routers by their IS-IS host names, and by their system IDs.")
    show(router.ns, "ping8473 -W 30 -c 2 -i 0.2 core-b")
    show(router.ns, "ping8473 -W 30 --trace -c 1 core-b")


main(__doc__, setup, story)
