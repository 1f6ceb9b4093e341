# SPDX-License-Identifier: GPL-2.0
"""Starting and stopping: who is told what, and how soon traffic flows again.

Hellos are sent before the command that causes them ends, so most cases check at once, and cannot
pass through a periodic hello.
"""

import itertools
import socket
import time

from clnp.bed import HOST, MAC1, NET, ROUTER, System, bed, connect, quiet_netns
from clnp.line import EAST, POLICIES, R1, R2, WEST, Line
from clnp.packets import ALL_ES, ALL_IS, esh, ish, nsap
from lib import case, cases, defer, eq, fixture, main, modprobe, run, wait_for

HOLDING = 190
SECOND = "49.0003.0000.0000.0001.00"


def hellos(peer):
    return [(frame.to, frame.payload) for frame in peer.drain(hellos=True)]


def up(b):
    wait_for(lambda: b.ns.operational("eth1") and b.peers.operational("pb"))


@fixture
def line():
    return Line().start()


def reaches(system, destination):
    system.family.do("send", destination=nsap(destination))
    return system.family.event()[0] == "reply-ntf"


@cases(host=(HOST, ALL_IS, esh), router=(ROUTER, ALL_ES, ish))
def a_start_asks_to_be_greeted_and_a_stop_says_goodbye(example):
    policy, group, hello = example
    b = bed("", fresh=True)
    b.apply(policy)
    eq(hellos(b.b), [(group, hello(NET, holding=0)), (group, hello(NET, holding=HOLDING))])
    b.apply("")
    eq(hellos(b.b), [(group, hello(NET, holding=0))])


@cases(clnp_off="xechoctl link eth1 clnp off", link_down="ip link set eth1 down",
       other_domain="xechoctl link eth1 domain red", no_net=f"xechoctl delete clnp net {NET}",
       bridged="ip link set eth1 master br0")
def every_way_of_stopping_says_goodbye(command):
    modprobe("bridge")
    b = bed(ROUTER, fresh=True)
    b.ns.ip("link add br0 type bridge")
    defer(up, b)
    defer(b.ns.ip, "link del br0\nlink set eth1 up")
    b.ns.run(command)
    b.policy = "changed"
    eq(hellos(b.b), [(ALL_ES, ish(NET, 0))])


@case
def a_net_or_a_role_that_ends_is_taken_back():
    b = bed(HOST + f"clnp net {SECOND}", fresh=True)
    b.apply(HOST)
    eq(hellos(b.b), [(ALL_IS, esh(SECOND, holding=0)), (ALL_IS, esh(NET, holding=HOLDING))])
    b.apply(ROUTER)
    eq(hellos(b.b), [(ALL_IS, esh(NET, holding=0)), (ALL_ES, ish(NET, HOLDING))])


@case
def hellos_go_only_where_something_changed():
    b = bed(ROUTER, fresh=True)
    b.apply(ROUTER + "allow name from any\nclnp route 47 discard\nlink eth0 clnp-mtu 600")
    b.ns.ip("link set eth0 alias uplink mtu 1400\nlink set eth0 mtu 1500")
    eq((hellos(b.a), hellos(b.b)), ([], []))
    b.apply(ROUTER + f"clnp net {SECOND} dev eth1")
    eq((hellos(b.a), hellos(b.b)), ([], [(ALL_ES, ish(net, HOLDING)) for net in (NET, SECOND)]))
    defer(b.ns.ip, f"link set eth1 address {MAC1}")
    b.ns.ip("link set eth1 address 02:00:00:00:00:77")
    eq((hellos(b.a), len(hellos(b.b)) >= 4), ([], True))


@case
def a_link_that_has_come_up_is_greeted_until_someone_answers():
    """A switch may drop the first hellos."""
    b = bed(ROUTER, fresh=True)
    b.peers.ip("link set pb down\nlink set pb up")
    up(b)
    b.b.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)  # that its link went down
    for _ in range(3):
        b.b.await_hello(ish(NET, 0), ALL_ES)
    b.b.send(esh(SECOND))
    hellos(b.b)
    # The next of them would come within a second or two.
    time.sleep(2.5)
    eq((hellos(b.a), hellos(b.b)), ([], []))


@cases("vlan id 5", "macvlan")
def a_link_says_goodbye_before_the_one_under_it_goes_down(kind):
    modprobe("8021q", "macvlan")
    b = bed("", fresh=True)
    b.ns.ip(f"link add upper link eth1 up type {kind}")
    defer(b.ns.ip, "link del upper")
    b.apply(HOST.replace("eth*", "upper"))
    b.b.await_hello(esh(NET, holding=HOLDING), ALL_IS)
    b.ns.ip("link set eth1 down")
    eq(hellos(b.b)[-1], (ALL_IS, esh(NET, holding=0)))
    b.ns.ip("link set eth1 up")
    b.b.await_hello(esh(NET, holding=HOLDING), ALL_IS)
    up(b)


@case
def a_neighbor_on_many_links_is_known_on_all_after_a_restart():
    modprobe("8021q")
    left, right = systems = System("left"), System("right")
    connect(left.ns, "trunk", right.ns, "trunk")
    for system, net in zip(systems, (R1, R2)):
        system.ns.ip("".join(f"link add eth{n} link trunk up type vlan id {n}\n"
                             for n in range(1, 151)))
        wait_for(lambda: system.ns.operational("eth150"))
        system.apply(HOST.replace(NET, net) + "clnp forwarding on")
    eq([len(system.neighbors()) for system in systems], [150, 150])


@case
def two_routers_with_two_links_on_a_lan_do_not_greet_each_other_for_ever():
    modprobe("bridge")
    lan, routers = quiet_netns("lan"), [System("ra"), System("rb")]
    lan.ip("link add br0 up type bridge")
    for n, (router, link) in enumerate(itertools.product(routers, ("eth0", "eth1"))):
        connect(lan, f"port{n} master br0", router.ns, link)
    wait_for(lambda: lan.operational("br0"))
    for router, net, other in zip(routers, (R1, R2), "ab"):
        router.apply(HOST.replace(NET, net)
                     + f"clnp forwarding on\nclnp net 49.0009.0000.0000.0{other}00.00")
    eq([len(router.neighbors()) for router in routers], [4, 4])
    assert all(router.status()["hellos-sent"] < 40 for router in routers)


@cases(host=0, router=1, far_router=2, far_host=3)
def traffic_flows_at_once_after_a_restart(place):
    systems = line().systems
    systems[place].core.do("flush")
    eq(sum(len(system.neighbors()) for system in systems), 6 - 2 * (1, 2, 2, 1)[place])
    systems[place].ns.run("xechoctl apply -", input=POLICIES[place])
    eq([len(system.neighbors()) for system in systems], [1, 2, 2, 1])
    assert reaches(line().west, EAST) and reaches(line().r2, WEST)


@case
def and_after_one_whose_goodbye_was_lost():
    r1 = line().r1
    r1.ns.run("tc -batch -", input="qdisc add dev eth0 root pfifo limit 0\n"
                                   "qdisc add dev eth1 root pfifo limit 0")
    r1.core.do("flush")
    r1.ns.run("tc -batch -", input="qdisc del dev eth0 root\nqdisc del dev eth1 root")
    eq([len(system.neighbors()) for system in line().systems], [1, 0, 2, 1])
    r1.ns.run("xechoctl apply -", input=POLICIES[1])
    assert reaches(r1, EAST) and reaches(r1, WEST)


@case
def a_host_turns_to_the_other_router_and_finds_a_host_beside_them():
    host, first, second, peer = systems = [System(name) for name in ("h", "r3", "r4", "peer")]
    for number, other in enumerate(systems[1:]):
        connect(host.ns, f"eth{number}", other.ns, "eth0")
    for system, net in zip(systems[1:], (R1, R2, EAST)):
        system.apply(HOST.replace(NET, net) + "clnp forwarding on" * (system is not peer))
    host.apply(HOST)
    assert reaches(host, EAST)
    first.core.do("flush")
    host.family.do("send", destination=nsap(SECOND))
    eq(host.family.event()[1]["source"], nsap(R2), "who reports that there is no route")


@case
def unloading_the_module_says_goodbye():
    b = bed(ROUTER, fresh=True)
    run("rmmod xecho_clnp")
    eq(hellos(b.b), [(ALL_ES, ish(NET, 0))])


main()
