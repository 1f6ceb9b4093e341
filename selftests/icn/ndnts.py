# SPDX-License-Identifier: GPL-2.0
"""NDNts, which knows nothing of our code, as consumer, application, responder and forwarder."""

import json
from pathlib import Path

from lib import Daemon, case, cases, eq, fixture, main, npm, run, wait_for
from lib.clientcheck import select
from net import Forwarder, new_port, ping, status
from wire import NDN

# Before the namespace, from which no registry can be reached.
PEER = fixture(lambda: npm.node(Path(__file__).with_name("peer.mjs")))


def answers(events):
    return [(e["from"], e["status"], e["detail"]["trust"]) for e in select(events, "reply")]


@fixture
def chain():
    """r1 --- r2 --- an NDNts application"""
    command = PEER()
    r2 = Forwarder("/example/r2", key_number=1)
    r1 = Forwarder("/example/r1", f"route /example/r2 via {r2.uri}", f"route /app via {r2.uri}")
    Daemon([*command, "application", r2.socket, "/app"])
    wait_for(lambda: r2.counters()["app-prefixes"], "NDNts to register its prefix")
    return r1


@cases("udp", "tcp")
def it_verifies_our_replies_and_fetches_through_us(scheme):
    r1, name = chain(), f"/app/{scheme}"
    out = run([*PEER(), "consumer", scheme, r1.port, "ping:/example/r1", f"ping:{name}",
               f"fetch:{name}", f"ping:{name}"]).stdout
    sound = {"freshness": 1, "forgery": "refused"}
    eq([json.loads(line) for line in out.splitlines()], [
        {"sender": "/example/r1", "code": 1, **sound},
        {"sender": "/example/r2", "code": 2, **sound},
        f"this is {name}",
        {"sender": "/example/r1", "code": 3, **sound},
    ])


@case
def it_manages_us_over_tcp():
    command = PEER()
    r1 = Forwarder("/example/r1", *(f"route /many/{i} via udp://127.0.0.1:9" for i in range(300)))
    eq(json.loads(run([*command, "manager", r1.port]).stdout), {
        "codes": [200, 200], "prefixes": 301, "last": ["/managed", 3, True],
        "own": [f"tcp4://127.0.0.1:{r1.port}", 1], "faces": 2, "channels": 3, "capacity": 16384,
        "strategies": ["/localhost/nfd/strategy/multicast"],
    })


@case
def it_exchanges_fragments_with_us():
    narrow = Forwarder("/example/r0", f"route /app via {chain().uri}", "mtu 300")
    eq(int(run([*PEER(), "narrow", narrow.port, "/app"]).stdout), len("this is /app/") + 1000)
    [face] = (line for line in status("/example/r0") if line.get("role") == "neighbour")
    assert face["in_bytes"] > 1100, "the Interest did not come in fragments"


@case
def it_answers_icnping():
    command, port = PEER(), new_port()
    r1 = Forwarder("/example/r1", f"route /ndnts via udp://127.0.0.1:{port}")
    Daemon([*command, "responder", port, r1.port, "/ndnts"], "ready")
    for options in [], ["--mode", "fallback"]:
        eq(answers(ping(NDN, r1, "-c", 3, *options, "/ndnts")),
           [("/ndnts", "forwarder", "unpinned")] * 3)
    eq(answers(ping(NDN, r1, "--ndnping", "/ndnts")), [("/ndnts", "ndnping server", "unverified")])
    ping(NDN, r1, "--trust", r1.key.pem, "/ndnts", status=4)


@case
def its_forwarder_carries_our_echoes():
    """icnping --- r1 --- NDNts --- r2"""
    command, down, up = PEER(), new_port(), new_port()
    r2 = Forwarder("/example/r2", key_number=1)
    r1 = Forwarder("/example/r1", f"route /example/r2 via udp://127.0.0.1:{down}")
    Daemon([*command, "forwarder", down, r1.port, up, r2.port, "/example/r2"], "ready")
    eq(answers(ping(NDN, r1, "-c", 3, "--no-cache", "/example/r2")),
       [("/example/r2", "forwarder", "unpinned")] * 3)


main()
