# SPDX-License-Identifier: GPL-2.0
"""Each allocation of a load, a change, an event or a reply fails in turn."""

import errno
import socket

from clnp import packets as osi
from lib import case, cases, defer, eq, fixture, genl, main, wait_for
from policy.router import Client
from policy.samples import PROBE_ON, allow
from probe import packets
from probe.packets import NO_INTERFACE, OK, by_address, by_afi, by_index, by_name
from stress import rig
from stress.inject import aim_at_loads, aim_at_starts, each_failure, starved
from stress.rig import (A, B, ETH0, EVERY_KIND, FORWARDING, NET, NO_RATE, OWN, OWN_MAC, PEER,
                        PEER_MAC, Router, Tenant, link, neighbor, net, osi_frame, probe)
from stress.traffic import outcome

RULE = allow(EVERY_KIND, "any")
OLD = [PROBE_ON, NO_RATE, RULE, link("eth0", clnp=1), net(NET, "eth0")]
# It needs a rate limiter and another CLNP domain, hides lo and answers for another NET.
NEW = [PROBE_ON, RULE, link("eth0", clnp=1, domain="red"), net(B, "eth0")]
QUESTIONS = [probe(4, by_name("lo")), probe(6, by_index(ETH0)),
             *(osi_frame(osi.clnp(A, address, flags=osi.SP)) for address in (NET, B))]
UNDER_OLD, UNDER_NEW = [OK, OK, "echo", None], [NO_INTERFACE, OK, None, "echo"]
SILENCE = [None] * 4


class Bed(Router):
    def __init__(self, ns=None):
        rig.load_all()
        super().__init__(ns)
        self.tap = self.connect()

    def answers(self):
        return [outcome(self.tap.exchange(frame)) for frame in QUESTIONS]

    def nudge(self):
        """A CLNP port that could not be made is tried again in a second, or at an event."""
        self.rtnl.set(ETH0, alias="nudged")

    def no_memory(self):
        return [counter["requests"] for protocol in Client(self.ns).do("status-get")["protocol"]
                for counter in protocol["counter"] if counter["verdict"] == "no-memory"]


shared = fixture(Bed)


def bed(lines=OLD):
    rig.load_all()
    shared().apply(lines)
    shared().tap.answers()
    return shared()


def failed(result):
    if isinstance(result, OSError):
        eq(result.errno, errno.ENOMEM, str(result))
    return isinstance(result, OSError)


@case
def loading_the_core():
    b = bed()
    for module in reversed(rig.MODULES):
        rig.unload(module)
    aim_at_loads()
    for result in each_failure(lambda: rig.load("xecho")):
        eq(rig.is_loaded("xecho"), not failed(result))
        if not failed(result):
            b.apply(OLD)
            rig.unload("xecho")
    eq(bed().answers(), UNDER_OLD)


@cases(xecho_icmp=("xecho_icmp", [None, None, "echo", None]),
       xecho_clnp=("xecho_clnp", [OK, OK, None, None]))
def loading(args):
    (module, without), b = args, bed()
    rig.unload(module)
    aim_at_loads()
    for result in each_failure(lambda: rig.load(module)):
        b.nudge()
        eq(b.answers(), without if failed(result) else UNDER_OLD)
        if not failed(result):
            rig.unload(module)


@case
def a_tenant_cannot_make_a_load_fail():
    bed([])
    b = Bed(Tenant())
    defer(b.apply, [])
    b.apply(OLD)
    rig.unload("xecho_icmp")
    aim_at_starts()
    for result in each_failure(lambda: rig.load("xecho_icmp")):
        assert not failed(result)
        wait_for(lambda: b.answers() == UNDER_OLD, "the protocol to start")
        rig.unload("xecho_icmp")


@case
def the_first_apply():
    b = Bed()
    defer(b.apply, [])
    for result in each_failure(lambda: b.apply(NEW)):
        if not failed(result):
            break
        eq(b.answers(), SILENCE)
    # With no nudge.
    wait_for(lambda: b.answers() == UNDER_NEW, "the policy to take effect")


@cases(apply=(lambda b: b.apply(NEW), UNDER_NEW),
       line_del=(lambda b: Client(b.ns).do("line-del", line=RULE), SILENCE))
def a_change_is_whole_or_nothing(args):
    (change, under_new), b = args, bed()
    client = Client(b.ns)
    lines = client.lines()
    for result in each_failure(lambda: change(b)):
        if failed(result):
            eq((b.answers(), client.lines()), (UNDER_OLD, lines))
        else:
            b.nudge()
            eq(b.answers(), under_new)
            client.apply(OLD)


@cases(status=("xecho", "status-get", {}), clnp_status=("xecho_clnp", "status-get", {}),
       check=("xecho", "check", {"kind": "name", "family": "ipv4", "source": bytes(4),
                                 "dev": "eth0"}))
def a_question(args):
    name, operation, values = args
    family = genl.Family(name, bed().ns)
    wanted = family.do(operation, **values).keys()
    for result in each_failure(lambda: family.do(operation, **values)):
        assert failed(result) or result.keys() == wanted


@case
def setting_learned_routes():
    family = genl.Family("xecho_clnp", bed().ns)

    def replace(prefix):
        return family.do("learned-set", total=1, learned=[{"prefix": prefix, "discard": True}])

    def in_force():
        return [route["learned"][0]["prefix"] for route in family.dump("learned-get")]

    for before in [], [b"old"]:
        for result in each_failure(lambda: replace(b"new")):
            # The routes are in force by the time that the ack fails to be allocated.
            assert in_force() in ([before, [b"new"]] if failed(result) else [[b"new"]])
            family.do("learned-set", total=0)
            if before:
                replace(*before)
        replace(b"old")


@cases(to_a_neighbor=(A, 2000), to_ourselves=(NET, 5000))
def sending(args):
    (destination, size), b = args, bed([*OLD, neighbor(A, "eth0")])

    def send():
        family = genl.Family("xecho_clnp", b.ns)
        try:
            family.do("send", destination=osi.nsap(destination), data=bytes(size))
        finally:
            family.close()

    for result in each_failure(send):
        frames = b.tap.answers()
        if not failed(result) and destination == A:
            eq(osi.join([osi.Frame(frame).pdu for frame in frames]), bytes(size))
    eq(genl.Family("xecho_clnp", b.ns).do("status-get")["clients"], 0)


def in_fragments(version):
    message = packets.request(PEER[version], OWN[version], by_index(ETH0) + bytes(400))
    return [packets.frame(OWN_MAC, PEER_MAC, piece)
            for piece in rig.fragments(version, message, 216, 1)]


@cases(ipv4=[probe(4, by_index(ETH0))], ipv6=[probe(6, by_index(ETH0))],
       ipv6_fragments=in_fragments(6), clnp=[QUESTIONS[2]],
       clnp_segments=list(map(osi_frame, osi.parse(osi.clnp(A, NET, bytes(2000))).pieces(1000))),
       clnp_report=[osi_frame(osi.clnp(A, NET, kind=osi.DT))],
       clnp_relay=[osi_frame(osi.clnp(A, B))],
       hello=[osi_frame(osi.ish(B, holding=holding), osi.ALL_ES) for holding in (0, 60)])
def a_reply_is_right_or_missing(frames):
    b = bed([*OLD, FORWARDING, neighbor(A, "eth0"), neighbor(B, "eth0", "02:00:00:00:00:bb")])
    # A listener shares each frame, so that it must be copied.
    b.ns.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
    wanted, lost = b.tap.exchange(*frames), 0
    assert wanted
    for _ in each_failure(lambda: b.tap.send(*frames)):
        got = b.tap.answers()
        lost += got != wanted
        for frame in got:
            assert frame in wanted or osi.Frame(frame).pdu.options[osi.REASON][0] == 0x03
        # Finish whatever half of a PDU is left, so that each try starts from nothing.
        assert got == wanted or any(b.tap.exchange(frame) == wanted for frame in frames * 2)
    assert lost, "no failure cost a reply"


EVENTS = {
    "link": (lambda rtnl: rtnl.add(21, "new", "macvlan", parent=ETH0), by_name("new")),
    "rename": (lambda rtnl: rtnl.set(20, name="renamed"), by_name("renamed")),
    "mac": (lambda rtnl: rtnl.set(20, mac=PEER_MAC), by_afi(6, packets.mac(PEER_MAC))),
    "ipv4": (lambda rtnl: rtnl.address(20, "203.0.113.1"), by_address("203.0.113.1")),
    "ipv6": (lambda rtnl: rtnl.address(20, "2001:db8:1::1"), by_address("2001:db8:1::1")),
}


@cases(**EVENTS)
def an_event_that_cannot_be_recorded_means_silence_until_a_rebuild(args):
    (event, body), b = args, Bed()
    b.rtnl.add(20, "spare", up=False)
    b.apply(OLD)
    defer(b.apply, [])
    eq(outcome(b.tap.exchange(probe(4, body))), NO_INTERFACE)
    with starved("xecho"):
        event(b.rtnl)
        eq((outcome(b.tap.exchange(probe(4, body))), b.answers()), (None, SILENCE))
    eq(b.no_memory(), [3, 1], "the requests of each protocol that were counted as no-memory")
    eq(outcome(wait_for(lambda: b.tap.exchange(probe(4, body)), "the rebuild")), OK)
    eq(b.answers(), UNDER_OLD)


@case
def a_new_link_is_never_denied():
    b = bed()
    for result in each_failure(lambda: EVENTS["link"][0](b.rtnl)):
        if not failed(result):
            eq(outcome(wait_for(lambda: b.tap.exchange(probe(4, by_index(21))), "an answer")), OK)
            b.rtnl.delete(21)


main()
