# SPDX-License-Identifier: GPL-2.0
"""xechoctl xdp, beside other XDP programs and on links that cannot be served."""

import json

from lib import Netns, case, cases, contains, defer, eq, fixture, main, matches, modprobe, run
from probe import packets
from xdp import programs
from xdp.router import UNTAGGED, Router

REQUEST = UNTAGGED.probe(4, packets.by_index(30))
MARKED = REQUEST.ljust(333, b"\0")
NOBODY = 65534


@fixture
def shared():
    router = Router("router", xdp=False)
    programs.prepare_peer(router.client, "eth0")
    router.apply()
    return router


def bare():
    defer(shared().ns.run, "xdp-loader unload --all eth0", None)
    return shared()


def xdp(router, words, status=0):
    return router.ns.run(f"xechoctl xdp {words}", status)


def shown(router):
    return json.loads(xdp(router, "show -j").stdout)["links"]


def answered_at_xdp(router):
    replies, _, fast = router.judge(REQUEST)
    eq(len(replies), 1, "replies")
    return bool(fast)


def share(router, mode="native"):
    router.ns.run(["xdp-loader", "load", "-m", mode, "-n", "drop_marked", "eth0",
                   programs.OBJECTS / "others.bpf.o"])


@case
def attach_says_which_module_to_load():
    contains(run("xechoctl xdp attach lo", 2).stderr, 'run "modprobe xecho_xdp"')
    contains(run("xechoctl xdp show").stdout, "attached to no link")


@case
def attach_show_and_detach():
    r = bare()
    said = xdp(r, "attach eth0")
    eq(said.stderr, "")
    matches(said.stdout, r"\Aeth0: attached in native mode\n"
            r".*no firewall and no tc filter,\n.*the sender's MAC address\.\n\Z")
    assert answered_at_xdp(r)
    eq(shown(r), [{"ifindex": r.ns.ifindex("eth0"), "name": "eth0", "mode": "native",
                   "shareable": True, "other_programs": [], "obstacle": "none"}])
    contains(xdp(r, "attach eth0").stdout, "eth0: already attached in native mode")
    matches(xdp(r, "show").stdout, r"^eth0 +native +none +-$")
    eq(xdp(r, "detach eth0 d0").stdout, "eth0: detached\nd0: was not attached\n")
    assert not answered_at_xdp(r)
    eq(shown(r), [])
    eq(list(programs.BPFFS.glob("xdp/dispatch-*")), [])


@case
def stats_tells_the_paths_apart():
    r = bare()
    r.exchange(REQUEST)
    xdp(r, "attach eth0")
    r.exchange(REQUEST)
    total, fast = (r.counters(path)["probe", "answered"] for path in ("requests", "xdp"))
    assert 0 < fast < total
    stats = json.loads(r.ns.run("xechoctl -j stats").stdout)
    eq([stats[key]["probe"]["answered"] for key in ("requests", "xdp_requests")], [total, fast])
    matches(r.ns.run("xechoctl stats").stdout,
            rf"^answered +{total} +0\n\nof those at XDP +probe +clnp\nanswered +{fast} +0$")
    matches(r.ns.run("xechoctl stats --prometheus").stdout,
            rf'^xecho_xdp_requests_total{{protocol="probe",verdict="answered"}} {fast}$')


@cases(before_ours=("native", True), after_ours=("native", False), generic=("skb", True))
def it_shares_the_link_with_a_program(setting):
    mode, first = setting
    r = bare()
    if first:
        share(r, mode)
    xdp(r, "attach eth0")
    if not first:
        share(r, mode)
    eq([(link["mode"], link["other_programs"]) for link in shown(r)],
       [("native" if mode == "native" else "generic", ["drop_marked"])])
    assert answered_at_xdp(r)
    eq(r.exchange(MARKED), [], "the other program comes first by its name")
    xdp(r, "detach eth0")
    assert not answered_at_xdp(r)
    eq(r.exchange(MARKED), [], "the other program still runs")


@case
def it_displaces_no_program():
    r = bare()
    r.ns.ip(programs.plain("eth0", "drop_marked"))
    contains(xdp(r, "attach eth0", 2).stderr, '"drop_marked" has the link to itself')
    contains(xdp(r, "detach eth0").stdout, "was not attached")
    eq(r.exchange(MARKED), [])


@case
def under_ip_netns_exec_there_is_no_bpffs():
    r = bare()
    inside = f"ip netns exec {r.ns} xechoctl xdp"
    contains(run(f"{inside} attach eth0").stdout, "no other XDP program can join")
    assert answered_at_xdp(r)
    contains(run(f"{inside} detach eth0").stdout, "eth0: detached")
    run(f"xechoctl -n {r.ns} xdp attach eth0")
    contains(run(f"{inside} detach eth0", 2).stderr, 'use "xechoctl -n"')
    assert answered_at_xdp(r)


@case
def an_operators_own_program_calls_the_function():
    r = bare()
    r.ns.ip(programs.plain("eth0", "router", source="own"))
    assert answered_at_xdp(r)


@cases("in_devmap", "in_cpumap")
def a_program_for_a_map_may_not_call_it(name):
    refusal = shared().ns.run("ip -batch -", 255, programs.plain("eth0", name, source="own"))
    contains(refusal.stderr, "bpf_xecho_xdp is not allowed")


@case
def links_that_can_never_be_served_are_refused():
    r = bare()
    said = xdp(r, "attach lo eth0.10 eth0 d0", 2)
    matches(said.stderr, "cannot attach to lo: it is not an Ethernet link\n"
            ".*cannot attach to eth0.10: .*software link.*\n.*cannot attach to d0: ")
    eq([link["name"] for link in shown(r)], ["eth0"])


@case
def a_veth_peer_that_takes_no_xdp_frames_is_answered_by_the_stack():
    r = bare()
    r.client.ip("link set eth0 xdpdrv off")
    defer(r.client.ip, programs.plain("eth0", "pass"))
    contains(xdp(r, "attach eth0").stderr, "takes no frames from it")
    assert not answered_at_xdp(r)
    r.client.run("xechoctl xdp attach eth0")
    defer(r.client.run, "xechoctl xdp detach eth0")
    assert answered_at_xdp(r)


@case
def a_wrong_name_changes_nothing():
    r = bare()
    contains(xdp(r, "attach eth0 eth9", 2).stderr, 'there is no link "eth9"')
    contains(xdp(r, "attach", 2).stderr, "a link")
    contains(xdp(r, "mount eth0", 2).stderr, "attach, detach or show")
    contains(r.ns.run("xechoctl xdp attach eth0", 2, user=NOBODY).stderr, "run as root")
    eq(shown(r), [])


@case
def an_obstacle_is_named_for_as_long_as_it_lasts():
    programs.load_module()
    modprobe("bonding")
    ns = Netns("obstacles")
    ns.ip("link add name a up type veth peer name b\nlink set dev b up\nlink add bond0 type bond")

    def obstacle():
        return json.loads(ns.run("xechoctl -j xdp show").stdout)["links"][0]["obstacle"]

    contains(ns.run("xechoctl xdp attach a").stderr, f"ethtool -K PEER {programs.SHOW_TAGS}")
    eq(obstacle(), "veth-peer")
    programs.prepare_peer(ns, "b")
    eq(obstacle(), "none")
    ns.ip("xfrm policy add dir in action block")
    eq(obstacle(), "ipsec")
    ns.ip("link set dev a down\nlink set dev a master bond0")
    eq(obstacle(), "shared")
    contains(ns.run("xechoctl xdp attach bond0", 2).stderr, "software link")
    ns.run("xechoctl xdp detach a")


main()
