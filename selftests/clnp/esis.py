# SPDX-License-Identifier: GPL-2.0
"""ES-IS: hellos, queries and redirects. See bed.py."""

import json

from clnp import packets
from clnp.bed import (A, A_MAC, B, B_MAC, FAR, HOST, MAC0, NET, OTHER_MAC, ROUTER, bed, grown)
from clnp.packets import ALL_ES, ALL_IS, ERP, altered, clnp, esh, ish, nsap, option, redirect
from lib import case, cases, contains, defer, eq, main, wait_for

HOLDING = 190
SECOND = "49.0003.0000.0000.0001.00"


@case
def hellos_follow_the_policy_and_the_link():
    b = bed("", fresh=True)
    b.apply(HOST + f"clnp net {SECOND} dev eth1")
    b.a.await_hello(esh(NET, holding=HOLDING), ALL_IS)
    b.b.await_hello(esh(SECOND, NET, holding=HOLDING), ALL_IS)
    b.apply(ROUTER + f"clnp net {SECOND} dev eth1")
    b.b.await_hello(ish(NET, HOLDING), ALL_ES)
    b.b.await_hello(ish(SECOND, HOLDING), ALL_ES)
    b.ns.ip("link set eth1 down")
    b.b.drain()
    b.ns.ip("link set eth1 up")
    b.b.await_hello(ish(SECOND, HOLDING), ALL_ES)


@case
def a_router_goes_by_one_system_id_on_a_link():
    """Its other NETs are a host's, in hellos that routers of other makes do not hear."""
    lower = "49.0000.0000.0000.00ee.00"
    b = bed("", fresh=True)
    b.apply(ROUTER + f"clnp net {SECOND}\nclnp net {lower} dev eth0")
    hellos = [ish(NET, HOLDING), ish(SECOND, HOLDING), esh(lower, holding=HOLDING)]
    eq([(frame.to, frame.payload) for frame in b.a.drain(hellos=True)][3:],
       [(ALL_ES, hello) for hello in hellos])
    b.a.send(ish(FAR), to=ALL_ES)
    eq([(frame.to, frame.payload) for frame in (b.a.receive(hellos=True) for _ in hellos)],
       list(zip((A_MAC, A_MAC, ALL_ES), hellos)), "to a newcomer")
    eq([b.exchange(clnp(A, net), to=ALL_ES)[0].payload for net in (SECOND, lower)], hellos[1:],
       "to a query")


@case
def a_hello_holds_eight_of_the_longest_nets():
    nets = [f"47{'00' * 17}{i:02x}00" for i in range(9)]
    b = bed()
    b.apply(HOST + "".join(f"clnp net {net} dev eth1\n" for net in nets))
    b.b.await_hello(esh(*nets[:8], holding=HOLDING), ALL_IS)
    eq(b.ask(clnp(A, nets[8])).source, nsap(nets[8]))


@case
def learning_and_forgetting():
    b = bed(fresh=True)
    b.b.send(esh(nsap(B, 1), nsap(B, 2), SECOND), esh(NET), to=ALL_IS)
    b.exchange(packets.unsummed(ish(A)))
    eq(b.neighbors(), {(nsap(B), "eth1", B_MAC, "end-system"),
                       (nsap(SECOND), "eth1", B_MAC, "end-system"),
                       (nsap(A), "eth0", A_MAC, "intermediate-system")})
    eq((b.first_hop(B), b.first_hop()), ([("eth1", B_MAC)], [("eth0", A_MAC)]))
    b.b.send(esh(B), source=OTHER_MAC)
    eq(b.first_hop(B), [("eth1", OTHER_MAC)], "after it has moved")
    b.b.send(esh(B, holding=0))
    eq(b.first_hop(B), [("eth1", OTHER_MAC)], "after a goodbye from where it was")
    b.b.send(esh(B, holding=0), source=OTHER_MAC)
    b.b.send(esh(SECOND, holding=1))
    eq(b.first_hop(B), [("eth0", A_MAC)], "after it has left")
    wait_for(lambda: len(b.neighbors()) == 1, "the holding time to end")
    eq(b.first_hop(SECOND), [("eth0", A_MAC)])
    b.ns.ip("link set eth0 down\nlink set eth0 up")
    eq((b.neighbors(), b.status()["neighbors"]), (set(), 1))
    wait_for(lambda: b.peers.operational("pa") and b.ns.operational("eth0"))


@case
def hellos_with_options_are_taken_and_broken_ones_are_not():
    b = bed(fresh=True)
    good = ish(A)
    broken = [good[:-1], good[:7] + b"\1\1" + good[9:], altered(good, 2, 2), altered(good, 4, 3),
              altered(good, 9, 11), altered(esh(A), 9, 2), packets.esis(packets.ESH, b""),
              packets.esis(packets.ISH, packets.counted(A) + b"\xc6\2\0"),
              packets.esis(packets.ISH, packets.counted(A) + b"\xc6\2\0\1" * 2),
              packets.esis(packets.RD, packets.counted(A, b"short", ""))]
    b.exchange(*broken)
    eq((b.neighbors(), b.status()["malformed"]), (set(), len(broken)))
    b.exchange(packets.esis(packets.ISH, packets.counted(A) + b"\xc6\2\0\x1e\x81\1\xcc"))
    eq(len(b.neighbors()), 1)


@cases(host=(HOST, ish(FAR), ALL_ES, esh(NET, holding=HOLDING)),
       between_hosts=(HOST, esh(FAR), ALL_IS, esh(NET, holding=HOLDING)),
       router=(ROUTER, esh(FAR), ALL_IS, ish(NET, HOLDING)))
def a_newcomer_is_greeted_once(example):
    policy, hello, group, greeting = example
    b = bed(policy, fresh=True)
    b.a.send(ish(B), source=OTHER_MAC)
    frames = b.exchange(hello, hello, to=group)
    eq([(frame.to, frame.payload) for frame in frames], [(A_MAC, greeting)])


@case
def a_greeting_is_not_greeted():
    """A router's greeting may include an ESH to the end systems."""
    b = bed(ROUTER, fresh=True)
    eq((b.exchange(ish(FAR)), b.exchange(esh(SECOND), to=ALL_ES)), ([], []))
    eq(len(b.neighbors()), 2)


@case
def query_configuration():
    b = bed(fresh=True)
    eq(b.first_hop(), [("eth0", ALL_ES), ("eth1", ALL_ES)])
    b.b.send(esh(FAR))
    eq(b.first_hop(), [("eth1", B_MAC)])


@case
def configuration_response():
    response, reply = bed().exchange(clnp(A, nsap(NET, 5)), to=ALL_ES)
    eq((response.to, response.payload), (A_MAC, esh(NET, holding=HOLDING)))
    eq((reply.to, reply.pdu.kind), (A_MAC, ERP))


@case
def a_router_on_another_link_does_not_get_a_hosts_answers():
    b = bed(fresh=True)
    b.b.send(ish(B))
    b.a.send(clnp(A, NET), clnp(A, FAR))
    eq([b.a.receive().pdu.kind for _ in "12"], [ERP, packets.ER])
    eq(b.first_hop(), [("eth1", B_MAC)], "it does get a request")


@case
def greetings_are_rate_limited():
    b = bed(fresh=True)
    news = [ish(FAR), ish(FAR, holding=0)] * 50
    sent = 0
    while not b.status()["rate-limited"] and sent < 5000:
        b.a.send(*news, to=ALL_ES)
        sent += 50
    greetings = len(b.settle())
    assert 90 <= greetings < sent, greetings
    eq(b.status()["rate-limited"], sent - greetings)


@case
def a_host_follows_redirects_from_its_next_hop_only():
    b = bed(fresh=True)
    b.exchange(ish(A))
    better = redirect(FAR, OTHER_MAC, B)
    b.b.send(better, source=A_MAC)
    b.a.send(better, source=B_MAC)
    b.a.send(better, to=ALL_ES)
    b.a.send(redirect(FAR, ALL_ES), redirect(A, OTHER_MAC))
    eq((b.first_hop(), b.first_hop(A)), ([("eth0", A_MAC)], [("eth0", A_MAC)]))
    b.a.send(better)
    eq(b.first_hop(), [("eth0", OTHER_MAC)])
    contains(b.neighbors(), (nsap(FAR), "eth0", OTHER_MAC, "redirect"))
    b.a.send(ish(B), ish(B, holding=0), source=OTHER_MAC)
    eq(b.first_hop(), [("eth0", A_MAC)], "once the better router has left")


@case
def a_redirect_is_forgotten_after_its_holding_time():
    b = bed(fresh=True)
    b.exchange(ish(A), redirect(FAR, OTHER_MAC, B, holding=1))
    eq(b.status()["redirects-taken"], 1)
    wait_for(lambda: b.first_hop() == [("eth0", A_MAC)], "the holding time to end")


@case
def a_router_follows_none():
    b = bed(ROUTER + f"clnp route default via {A} dev eth0", fresh=True)
    b.a.send(redirect(FAR, OTHER_MAC))
    eq((b.first_hop(), b.neighbors()), ([("eth0", A_MAC)], set()))


@case
def a_router_forwards_and_then_redirects():
    b = bed(ROUTER + f"""clnp route 49.0009 via {SECOND} dev eth0
                         clnp route 49.0008 via {OTHER_MAC} dev eth0""", fresh=True)
    b.exchange(ish(SECOND), source=OTHER_MAC)
    for destination, router in (FAR, SECOND), (SECOND, ""):
        relayed, advice = b.exchange(clnp(A, destination))
        eq((relayed.to, advice.to, advice.payload),
           (OTHER_MAC, A_MAC, redirect(destination, OTHER_MAC, router, 120)))
    kept = (option(packets.SECURITY, b"\x40\1") + option(packets.QOS, b"\xc1")
            + option(packets.PRIORITY, b"\3"))
    eq(b.exchange(clnp(A, FAR, options=option(packets.PADDING, b"x") + kept))[1].payload,
       packets.esis(packets.RD, packets.counted(FAR, packets.mac(OTHER_MAC), SECOND) + kept, 120))
    router = "49.0001.0000.0000.00f7.00"
    b.exchange(ish(router))
    eq(len(b.exchange(clnp(router, FAR))), 1, "a router is not redirected")
    before = b.status()
    # No NET to name; a source that is not on the link; a route that the source chose.
    b.exchange(clnp(A, "49.0008.00"), clnp(B, FAR), clnp(A, FAR, options=packets.source_route(NET)))
    eq(grown(before, b.status()), {"received": 4, "sent": 4, "forwarded": 3})


@cases(*"1d 1 00".split())
def a_system_with_a_route_for_a_selector_is_not_redirected_to(selector):
    b = bed(ROUTER + f"""clnp neighbor {SECOND} lladdr {OTHER_MAC} dev eth0
                         clnp route 49.0009 via {SECOND} dev eth0
                         clnp route {FAR[:-2]}{selector} via {SECOND} dev eth0""", fresh=True)
    others = "49.0009.0000.0000.0098.1d", "49.0009.0000.0000.009a.00"
    eq([len(b.exchange(clnp(A, to))) for to in (FAR, nsap(FAR, 0x1D), *others)],
       [2, 2, 2, 2] if selector == "00" else [1, 1, 2, 2], "the PDU, and perhaps a redirect")


@case
def a_static_neighbor_outranks_a_hello():
    b = bed(ROUTER, fresh=True)
    b.a.send(esh(B))
    eq(b.first_hop(B), [("eth1", B_MAC)])


@case
def a_new_mac_address_is_announced():
    b = bed()
    defer(b.ns.ip, f"link set eth0 address {MAC0}")
    b.ns.ip(f"link set eth0 address {OTHER_MAC}")
    while b.a.receive(hellos=True).raw[6:12] != packets.mac(OTHER_MAC):
        pass


@case
def xechoctl_shows_it_all():
    b = bed(ROUTER + f"clnp net {SECOND} dev eth1\nclnp route default via {B} dev eth1", fresh=True)
    b.exchange(ish(FAR, 60000))
    shown = json.loads(b.ns.run("xechoctl -j clnp show").stdout)
    assert 59000 < shown["neighbors"][2].pop("holding_time") <= 60000
    counters = shown.pop("counters")
    eq(set(counters), set(b.family.spec.enums["stat"]))
    eq((counters["hellos-received"], counters["received"]), (1, 2))
    eq(shown, {
        "loaded": True, "links": 2, "forwarding": True, "selectors": {"request": 30, "reply": 31},
        "nets": [{"net": NET}, {"net": SECOND, "dev": "eth1"}],
        "routes": [{"prefix": "default", "via": B, "dev": "eth1"},
                   {"prefix": "49.0001.ffff", "lladdr": A_MAC, "dev": "eth0"}],
        "neighbors": [{"net": A, "lladdr": A_MAC, "dev": "eth0", "role": "static"},
                      {"net": B, "lladdr": B_MAC, "dev": "eth1", "role": "static"},
                      {"net": FAR, "lladdr": A_MAC, "dev": "eth0", "role": "intermediate-system"}]})
    text = b.ns.run("xechoctl clnp show").stdout
    for line in ("running on 2 links\n", f"  {SECOND} dev eth1\n", f"  default via {B} dev eth1\n",
                 f"  {FAR} lladdr {A_MAC} dev eth0 intermediate-system ", "  hellos-received  "):
        contains(text, line)


main()
