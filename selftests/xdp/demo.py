# SPDX-License-Identifier: GPL-2.0
"""XDP: the same answers, from the driver

    poller                      edge
    eth0 192.0.2.1 ------------ eth0 192.0.2.2
                                eth1 198.51.100.1
"""

from lib import Netns, modprobe, run, veth
from lib.tour import main, say, show
from xdp import programs


def setup() -> tuple[Netns, Netns] | None:
    if run("modinfo xecho_xdp", None).returncode:
        return None
    programs.load_module()
    modprobe("dummy")
    poller, edge = Netns("poller"), Netns("edge")
    veth(poller, "eth0", edge, "eth0", "192.0.2.1/24", "192.0.2.2/24")
    programs.prepare_peer(poller, "eth0")
    edge.ip("link add eth1 up type dummy\naddress add 198.51.100.1/24 dev eth1")
    edge.run("xechoctl apply -", input="probe on\nallow name from 192.0.2.0/24\n")
    return poller, edge


def story(namespaces: tuple[Netns, Netns] | None) -> None:
    if not namespaces:
        say("This kernel's headers cannot build xecho_xdp. To see this part: make demo K=6.12")
        return
    poller, edge = namespaces
    say("The stack answers until XDP is attached to the link.")
    show(poller, "eping -c1 -W30 192.0.2.2 eth1")
    show(edge, "xechoctl xdp attach eth0")
    say("Now the driver does, by the same policy, which still refuses a query by index.")
    show(poller, "eping -c2 -W30 192.0.2.2 eth1")
    show(poller, "eping -c1 192.0.2.2 index 1", 1)
    say("The counters tell the two paths apart.")
    show(edge, "xechoctl stats")
    show(edge, "xechoctl xdp detach eth0")


main(__doc__, setup, story)
