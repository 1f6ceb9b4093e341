# SPDX-License-Identifier: GPL-2.0
"""CLNP: an OSI ping across two routers

    west ---- MTU 9000 ---- r1 ---- MTU 576 ---- r2 ---- MTU 1500 ---- east
    area 49.0001                                               area 49.0002

The namespaces are osi-west, osi-r1, osi-r2 and osi-east.
"""

from clnp.line import EAST, Line
from lib.tour import main, say, show


def story(line: Line) -> None:
    ping = f"ping8473 --hosts {line.hosts} -W 30"
    west = line.west.ns
    say("A router has a NET and a static route. It has learned its neighbors through ES-IS.")
    show(line.r1.ns, "xechoctl clnp show")
    say("A host needs only a NET. These are ERQs, like those of Cisco's ping clns.")
    show(west, f"ping8473 -W 30 -c 2 -i 0.2 {EAST}")
    say("""60,000 bytes are segmented, split again for the narrow link, and reassembled. The
        routers record themselves in both directions.""")
    show(west, f"{ping} -c 1 -s 60000 -R east")
    say("With segmentation forbidden, the router before the narrow link reports an error.")
    show(west, f"{ping} -c 1 -s 1000 --no-segmentation east", 4)
    say("A trace raises the lifetime until the destination answers.")
    show(west, f"{ping} --trace -c 1 east")


main(__doc__, lambda: Line("osi-").start(), story)
