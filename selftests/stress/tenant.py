# SPDX-License-Identifier: GPL-2.0
"""A namespace that an ordinary user owns: who pays for its memory, and what shows in it."""

import errno
import socket
from contextlib import suppress

from clnp import packets as osi
from lib import case, defer, eq, genl, main, raises, wait_for
from policy.router import Client
from policy.samples import PROBE_ON, allow
from probe.packets import NO_ENTRY, NO_INTERFACE, OK, by_address, by_afi, by_index, by_name
from stress import rig
from stress.cgroup import Cgroup
from stress.rig import (A, B, ETH0, EVERY_KIND, NET, PEER_MAC, Router, Tenant, link, net,
                        osi_frame, probe)
from stress.traffic import outcome

KIB = 1024
OPEN = [PROBE_ON, allow(EVERY_KIND, "any"), link("eth0", clnp=1)]
SO_SNDBUFFORCE = 32


def tenant():
    rig.load_all()
    router = Router(Tenant())
    defer(router.apply, [])
    return router, Cgroup()


def many_lines(client, transaction, count):
    model = client.message("line-add", 0, transaction=transaction, line=link("XXXXX", accept=0))
    client.socket.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, count * len(model))
    return b"".join(model.replace(b"XXXXX", b"%05d" % number) for number in range(count))


@case
def a_policy_is_charged_and_refused_at_the_limit():
    (router, cgroup), count = tenant(), 3000
    client = Client(router.ns)
    client.apply(OPEN)
    transaction = client.begin()
    batch = many_lines(client, transaction, count)
    with cgroup:
        client.socket.send(batch)
        client.do("apply-commit", transaction=transaction, count=count)
    wait_for(lambda: cgroup.stat("kernel") >= count * 200, "the charge")

    # Room for a draft, but not for the policy that it compiles to.
    client.apply(OPEN)
    lines, cgroup = client.lines(), Cgroup()
    transaction = client.begin()
    batch = many_lines(client, transaction, count)
    with cgroup:
        client.socket.send(batch)
        cgroup.limit(cgroup.current() + 64 * KIB)
        with raises(genl.Error, errno.ENOMEM):
            client.do("apply-commit", transaction=transaction, count=count)
    eq((client.lines(), cgroup.events("oom")), (lines, 0))


@case
def a_draft_is_refused_at_the_limit():
    router, cgroup = tenant()
    client = Client(router.ns)
    batch = many_lines(client, client.begin(), 3000)
    cgroup.limit(320 * KIB)
    with cgroup:
        client.socket.send(batch)
    # The refusals of the lines after it overflow the socket.
    with suppress(OSError):
        client.socket.recv(1, socket.MSG_PEEK)
    with raises(genl.Error, errno.ENOMEM):
        client.replies()
    eq(cgroup.events("oom"), 0)


@case
def events_and_rebuilds_are_charged_to_who_set_the_policy():
    (router, cgroup), count = tenant(), 300
    router.rtnl.add(20, "many", up=False)
    router.apply(OPEN)
    client = Client(router.ns)
    with cgroup:
        client.apply(OPEN)
    # So many that a worker rebuilds the index twice, and frees what this process had paid for.
    for number in range(count):
        router.rtnl.address(20, f"10.0.{number >> 8}.{number & 255}")
    wait_for(lambda: cgroup.stat("slab_unreclaimable") >= count * 72, "the charge", timeout=15)


@case
def no_worker_makes_the_domains_that_the_limit_refused():
    (router, cgroup), count = tenant(), 12
    clnp, client = genl.Family("xecho_clnp", router.ns), Client(router.ns)
    lines = [link(f"d{n}", clnp=1, domain=f"d{n}") for n in range(count)]
    client.apply(lines)
    with cgroup:
        client.apply(lines)
    cgroup.limit(768 * KIB)
    for n in range(count):
        router.rtnl.add(20 + n, f"d{n}")

    def links():
        return clnp.do("status-get")["links"]

    def is_retried():
        refusals = cgroup.events("max")
        wait_for(lambda: cgroup.events("max") > refusals or links() == count, "another try")

    is_retried()
    rig.unload("xecho_clnp")
    rig.load("xecho_clnp")
    clnp = genl.Family("xecho_clnp", router.ns)
    is_retried()
    assert 0 < links() <= 768 // 70, f"{links()} domains fit the limit"
    eq(cgroup.events("oom"), 0)
    cgroup.limit("max")
    wait_for(lambda: links() == count, "the other domains")


@case
def nothing_of_another_namespace_shows():
    rig.load_all()
    host, guest = Router(), Router(Tenant())
    taps = [host.connect(), guest.connect()]
    client, clnp = Client(guest.ns), genl.Family("xecho_clnp", guest.ns)
    client.apply(OPEN)
    client.subscribe("monitor")
    lines, status = client.lines(), client.do("status-get")

    host.rtnl.add(20, "private")
    host.rtnl.address(20, "203.0.113.1")
    host.rtnl.neighbor(ETH0, "192.0.2.99", PEER_MAC)
    host.apply([*OPEN, net(NET, "eth0")])
    taps[0].send(osi_frame(osi.esh(B), osi.ALL_IS))
    questions = [*(probe(4, body) for body in (by_name("private"), by_index(20),
                                               by_address("203.0.113.1"),
                                               by_afi(3, osi.nsap(NET)))),
                 probe(4, by_address("192.0.2.99"), flags=0), osi_frame(osi.clnp(A, NET))]
    eq([outcome(taps[0].exchange(frame)) for frame in questions], [OK] * 5 + ["echo"])
    eq((client.lines(), client.do("status-get"), set(client.links()), clnp.dump("neighbor-get")),
       (lines, status, {"lo", "eth0"}, []))
    eq([outcome(taps[1].exchange(frame)) for frame in questions],
       [NO_INTERFACE] * 4 + [NO_ENTRY, None])
    # With many links, a neighbour query reads the table that all namespaces share.
    for n in range(16):
        guest.rtnl.add(30 + n, f"d{n}", up=False)
    eq(outcome(taps[1].exchange(questions[4])), NO_ENTRY)
    client.do("flush")
    eq(client.event()[1]["count"], 0, "the first notification")


main()
