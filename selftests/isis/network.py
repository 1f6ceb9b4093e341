# SPDX-License-Identifier: GPL-2.0
"""Four routers in two areas, with no static route.

    edge ---- point-to-point ---- border ---- LAN ---- hub ==== GRE over IPv4, IPv6 ==== far
    FRR 8, level 1                FRR 8                FRR 10                FRR 10, in a VRF
    area 49.0001                  area 49.0001         area 49.0002          area 49.0002

The edge and the hub have the same host name. The tunnel over IPv6 carries Ethernet, because isisd
cannot send on a plain ip6gre link.
"""

import json
import signal
from types import SimpleNamespace

from clnp.bed import System, connect
from isis.node import POINT_TO_POINT, Node
from isis.vty import canned, crowd, instance
from lib import case, contains, defer, eq, fixture, genl, main, matches, modprobe, run, wait_for

NOBODY = 65534
BORDER = "core-router-of-the-first-area"


def tunnels(near, far, master):
    kinds = (4, "gre", "192.0.2."), (6, "ip6gretap", "fd00::")
    return "".join(f"""link add tun{version} type {kind} local {start}{near} remote {start}{far}
                       address add 10.{version}.0.{near}/24 dev tun{version}
                       link set tun{version} {master} multicast on up
                    """ for version, kind, start in kinds)


def wire_edge(n):
    connect(n.edge.ns, "e0", n.border.ns, "e0")
    n.edge.ns.ip("address add 10.1.0.1/24 dev e0")
    n.border.ns.ip("address add 10.1.0.2/24 dev e0")


@fixture
def network():
    modprobe("ip_gre", "ip6_gre", "vrf")
    n = SimpleNamespace(edge=Node("edge", "twin", "49.0001.0000.0000.0001.00"),
                        border=Node("border", BORDER, "49.0001.0000.0000.0002.00"),
                        hub=Node("hub", "twin", "49.0002.0000.0000.0003.00"),
                        far=Node("far", "core-b", "49.0002.0000.0000.0004.00", "red"))
    wire_edge(n)
    connect(n.border.ns, "e1", n.hub.ns, "e1")
    connect(n.hub.ns, "under", n.far.ns, "under")
    n.border.ns.ip("address add 10.2.0.2/24 dev e1")
    n.hub.ns.ip("address add 10.2.0.3/24 dev e1")
    n.far.ns.ip("link add red up type vrf table 10")
    for node, near, far, master in (n.hub, 3, 4, ""), (n.far, 4, 3, "master red"):
        node.ns.sysctl("net.ipv6.conf.under.disable_ipv6", 0)
        node.ns.ip(f"""address add 192.0.2.{near}/24 dev under
                       address add fd00::{near}/64 dev under nodad
                       {tunnels(near, far, master)}""")
    gre = {"tun4": POINT_TO_POINT, "tun6": ""}
    n.edge.start_zebra({"e0": POINT_TO_POINT}, "is-type level-1", 8)
    n.border.start_zebra({"e0": POINT_TO_POINT, "e1": ""}, version=8)
    n.hub.start_zebra({"e1": "", **gre}, "lsp-mtu 1400", 10)
    n.far.start_zebra(gre, "lsp-mtu 1400", 10)
    for node in vars(n).values():
        node.start()
    n.edge.await_reply(n.far.net)
    n.border.await_reply("core-b")
    n.border.await_reply("0000.0000.0001")
    n.far.await_reply(f"-I red {BORDER}")
    n.edge.await_reply(BORDER)
    return n


def trace(node, target):
    output = node.ns.run(f"ping8473 -j --trace -c 1 -W 60 {target}").stdout
    return [(hop["nsap"], hop.get("name"))
            for hop in json.loads(output.splitlines()[-1])["detail"]["path"]]


@case
def a_ping_by_name_needs_no_privilege():
    n = network()
    n.border.ns.sysctl("net.ipv4.ping_group_range", f"{NOBODY} {NOBODY}")
    contains(n.border.ns.run("ping8473 -c 1 -W 60 core-b", user=NOBODY).stdout,
             f"reply from {n.far.net} (core-b)")
    contains(n.border.ns.run("ping8473 -c 1 -W 60 0000.0000.0001", user=NOBODY).stdout,
             f"reply from {n.edge.net} (twin)")


@case
def a_trace_from_a_vrf_shows_the_names_that_it_knows():
    n = network()
    contains(n.far.ns.run(f"ping8473 {BORDER}", 2).stderr, 'add "-I red"')
    eq(trace(n.far, f"-I red {n.edge.net}"),
       [(n.hub.net, "twin"), (n.border.net, BORDER), (n.edge.net, None)])


@case
def each_namespace_has_its_own_names():
    n = network()
    matches(n.border.ns.run("ping8473 twin", 2).stderr,
            rf'"twin" is ambiguous.*\n.* {n.edge.net}  twin\n.* {n.hub.net}  twin$')
    # Level 1 does not show the other area.
    contains(n.edge.ns.run("ping8473 -c 1 -W 60 twin").stdout, f"reply from {n.edge.net}")
    contains(n.edge.ns.run("ping8473 core-b", 2).stderr, "nor a name in /etc/xecho/hosts or IS-IS")


@case
def a_dead_system_is_reported_by_the_first_router_of_both_levels_in_its_area():
    n = network()
    for area, reporter in ("49.0001", n.border), ("49.0002", n.hub), ("49.0003", n.border):
        matches(n.edge.ns.run(f"ping8473 -c 1 -W 60 {area}.0000.0000.0099.00", 4).stdout,
                rf"from {reporter.net}.*reason 0x80")


@case
def a_policy_that_does_not_fit_is_pointed_out_once():
    border = network().border
    wrong = "49.0001.0000.0000.00aa.00"
    earlier = len(border.daemon.stderr)
    defer(border.apply, border.usual_policy)
    border.apply(f"link e0 clnp on\nclnp net {wrong}\nclnp forwarding on")
    border.daemon.wait_output(f'no "clnp net" matches .* "xechoctl clnp net {border.net}"')
    border.daemon.wait_output(f'hellos on e0 name "clnp net {wrong}".* 0000.0000.0002;')
    border.daemon.wait_output('CLNP is off there; run "xechoctl link e1 clnp on"')
    wait_for(lambda: f"xechoctl clnp net {border.net}" in border.ns.run(
        "ping8473 -c 1 core-b", 2).stderr, "the hint of ping8473")
    border.apply(f"link e* clnp on\nclnp net {wrong}")
    border.daemon.wait_output('run "xechoctl clnp forwarding on"')
    border.apply(border.usual_policy)
    border.daemon.wait_output("the policy fits IS-IS now")
    eq(border.daemon.stderr[earlier:].count('no "clnp net" matches'), 1)
    for node in network().edge, network().hub, network().far:
        assert "xechoctl" not in node.daemon.stderr


@case
def both_tunnels_carry_clnp_and_one_takes_over():
    n = network()
    wait_for(lambda: n.hub.links_to(n.far) == {"tun4", "tun6"}, "both tunnels")
    for link in "tun4", "tun6":
        n.hub.await_reply(f"-I {link} core-b")
    for node in n.hub, n.far:
        node.ns.ip("link del tun4")
    wait_for(lambda: n.hub.links_to(n.far) == {"tun6"}, "the route to go")
    n.border.await_reply("core-b")


@case
def a_link_that_is_made_anew_gets_its_routes_back():
    n = network()
    n.edge.ns.ip("link set e0 down\nlink set e0 name old0")
    wait_for(lambda: not n.edge.links_to(n.border), "the route to go")
    n.edge.ns.ip("link del old0")
    wire_edge(n)
    n.edge.await_reply(BORDER)


@case
def a_table_may_take_several_messages():
    router = System("large")
    connect(router.ns, "e0", router.ns, "e1")
    router.ns.daemon(["xecho-isis", "--vty", crowd(50).path])
    eq(len(wait_for(lambda: router.family.dump("learned-get"), "the routes")), 1 + 50 * 3 * 2)


@case
def many_vrfs_may_use_one_area_and_a_missing_one_is_pointed_out():
    modprobe("vrf")
    router, vrfs = System("vrfs"), [f"vrf{table}" for table in range(1, 19)]
    router.ns.ip("".join(f"link add {vrf} type vrf table {vrf[3:]}\n" for vrf in vrfs))
    vty = canned(summary="".join(map(instance, [*vrfs, "elsewhere"])))
    router.ns.daemon(["xecho-isis", "--vty", vty.path],
                     ready='VRF "elsewhere" gets no routes, because no link here has that name')
    eq(sorted(route["dev"] for route in router.family.dump("learned-get")), sorted(vrfs))


@case
def the_routes_return_when_the_module_does():
    n = network()
    run("rmmod xecho_clnp")
    n.border.daemon.wait_output("xecho_clnp is not loaded")
    modprobe("xecho_clnp")
    n.edge.await_reply(n.far.net)


@case
def routes_and_names_go_with_a_daemon_that_is_killed():
    n = network()
    n.border.daemon.stop(signal.SIGKILL)
    family = genl.Family("xecho_clnp", n.border.ns)
    wait_for(lambda: not family.dump("learned-get"), "the routes to go")
    matches(n.border.ns.run("ping8473 core-b", 2).stderr, "nor a name in /etc/xecho/hosts$")


main()
