# SPDX-License-Identifier: GPL-2.0
"""Everything changes while another CPU sends requests of both protocols.

    traffic --- eth0 -+- router: the dummies "open" and "secret", and a VRF
                      +- the roamer, a macvlan that comes and goes

The policies are such that a mixture of two would give an answer that neither allows: RED's label
for eth0 with BLUE's for "secret", or RED's rules with WIDE's labels, show "secret" to the peer.
"""

import itertools
import os
import random
import socket
from pathlib import Path
from typing import NamedTuple

from clnp import packets as osi
from lib import Netns, case, defer, eq, fixture, genl, main, wait_for
from policy.router import Client
from policy.samples import PROBE_ON, allow, many
from probe import packets
from probe.packets import NO_INTERFACE, OK, by_address, by_afi, by_index, by_name
from stress import rig
from stress.rig import (A, B, ETH0, EVERY_KIND, NET, NO_RATE, OWN, OWN_MAC, PEER_MAC,
                        ROUNDS, SEED, Router, fragments, link, net, osi_frame, probe)
from stress.traffic import Traffic, fork, stop

LOADS = int(os.environ.get("LOADS") or 5)
OPEN, SECRET, VRF, ROAMER, WITNESS = range(11, 16)
ROAMER_MAC, ROAMER_NET = "02:00:00:00:00:09", "49.0001.0000.0000.0009.00"
STRANGER = "192.0.2.77"


def policy(near, far, *rules):
    return [PROBE_ON, NO_RATE, link("*", domain=near), link("secret*", domain=far),
            link("eth0", clnp=1), link("open*", clnp=1), net(NET, "eth0"),
            net(ROAMER_NET, "open1"), *rules]


TO_PEER = [allow("name,index,address", "192.0.2.1/32"), allow("clnp", "490001/24"),
           allow("name,index,address", "2001:db8::/32")]
POLICIES = {
    "RED": policy("red", "blue", *TO_PEER),
    "BLUE": policy("blue", "red", *TO_PEER),
    "WIDE": policy("red", "red", allow("name", f"{STRANGER}/32"), allow("clnp", "490002/24")),
    "OFF": [allow(EVERY_KIND, "any"), net(NET)],
}


class State(NamedTuple):
    policy: str = "RED"
    icmp: bool = True
    clnp: bool = True
    # Whether the roamer is in the domain of eth0, and whether it is ready for requests.
    visible: bool = False
    ready: bool = False


def in_fragments(version, body):
    message = packets.request(rig.PEER[version], OWN[version], body + bytes(40))
    return [packets.frame(OWN_MAC, PEER_MAC, piece) for piece in fragments(version, message, 32, 1)]


REQUESTS = {
    "open": [probe(4, by_name("open"))],
    "open, in fragments": in_fragments(6, by_index(OPEN)),
    "secret": [probe(4, by_index(SECRET))],
    "secret, by address": [probe(6, by_address("203.0.113.1"))],
    "secret, as the roamer's name": [probe(4, by_name("secret1"))],
    "stranger": [probe(4, by_name("secret"), STRANGER)],
    "roamer": [probe(6, by_index(ROAMER))],
    "roamer, by MAC": [probe(4, by_afi(6, packets.mac(ROAMER_MAC)))],
    "through the roamer": [probe(4, by_name("open"), to=ROAMER_MAC)],
    "clnp": [osi_frame(osi.esh(A), osi.ALL_IS), osi_frame(osi.clnp(A, NET))],
    "clnp, in segments": list(map(osi_frame, osi.parse(osi.clnp(A, NET, bytes(64))).pieces(32))),
    "clnp stranger": [osi_frame(osi.clnp(B, NET))],
    "clnp through the roamer": [osi_frame(osi.clnp(A, NET, flags=osi.SP), ROAMER_MAC)],
}
STATES = [State(*values) for values in itertools.product(POLICIES, *[(False, True)] * 4)]


def allowed(state, name):
    is_clnp = name.startswith("clnp")
    served = ("WIDE",) if "stranger" in name else ("RED", "BLUE")
    if state.policy not in served or not (state.clnp if is_clnp else state.icmp):
        return {None}
    if name.endswith("through the roamer"):
        if not state.visible:
            return {None} if is_clnp else {None, NO_INTERFACE}
        return {"echo" if is_clnp else OK} | (set() if state.ready else {None})
    if is_clnp:
        return {"echo"}
    hidden = name.startswith("secret") or (name.startswith("roamer") and not state.visible)
    return {NO_INTERFACE if hidden else OK}


@fixture
def bed():
    rig.load_all()
    # Changes wait less for RCU, so objects are freed sooner under the other CPU's feet.
    expedited = Path("/sys/kernel/rcu_expedited")
    defer(expedited.write_text, expedited.read_text())
    expedited.write_text("1")
    # Holds the static keys of all our hooks, since QEMU can crash a guest that flips one.
    Netns("bystander").run("nft -f -", input="""
        table inet t { chain a { type filter hook prerouting priority 0; }; }
        table inet t { chain b { type filter hook input priority 0; }; }
        table netdev t { chain c { type filter hook egress device lo priority 0; }; }
        """)
    router = Router()
    tap = router.connect()
    router.rtnl.neighbor(ETH0, STRANGER, PEER_MAC)
    router.rtnl.add(OPEN, "open")
    router.rtnl.add(SECRET, "secret")
    router.rtnl.address(SECRET, "203.0.113.1")
    router.rtnl.add_vrf(VRF, "vrf0")
    return router, tap


def start():
    router, tap = bed()
    rig.load_all()
    router.apply(POLICIES["RED"])
    tap.answers()
    # A CLNP port follows its policy a moment late, and is silent meanwhile.
    return router, Traffic(tap, REQUESTS, STATES, allowed, State(),
                           lambda name: name.startswith("clnp") or "through" in name)


@case
def policies_are_swapped():
    router, traffic = start()
    client = Client(router.ns)
    swaps = list(itertools.permutations(POLICIES, 2)) * ROUNDS
    random.Random(SEED).shuffle(swaps)
    for pair in swaps:
        for name in pair:
            with traffic.changing(policy=name):
                client.apply(POLICIES[name])
        traffic.lap()
    traffic.finish()


@case
def a_link_is_created_renamed_moved_and_deleted():
    router, traffic = start()
    here, away = router.rtnl, Router()
    away.apply([PROBE_ON, link("*", clnp=1, by_description=1)])
    with open(router.ns.path) as home, open(away.ns.path) as abroad:
        def rename(name):
            here.set(ROAMER, False)
            here.set(ROAMER, name=name)

        def bring_up():
            here.set(ROAMER, True)
            here.address(ROAMER, "198.51.100.9/24")
            here.address(ROAMER, "2001:db8:9::9/64")

        def go_abroad():
            here.set(ROAMER, netns=abroad.fileno())
            away.rtnl.set(ROAMER, True)

        steps = [
            (lambda: here.add(ROAMER, "secret1", "macvlan", parent=ETH0, mac=ROAMER_MAC), 0, 0),
            (lambda: rename("open1"), 1, 0),
            (bring_up, 1, 1),
            (lambda: here.set(ROAMER, master=VRF), 0, 0),
            (lambda: rename("secret1"), 0, 0),
            (lambda: here.set(ROAMER, master=0), 0, 0),
            (bring_up, 0, 0),
            (lambda: rename("open1"), 1, 0),
            (bring_up, 1, 1),
            (go_abroad, 0, 0),
            (lambda: away.rtnl.set(ROAMER, netns=home.fileno()), 1, 0),
            (bring_up, 1, 1),
            (lambda: here.delete(ROAMER), 0, 0),
        ]
        for action, visible, ready in steps * ROUNDS:
            with traffic.changing(visible=bool(visible), ready=bool(ready)):
                action()
            traffic.lap()
    traffic.finish()


def destroy_a_busy_namespace(witness):
    """It has a neighbour, reassemblies, a request of its own and a reply that awaits ARP."""
    doomed = Router()
    tap = doomed.connect()
    with open(witness.path) as target:
        doomed.rtnl.add_veth(WITNESS, "near", "far", target.fileno())
    doomed.apply([PROBE_ON, allow(EVERY_KIND, "any"), link("*", clnp=1), net(NET)])
    tap.send(osi_frame(osi.esh(A), osi.ALL_IS), REQUESTS["clnp, in segments"][0],
             REQUESTS["open, in fragments"][0], probe(4, by_index(1), STRANGER),
             probe(6, by_index(1)))
    clnp = genl.Family("xecho_clnp", doomed.ns)
    clnp.do("send", destination=osi.nsap(A))
    clnp.do("learned-set", total=1, learned=[{"discard": True}])
    status = clnp.do("status-get")
    assert status["neighbors"] and status["reassembly-bytes"] and status["clients"], status
    tap.abandon()
    clnp.close()
    doomed.rtnl.socket.close()
    doomed.ns.delete()


def links_of(ns):
    with ns:
        return [name for _, name in socket.if_nameindex()]


@case
def namespaces_end_with_work_pending():
    router, traffic = start()
    # The last two race the unloading of a protocol, which a stuck namespace would block.
    for module in (None, "clnp", "icmp") * ROUNDS:
        with traffic.changing():
            destroy_a_busy_namespace(router.ns)
        if module:
            with traffic.changing(**{module: False}):
                rig.unload(f"xecho_{module}")
            with traffic.changing(**{module: True}):
                rig.load(f"xecho_{module}")
        wait_for(lambda: "far" not in links_of(router.ns), "the namespace to end")
    traffic.finish()


def users_of_core():
    with open("/sys/module/xecho/refcnt") as count:
        return int(count.read())


@case
def clients_are_killed_mid_apply_and_mid_dump():
    router, traffic = start()
    padded = POLICIES["RED"] + many(200)

    def mid_apply(client, ready):
        client.begin(POLICIES["WIDE"])
        ready()

    def mid_commit(client, ready):
        while True:
            transaction = client.begin(padded)
            ready()
            client.do("apply-commit", transaction=transaction, count=len(padded))

    def mid_dump(client, ready):
        # With a small buffer, the kernel's dump stays unfinished.
        client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        client.socket.send(client.message("line-get", genl.DUMP))
        ready()

    def victim(act, pipe):
        act(Client(router.ns, read_size=4096), lambda: os.write(pipe, b"."))
        os.read(os.pipe()[0], 1)

    router.apply(padded)
    for act in (mid_apply, mid_commit, mid_dump) * ROUNDS:
        reader, writer = os.pipe()
        defer(os.close, reader)
        with traffic.changing():
            pid = fork(lambda: victim(act, writer))
            os.close(writer)
            eq(os.read(reader, 1), b".", "the client's sign")
            if act is mid_dump:
                eq(users_of_core(), 3, "two protocols and the dump")
                # The dump alone now holds its policy.
                router.apply(padded)
            stop(pid)
        traffic.lap()
    wait_for(lambda: users_of_core() == 2, "the dump to let go of the module")
    eq(len(Client(router.ns).lines()), len(padded), "the lines of the policy")
    for client in [Client(router.ns) for _ in range(16)]:
        client.begin()
    traffic.finish()


@case
def modules_are_loaded_and_unloaded():
    router, traffic = start()
    chance = random.Random(SEED)

    def switch(module, on):
        with traffic.changing(**{module: on}):
            (rig.load if on else rig.unload)(f"xecho_{module}")

    for cycle in range(LOADS):
        for module in chance.sample(["icmp", "clnp"], 2):
            switch(module, False)
        with traffic.changing(policy="OFF"):
            rig.unload("xecho")
        rig.load("xecho")
        for step in chance.sample(["icmp", "clnp", "RED"], 3):
            if step in POLICIES:
                with traffic.changing(policy=step):
                    router.apply(POLICIES[step])
            else:
                switch(step, True)
        if cycle % 10 == 0:
            traffic.lap()
    traffic.finish()


main()
