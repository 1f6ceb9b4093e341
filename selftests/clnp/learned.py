# SPDX-License-Identifier: GPL-2.0
"""The routes that a daemon sets. See bed.py."""

import errno
import itertools
import json
import os
import signal
from collections import Counter

from clnp import packets
from clnp.bed import A, B, B_MAC, FAR, HOST, NET, OTHER_MAC, ROUTER, System, bed
from clnp.owner import Owner, route
from clnp.packets import clnp, ish, nsap
from lib import case, cases, contains, defer, eq, genl, main, raises, run

MACS = [f"02:00:00:00:01:0{n}" for n in range(8)]
GATEWAY = "49.0002.0000.0000.00cc.00"


def setting(policy=ROUTER):
    b = bed(policy, fresh=True)
    return b, Owner(b.ns), b.ns.ifindex("eth1")


def many(count, link, lladdr):
    return [route(f"47{n:06x}", link, lladdr=lladdr) for n in range(count)]


@case
def the_longest_prefix_wins_and_then_the_static_route():
    b, owner, link = setting(ROUTER + f"""clnp route 47.0005 via {MACS[0]} dev eth1
                                          clnp route 47.0007.8 via {MACS[1]} dev eth1""")
    owner.set([route(prefix, link, lladdr=MACS[n]) for n, prefix in
               enumerate(("", "47", "47.0005", "47.0005.80", "47.0007", "39" * 19), 2)])
    eq([b.next_hop(to)[-1] for to in (
        "11.00", "47.0004.00", "47.0005.7f.00", "47.0005.80.1e", "47.0005.80", "47.0007.80.00",
        "47.0007.70.00", "39" * 19 + "05")], list("23050167"))


@case
def the_routes_of_a_prefix_are_tried_in_order():
    b, owner, link = setting()
    owner.set([route("", link, lladdr=MACS[0]), route("49.0009", 9999, lladdr=MACS[1]),
               route("49.0009", link, via=GATEWAY), route("49.0009", link, via=B),
               route("49.0008", link, via=GATEWAY), route("49.0007", 9999, via=B),
               route("49.0006", link, via=GATEWAY, lladdr=MACS[2])])
    eq([b.next_hop(f"49.000{n}.01.00") for n in (9, 8, 7, 6)], [B_MAC, 0x80, MACS[0], MACS[2]])
    b.b.send(ish(GATEWAY), source=OTHER_MAC)
    eq([b.next_hop(f"49.000{n}.01.00") for n in (9, 8)], [OTHER_MAC] * 2)


@case
def an_area_is_not_a_prefix_of_longer_areas():
    b, owner, link = setting()
    owner.set([route("", link, lladdr=MACS[0]), route("49.0009", area=True, discard=True)])
    eq([b.next_hop(to) for to in (FAR, "49.0009.0001.0000.0000.0099.00")], [0x80, MACS[0]])


@case
def a_route_to_a_system_outranks_its_hello_but_not_its_request():
    """The daemon knows first when a link has failed, but a link that has brought a PDU works."""
    b, owner, link = setting()
    b.exchange(ish(FAR))
    owner.set([route("49.0009", link, via=B)])
    eq(b.first_hop(), [("eth0", b.a.mac)])
    owner.set([route(FAR[:-3], link, via=B)])
    eq(b.first_hop(), [("eth1", B_MAC)])
    eq(b.ask(clnp(FAR, NET)).kind, packets.ERP)


@case
def they_obey_domains():
    b, owner, link = setting(ROUTER + "link eth1 domain red")
    own = b.ns.ifindex("eth0")
    owner.set([route("", own, lladdr=MACS[0]), route("49.0009", link, lladdr=MACS[1]),
               route("49.0008", link, discard=True), route("49.0007", discard=True)])
    eq([b.first_hop(f"49.000{n}.01.00") for n in (9, 8)], [[("eth0", MACS[0])]] * 2)
    eq(b.next_hop("49.0007.01.00"), 0x80)
    b.b.send(*(clnp(B, f"49.000{n}.01.00", flags=0) for n in (7, 8, 9)))
    eq((b.settle(), [frame.to for frame in b.b.drain()]), ([], [MACS[1]]))


@case
def they_are_no_part_of_the_policy_and_go_with_their_owner():
    b, owner, link = setting()
    saved = b.ns.run("xechoctl save").stdout
    other = Owner(b.ns)
    owner.set([route("49.0009", link, via=B), route("49.0001", area=True, discard=True)])
    other.set([route("", link, via=GATEWAY, lladdr=MACS[0]),
               route("49.0009", link, lladdr=MACS[1])])
    eq(b.ns.run("xechoctl save").stdout, saved)
    eq(bed(ROUTER, fresh=True).next_hop(FAR), B_MAC, "after a flush and an apply")

    text = b.ns.run("xechoctl clnp show").stdout
    for line in (f"49.0009 via {B} dev eth1 learned", "49.0001 area discard learned",
                 f"default via {GATEWAY} lladdr {MACS[0]} dev eth1 learned"):
        contains(text, f"\n  {line}\n")
    routes = json.loads(b.ns.run("xechoctl -j clnp show").stdout)["routes"]
    eq(routes[1], {"prefix": "49.0009", "via": B, "dev": "eth1", "learned": True,
                   "owner": owner.family.socket.getsockname()[0]})
    eq(["learned" in shown for shown in routes], [False] + [True] * 4)

    owner.family.close()
    eq(b.next_hop(FAR), MACS[1])
    other.set([])
    eq((b.next_hop(FAR), b.family.dump("learned-get")), (0x80, []))


@case
def a_table_takes_effect_as_a_whole():
    b, owner, link = setting()
    ends = "47.000000.00", "47.00270f.00"
    owner.set(many(10000, link, MACS[0]))
    routes = many(10000, link, MACS[1])
    owner.set(routes[:-1], total=10000)
    eq([b.next_hop(to) for to in ends], [MACS[0]] * 2)
    owner.set(routes[-1:], first=9999, total=10000)
    eq([b.next_hop(to) for to in ends], [MACS[1]] * 2)


@case
def a_pdu_sees_one_table_or_the_other():
    """Each table reaches the destination by a prefix of another length, so a mixture would not."""
    b, owner, link = setting()
    tables = [owner.messages([route(prefix, link, lladdr=lladdr), route("", discard=True)])[0]
              for prefix, lladdr in (("49.0009", MACS[0]), (FAR[:-3], MACS[1]))]
    owner.set([route("49", link, lladdr=MACS[0])])
    if not (child := os.fork()):
        try:
            os.sched_setaffinity(0, {os.cpu_count() - 1})
            for message in itertools.cycle(tables):
                owner.family.socket.send(message)
                owner.family.socket.recv(4096)
        finally:
            os._exit(1)
    defer(os.waitpid, child, 0)
    defer(os.kill, child, signal.SIGKILL)
    seen = Counter()
    while min(seen[lladdr] for lladdr in MACS[:2]) < 300:
        frames = b.relay(*[clnp(A, FAR)] * 50)
        eq(len(frames), 50)
        seen.update(frame.to for frame in frames)


@case
def a_dump_is_whole_or_says_that_it_is_not():
    b, owner, link = setting()
    other = Owner(b.ns)
    owner.set(many(700, link, MACS[0]))
    other.set(many(300, link, MACS[1]))
    eq([int.from_bytes(message["learned"][0]["prefix"][1:], "big")
        for message in b.family.dump("learned-get")], [*range(700), *range(300)])
    assert not b.family.interrupted
    b.family.socket.send(b.family.message("learned-get", genl.DUMP))
    owner.set([])
    b.family.replies()
    assert b.family.interrupted


@cases(
    no_next_hop=([route("49", 1)], {}, errno.EINVAL),
    no_link=([route("49", via=B)], {}, errno.EINVAL),
    discard_with_a_next_hop=([route("49", 1, via=B, discard=True)], {}, errno.EINVAL),
    selector=([route("49", 1, via="49.01")], {}, errno.EINVAL),
    group_address=([route("49", 1, lladdr=packets.ALL_ES)], {}, errno.EINVAL),
    long_prefix=([route("49" * 20, 1, via=B)], {}, errno.ERANGE),
    long_area=([route("49" * 14, area=True, discard=True)], {}, errno.EINVAL),
    more_than_the_total=([route("49", 1, via=B)] * 2, {"total": 1}, errno.EINVAL),
    gap=([route("49", 1, via=B)], {"first": 1, "total": 2}, errno.EINVAL),
    too_many_hops=([route("49", 1, via=B)] * 17, {}, errno.E2BIG),
    too_many=([route("49", 1, via=B)], {"total": 65537}, errno.ERANGE),
)
def a_bad_table_leaves_the_one_in_force(example):
    routes, place, error = example
    b = bed(ROUTER)
    owner = Owner(b.ns)
    owner.set([route("49.0009", b.ns.ifindex("eth1"), via=B)] * 16)
    with raises(genl.Error, error):
        owner.set(routes, **place)
    eq(b.next_hop(FAR), B_MAC)


@case
def an_error_drops_the_unfinished_table():
    b, owner, link = setting()
    good = route("49.0009", link, via=B)
    owner.set([good], total=3)
    with raises(genl.Error, errno.EINVAL):
        owner.set([route("49")], first=1, total=3)
    with raises(genl.Error, errno.EINVAL):
        owner.set([good] * 2, first=1, total=3)
    eq(b.next_hop(FAR), 0x80)


@case
def owners_are_limited_and_need_privilege():
    b = bed(ROUTER)
    owners = [Owner(b.ns) for _ in range(65)]
    for owner in owners[:64]:
        owner.set([], total=65536 if owner is owners[0] else 1)
    with raises(genl.Error, errno.EUSERS):
        owners[64].set([route("", discard=True)])
    owners[0].family.close()
    owners[64].set([route("", discard=True)])
    os.seteuid(65534)
    try:
        with raises(genl.Error, errno.EPERM):
            owners[64].set([])
        eq(len(b.family.dump("learned-get")), 1)
    finally:
        os.seteuid(0)


@case
def they_end_with_the_namespace_and_with_the_module():
    gone = System("gone")
    gone.apply(HOST)
    owner = Owner(gone.ns)
    owner.set(many(10, 1, MACS[0]))
    gone.ns.delete()
    b = bed(ROUTER)
    kept, unfinished = Owner(b.ns), Owner(b.ns)
    kept.set(many(10, 1, MACS[0]))
    unfinished.set(many(10, 1, MACS[0]), total=11)
    run("rmmod xecho_clnp")
    run("modprobe xecho_clnp")
    eq(genl.Family("xecho_clnp", b.ns).dump("learned-get"), [])
    eq(b.ask(clnp(A, NET)).source, nsap(NET))


main()
