# SPDX-License-Identifier: GPL-2.0
"""A CLNP echo beside Linux's ICMP echo: instructions a request, or replies a second."""

import os

from bench.rig import COUNTING, NOWHERE, ROUTER_MAC, SENDER_MAC, UNIT, Rig
from clnp import packets
from clnp.bed import Peer
from clnp.load import POLICY, REQUEST, SOURCE, routes
from lib import eq, figures, modprobe
from probe import packets as ip


def echo(rig: Rig, policy: str) -> list[bytes]:
    """The frames to send, once they have been seen to get the right reply under this policy."""
    rig.apply(POLICY + policy)
    peer = Peer(rig.sender, "eth0", SENDER_MAC, ROUTER_MAC)
    peer.send(REQUEST)
    reply = peer.receive()
    eq((reply.to, reply.pdu.data), (NOWHERE, REQUEST))
    peer.socket.close()
    return [packets.frame(ROUTER_MAC, SENDER_MAC, REQUEST)]


def ping(rig: Rig) -> list[bytes]:
    """An IP packet of 100 octets too."""
    rig.apply("")
    rig.router.ip(f"""address replace 192.0.2.2/24 dev eth0
                      neigh replace 192.0.2.1 lladdr {NOWHERE} dev eth0""")
    message = ip.icmp("192.0.2.1", "192.0.2.2", 8, bytes(4 + 72))
    return [ip.frame(ROUTER_MAC, SENDER_MAC, ip.ip("192.0.2.1", "192.0.2.2", message))]


def costs(rig: Rig) -> None:
    linux = figures.record("ICMP echo, 100 octets: Linux", rig.cost(ping(rig)), UNIT)
    cases = {"from a neighbor": f"clnp neighbor {SOURCE} lladdr {NOWHERE} dev eth0",
             "1 route": routes(1), "10,000 routes": routes(10000)}
    ours = {name: figures.record(f"CLNP echo, {name}", rig.cost(echo(rig, policy)), UNIT)
            for name, policy in cases.items()}
    for name in "from a neighbor", "1 route":
        figures.goal(f"CLNP echo, {name}", linux / ours[name], "times cheaper", at_least=1.6)
    figures.goal("10,000 CLNP routes", ours["10,000 routes"] / ours["1 route"], "times 1 route",
                 at_most=1.25)


def throughput(rig: Rig) -> None:
    most = min(len(os.sched_getaffinity(0)), 2)
    for cpus in [most] if figures.GUEST else range(1, most + 1):
        figures.record(f"ICMP echo, {cpus} CPU: Linux", rig.per_second(ping(rig), cpus),
                       "replies/s")
        figures.record(f"CLNP echo, {cpus} CPU", rig.per_second(echo(rig, routes(1)), cpus),
                       "replies/s")


def benchmark() -> None:
    # Any bridge loads llc, and then every 802.3 frame is handed to it too.
    modprobe("xecho_clnp", "llc")
    rig = Rig()
    if COUNTING or not figures.GUEST:
        costs(rig)
    if not COUNTING:
        throughput(rig)


figures.main(benchmark)
