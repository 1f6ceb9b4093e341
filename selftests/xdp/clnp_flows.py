# SPDX-License-Identifier: GPL-2.0
"""CLNP requests that repeat: what XDP remembers of one must never decide another wrongly.

A flow is remembered for a second. So each change is made over netlink, which is quick, between
two requests of one flow.
"""

import random

from clnp import packets as osi
from clnp.owner import Owner, route
from clnp.packets import altered, clnp, esh, nsap
from lib import case, cases, defer, eq, fixture, genl, main, wait_for
from probe.lab import CLIENT_MAC, ROUTER_MAC
from xdp.router import FAR_NET, NET, OPEN, UNTAGGED, VLAN_10, Router

OTHER_MAC = "02:00:00:00:00:cc"
ECHO = clnp(FAR_NET, NET, bytes(600))


@fixture
def shared():
    return Router("router")


def router():
    r = shared()
    r.family.do("flush")
    r.apply(OPEN)
    return r


def frame(pdu, sender=CLIENT_MAC):
    return osi.frame(ROUTER_MAC, sender, pdu)


def replied_to(r, *frames):
    """The MAC address that each PDU in answer goes to."""
    return [reply.addresses[:6].hex(":") for reply in r.exchange(*frames)]


@cases(plain=b"", qos=osi.option(osi.QOS, b"\xc8"), recorded=osi.record_route(11, FAR_NET),
       too_long_to_remember=osi.option(osi.PADDING, bytes(26)))
def each_request_of_a_flow_gets_its_own_reply(options):
    r, chance = router(), random.Random(1)
    units = [0, 0xFF, 0xFF00, 0xFFFF, 0x8000, *chance.sample(range(1 << 16), 600)]
    requests = [clnp(FAR_NET, NET, b"x" + chance.randbytes(9), options=options, unit=unit)
                for unit in units]
    returned = {osi.QOS: osi.option(osi.QOS, b"\xc0"), osi.RECORD: osi.record_route(11)}
    before = r.counters("xdp")
    for sent in requests, list(map(osi.unsummed, requests[:5])):
        eq([reply.packet for reply in r.exchange(*map(frame, sent))],
           [clnp(NET, FAR_NET, request, osi.ERP, unit=unit ^ 0x8000,
                 options=returned.get(options[0], options) if options else b"")
            for request, unit in zip(sent, units)])
    eq(r.counters("xdp") - before, {("clnp", "answered"): len(units) + 5})


@case
def a_request_that_differs_in_any_octet_is_judged_anew():
    r = router()
    request = clnp(FAR_NET, NET, bytes(8), flags=osi.SP)
    for at in range(1, request[1]):
        damaged = request[:at] + bytes([request[at] ^ 0x10]) + request[at + 1:]
        eq(len(r.exchange(frame(request), frame(damaged))), 1, f"replies, with octet {at} damaged")
    eq(len(r.exchange(frame(request), frame(request[:-1]))), 1, "replies, with one cut short")
    with_model = clnp(FAR_NET, NET, b"\x81\0\0\7" + bytes(4), flags=osi.SP)
    eq([osi.parse(reply.packet).lifetime
        for reply in r.exchange(*map(frame, (request, with_model, with_model, request)))],
       [64, 7, 7, 64])
    eq(replied_to(r, frame(request), frame(request, OTHER_MAC)), [CLIENT_MAC, OTHER_MAC])
    eq(len(r.exchange(frame(request), frame(altered(request, 3, 0)))), 1, "with no lifetime left")


@case
def a_length_over_1500_is_left_to_the_stack():
    """Some routers send such frames, and the stack answers them in standard ones."""
    r = router()
    for ns in r.ns, r.client:
        ns.ip("link set eth0 mtu 1700")
        defer(ns.ip, "link set eth0 mtu 1500")
    whole = frame(clnp(FAR_NET, NET, bytes(1480)))
    eq(len(r.exchange(whole[:12] + (len(whole) - 14).to_bytes(2, "big") + whole[14:])), 2)


@case
def a_flow_holds_on_one_link_only():
    r = router()
    r.apply(OPEN + f"link {VLAN_10.name} domain red")
    request = clnp(FAR_NET, NET, flags=osi.SP)
    eq([reply.tag for reply in r.exchange(UNTAGGED.frame(request), VLAN_10.frame(request))], [b""])


@cases(
    refused=("line-del", {"type": "allow", "family": "any"}, []),
    no_net=("line-del", {"type": "clnp-net", "net": nsap(NET)}, []),
    clnp_off=("line-add", {"type": "link", "dev": "eth0", "clnp": 0}, []),
    other_domain=("line-add", {"type": "link", "dev": "eth0", "domain": "red"}, []),
    smaller_mtu=("line-add", {"type": "link", "dev": "eth0", "clnp-mtu": 512}, [CLIENT_MAC] * 2),
    static_route=("line-add", {"type": "clnp-route", "dev": "eth0", "lladdr": osi.mac(OTHER_MAC)},
                  [OTHER_MAC]),
)
def a_change_of_policy_holds_from_the_next_request(change):
    operation, line, wanted = change
    r = router()
    eq(replied_to(r, frame(ECHO), frame(ECHO)), [CLIENT_MAC] * 2)
    r.family.do(operation, line=line)
    eq(replied_to(r, frame(ECHO)), wanted)


@case
def so_do_a_hello_a_learned_route_and_their_ends():
    r = router()
    owner, link = Owner(r.ns), r.ns.ifindex("eth0")
    eq(replied_to(r, frame(ECHO), frame(esh(FAR_NET), OTHER_MAC), frame(ECHO),
                  frame(esh(FAR_NET, holding=0), OTHER_MAC), frame(ECHO)),
       [CLIENT_MAC, OTHER_MAC, CLIENT_MAC])
    owner.set([route("49", link, lladdr=OTHER_MAC)])
    eq(replied_to(r, frame(ECHO)), [OTHER_MAC])
    owner.family.close()
    eq(replied_to(r, frame(ECHO)), [CLIENT_MAC])

    # The flow is found again and again until the neighbour's time is up.
    family = genl.Family("xecho_clnp", r.ns)
    r.exchange(frame(esh(FAR_NET, holding=2), OTHER_MAC))
    wait_for(lambda: r.exchange(frame(ECHO)) and not family.dump("neighbor-get"), "it to expire")
    eq(replied_to(r, frame(ECHO)), [CLIENT_MAC])


@case
def a_known_flow_is_rate_limited():
    r = router()
    r.apply(OPEN + "rate 10")
    before = r.counters("xdp")
    replies = r.exchange(*[frame(ECHO)] * 200)
    counted = r.counters("xdp") - before
    eq((counted.total(), counted["clnp", "answered"]), (200, len(replies)))
    assert 0 < len(replies) < 200


main()
