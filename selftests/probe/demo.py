# SPDX-License-Identifier: GPL-2.0
"""PROBE: is that router's link up?

    host                        router
    eth0 192.0.2.1 ------------ eth0 192.0.2.2
                                eth1 no address ------- core
                                eth2 cable unplugged
                                cust0 a customer's link, in a domain of its own
"""

from lib import Netns, modprobe, veth
from lib.tour import main, say, show


def setup() -> tuple[Netns, Netns]:
    modprobe("xecho_icmp")
    host, router, core = Netns("host"), Netns("router"), Netns("core")
    router.sysctl("net.ipv4.ip_forward", 1)
    veth(host, "eth0", router, "eth0", "192.0.2.1/24 2001:db8::1/64",
         "192.0.2.2/24 2001:db8::2/64")
    veth(router, "eth1", core, "eth0")
    router.ip("link add eth2 up type veth peer name eth1 netns core\nlink add cust0 up type dummy")
    router.run("xechoctl apply -",
               input="probe on\nallow index,address,neighbor from 192.0.2.0/24\n")
    return host, router


def story(namespaces: tuple[Netns, Netns]) -> None:
    host, router = namespaces
    say("The router answers its own subnet, for every kind of query but names.")
    show(router, "xechoctl save")
    say("eth1 has no address that anyone could ping, yet its index finds it active.")
    show(host, f"eping -c2 -W30 192.0.2.2 index {router.ifindex('eth1')}")
    say("A query by name is refused, in silence. The router can say why.")
    show(host, "eping -c1 192.0.2.2 eth1", 1)
    show(router, "xechoctl check name from 192.0.2.1 dev eth0", 1)
    say("One more line allows it.")
    show(router, "xechoctl allow name from 192.0.2.0/24")
    show(host, "eping -c1 -W30 192.0.2.2 eth1")
    say("eth2 is switched on but has no carrier.")
    show(host, "eping -c1 -W30 192.0.2.2 eth2", 3)
    say("In another security domain, cust0 looks like a link that does not exist.")
    show(router, "xechoctl link cust0 domain customers")
    show(host, "eping -c1 -W30 192.0.2.2 eth0 eth1 eth2 cust0 eth9", 4)
    say("The router also reports on its neighbours, here the host itself.")
    show(host, "eping -c1 -W30 192.0.2.2 neighbor 192.0.2.1")
    show(router, "xechoctl stats")


main(__doc__, setup, story)
