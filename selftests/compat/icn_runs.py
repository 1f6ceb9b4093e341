# SPDX-License-Identifier: GPL-2.0
"""icnfwd's files, key and counters and icnping's output, with the peers of selftests/icn."""

import socket

from compat.frozen import FIRST, copy_of, metric_facts, outcome, still_offered, use_helpers_of
from lib import Daemon, case, eq, main, run, wait_for

use_helpers_of("icn")
from net import Forwarder, Peer, Upstream, fetch, icnping, namespace  # noqa: E402
from wire import CCNX, CONGESTION, DISCOVERY, NDN, NO_RESOURCES, Path  # noqa: E402

KEY = "icnfwd-TEST-ONLY.key"
PIN = "--trust", FIRST / f"{KEY}.pub"


class Sample(Forwarder):
    """icnfwd with a frozen file, in a folder of its own."""

    def __init__(self, name="icnfwd.conf"):
        namespace()
        folder = copy_of(FIRST, name, KEY)
        (folder / "example+r1.key").hardlink_to(folder / KEY)
        self.port, self.socket, self.uri = 6363, folder / "socket", "udp://127.0.0.1"
        Daemon.__init__(self, ["icnfwd", "-f", name], "ready$", cwd=folder,
                        env={} if name == "icnfwd.conf" else {"STATE_DIRECTORY": str(folder)})


def next_hop(port):
    up = Upstream()
    up.sock.close()
    Peer.__init__(up, socket.socket(type=socket.SOCK_DGRAM))
    up.sock.bind(("127.0.0.1", port))
    return up


@case
def names_listeners_and_the_key():
    forwarder = Sample()
    run(icnping(NDN, forwarder, *PIN, "/example/r1"))
    run(icnping(CCNX, "tcp://[::1]:7000", *PIN, "/example/other"))
    run(icnping(NDN, f"unix://{forwarder.socket}", *PIN, "/example/r1"))
    stranger = forwarder.udp("127.0.0.9")
    stranger.send(NDN.echo("/example/r1"))
    forwarder.udp().quiet()
    counters = forwarder.counters()
    eq(counters["refused"], 1)
    forwarder.app().register(NDN, "/app").register(NDN, "/app", "unregister")
    still_offered("icnfwd.txt", [*(f"counter {name}" for name in counters),
                                 f"key {forwarder.wait_output('sha256:[0-9a-f]+')[0]}"])


@case
def the_key_is_found_under_its_default_name():
    run(icnping(NDN, Sample("icnfwd-limits.conf"), *PIN, "/example/r1"))


@case
def routes_regions_and_borders():
    consumer, cheap, dear, default = Sample().udp(), *map(next_hop, (7001, 7002, 7003))
    for name in "/data/a", "/data/b":
        fetch(NDN, consumer, cheap, name)
    consumer.send(NDN.interest("/data/c"))
    cheap.send(NDN.nack(cheap.get("interest")))
    dear.get("interest", "/data/c")
    fetch(NDN, consumer, default, "/elsewhere")
    consumer.send(NDN.interest("/data/d", hints=["/isp/here"]), NDN.interest("/site/data/e"))
    eq(cheap.get("interest", "/data/d").hints, [])
    cheap.get("interest", "/data/e")


@case
def memory_limits():
    forwarder, up = Sample(), next_hop(7001)
    consumer = forwarder.udp()
    for i in range(140):
        fetch(CCNX, consumer, up, f"/data/{i}", body=CCNX.tlv(1, bytes(8000)))
    consumer = forwarder.app()
    consumer.send(*(NDN.interest(f"/data/x/{i}", extra=NDN.tlv(200, bytes(8000)))
                    for i in range(100)))
    eq(consumer.get("nack").reason, NO_RESOURCES)
    counters = forwarder.counters()
    assert 900000 < counters["store-bytes"] <= 1 << 20 and 400000 < counters["pit-bytes"], counters


@case
def limits_on_entries():
    forwarder, up = Sample("icnfwd-limits.conf"), next_hop(7001)
    consumer = forwarder.udp()
    for i in range(5):
        fetch(NDN, consumer, up, f"/data/{i}")
    consumer.send(*(NDN.interest(f"/data/x/{i}") for i in range(9)))
    eq(consumer.get("nack", "/data/x/8").reason, NO_RESOURCES, "one face gets half")
    for _ in range(6):
        forwarder.udp().quiet()
    counters = forwarder.counters()
    eq((counters["store"], counters["faces"]), (3, 5), "the next hop is a face beyond the limit")
    for _ in range(2):
        forwarder.tcp().quiet()
    forwarder.tcp().closed()


@case
def rate_and_label_lifetime():
    consumer, up = Sample("icnfwd-limits.conf").udp(), next_hop(7001)
    consumer.send(*(NDN.echo("/example/r1") for _ in range(60)))
    eq({NDN.parse(consumer.frame()).reason for _ in range(60)}, {None, CONGESTION})

    def labels():
        consumer.send(NDN.echo("/data/x", path=Path(DISCOVERY)))
        up.send(NDN.data(up.get("interest").name, path=Path(DISCOVERY)))
        return consumer.get("data").path.labels

    first = labels()
    wait_for(lambda: labels() != first, "a new label")


@case
def a_bad_file_exits_with_2():
    run(f"icnfwd --check -f {FIRST}/policy", 2)


@case
def output():
    inner = Sample()
    outer = Forwarder("/outer", f"route /example via {inner.uri}", f"route /site via {inner.uri}")
    outer.app().register(NDN, "/app")
    facts = set()
    for scene, command in {
        "pinned": icnping(NDN, outer, *PIN, "/example/r1"),
        "unpinned": icnping(CCNX, outer, "/app"),
        "behind a border": icnping(NDN, outer, *PIN, "/site/example/r1"),
        "exploring": icnping(NDN, outer, *PIN, "--explore", "/example/r1"),
        "untrusted": icnping(NDN, outer, *PIN, "/outer"),
        "no route": icnping(NDN, outer, "/nowhere"),
        "silent": icnping(NDN, Upstream(), "-W", 0.01, "/example/r1"),
    }.items():
        facts |= outcome(scene, Daemon([*command, "-j"]))
    metrics = run(icnping(NDN, outer, *PIN, "--explore", "--prometheus", "/example/r1"))
    still_offered("icnping.txt", facts | metric_facts(metrics.stdout))


main()
