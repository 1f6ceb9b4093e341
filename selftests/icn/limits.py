# SPDX-License-Identifier: GPL-2.0
"""Each limit of icnfwd, reached and passed."""

import os
import resource

from lib import case, cases, contains, eq, main, run, tmpdir, wait_for
from net import Forwarder, fetch, namespace, no_route, routed
from wire import CCNX, CONGESTION, FORMATS, NDN, NO_RESOURCES, NO_ROUTE, TOO_LARGE


def fill(f, peer, up, names, **options):
    """Send Interests until one is refused, and return how many were not."""
    for count, name in enumerate(names):
        peer.send(f.interest(name, **options), NDN.interest("/sentinel"))
        nack = peer.get("nack")
        if nack.reason != NO_ROUTE:
            eq(nack.reason, NO_RESOURCES)
            peer.get("nack", "/sentinel")
            return count
        up.get("interest", name)


@cases(*FORMATS)
def pit_entries(f):
    forwarder, greedy, up = routed("limit pit 16")
    peers = [greedy] + [forwarder.udp() for _ in range(5)]
    eq([fill(f, peer, up, (f"/data/{n}/{i}" for i in range(99))) for n, peer in enumerate(peers)],
       [8, 4, 2, 1, 1, 0], "each face's share")
    greedy.ask(f.echo("/example/r1"))
    up.send(f.data("/data/0/0"))
    greedy.get("data")
    fetch(f, peers[-1], up, "/data/room-again")


@case
def pit_memory_at_ten_times_the_limit():
    forwarder, _, up = routed("limit pit-memory 1")
    peers, large = [forwarder.tcp() for _ in range(13)], NDN.tlv(200, bytes(8000))
    for n, peer in enumerate(peers):
        peer.send(*(NDN.interest(f"/data/{n}/{i}", extra=large) for i in range(100)))
        eq(peer.get("nack").reason, NO_RESOURCES)
    wait_for(lambda: forwarder.counters()["interests"] == 1300, "all to be read")
    assert 900000 < forwarder.counters()["pit-bytes"] <= 1 << 20


@case
def waiters_and_variants_of_one_name():
    forwarder, consumer, up = routed()
    for _ in range(256):
        peer = forwarder.udp()
        peer.send(NDN.interest("/data/x"))
        peer.quiet()
    consumer.refused(NDN.interest("/data/x"), NO_RESOURCES)
    up.get("interest")
    for i in range(32):
        consumer.send(CCNX.interest("/data/y", key_id=bytes([i]) * 32))
        up.get("interest", "/data/y")
    consumer.refused(CCNX.interest("/data/y"), NO_RESOURCES)


@case
def members_that_have_left_use_up_no_room_in_an_entry():
    """A sync group asks for one name for as long as its state stays the same."""
    forwarder = Forwarder()
    steady = forwarder.app().register(NDN, "/sync")
    for _ in range(270):
        member = forwarder.app().register(NDN, "/sync")
        for sender, hearer in (member, steady), (steady, member):
            sender.send(NDN.interest("/sync/state"))
            sender.register(NDN, "/sync")
            hearer.get("interest")
        member.register(NDN, "/sync", "unregister").sock.close()


@case
def lifetime():
    _, consumer, left, right = routed(count=2)
    consumer.send(*(NDN.interest(f"/data/{i}", lifetime=(1 << 64) - 2) for i in range(2)))
    right.get("interest")
    left.send(NDN.nack(left.get("interest")))
    assert 0 < right.get("interest").lifetime <= 120000


@cases(*FORMATS)
def the_store_drops_what_was_used_least_recently(f):
    forwarder, consumer, up = routed("limit store 3")
    for name in "abc":
        fetch(f, consumer, up, f"/data/{name}")
    consumer.ask(f.interest("/data/a"))
    fetch(f, consumer, up, "/data/d")
    for name in "acd":
        consumer.ask(f.interest(f"/data/{name}"))
    fetch(f, consumer, up, "/data/b")
    forwarder.reload(f"route /data via {up.uri}", "limit store 0")
    fetch(f, consumer, up, "/data/b")
    eq(forwarder.counters()["store"], 0)


@case
def store_memory_at_ten_times_the_limit():
    forwarder, consumer, up = routed("limit store-memory 1")
    for i in range(1300):
        fetch(CCNX, consumer, up, f"/data/{i}", body=CCNX.tlv(1, bytes(8000)))
    assert 1000000 < forwarder.counters()["store-bytes"] <= 1 << 20


@case
def udp_faces():
    forwarder, first, up = routed("limit faces 2")
    first.send(NDN.interest("/data/first"))
    up.get("interest")
    for _ in range(20):
        forwarder.udp().quiet()
    eq(forwarder.counters()["faces"], 3, "two strangers and the next hop")

    second, late = forwarder.udp(), forwarder.udp()
    second.send(NDN.interest("/data/second"))
    up.get("interest")
    late.send(NDN.interest("/refused"))
    forwarder.wait_output('"limit faces" is reached')
    up.send(NDN.data("/data/first"))
    first.get("data")
    late.quiet()


@case
def connections_and_applications():
    forwarder = Forwarder("/r", "limit connections 2")
    held = [forwarder.tcp() for _ in range(2)] + [forwarder.app() for _ in range(256)]
    held[1].quiet(), held[-1].quiet()
    forwarder.tcp().closed(), forwarder.app().closed()
    held[0].sock.close()
    wait_for(lambda: forwarder.counters()["faces"] == 257, "the face to close")
    forwarder.tcp().quiet()


@case
def running_out_of_descriptors():
    forwarder = Forwarder()
    limit = resource.prlimit(forwarder.pid, resource.RLIMIT_NOFILE)
    used = len(os.listdir(f"/proc/{forwarder.pid}/fd"))
    resource.prlimit(forwarder.pid, resource.RLIMIT_NOFILE, (used, limit[1]))
    waiting = forwarder.tcp()
    forwarder.wait_output("cannot accept a connection")
    resource.prlimit(forwarder.pid, resource.RLIMIT_NOFILE, limit)
    waiting.quiet()


@case
def prefixes_of_applications():
    forwarder = Forwarder()
    apps = [forwarder.app() for _ in range(65)]
    for app in apps[:64]:
        app.register(NDN, "/shared")
    apps[64].refused(NDN.interest("/localhost/icnfwd/register/shared"), NO_RESOURCES)
    apps[64].register(NDN, "/" + "x" * 2044).register(NDN, "/" + "x" * 2044, "unregister")
    apps[64].refused(NDN.interest("/localhost/icnfwd/register/" + "x" * 2045), NO_RESOURCES)
    for i in range(1023):
        apps[0].register(CCNX, f"/{i}")
    apps[0].refused(CCNX.interest("/localhost/icnfwd/register/more"), NO_RESOURCES)
    apps[0].register(CCNX, "/0").register(CCNX, "/0", "unregister").register(CCNX, "/more")
    apps[0].sock.close()
    wait_for(lambda: forwarder.counters()["app-prefixes"] == 1, "its prefixes to go")


@case
def prefixes_of_all_applications():
    forwarder = Forwarder()
    template = CCNX.interest("/localhost/icnfwd/register/....")[:-4]
    for n in range(64):
        forwarder.app().send(b"".join(template + i.to_bytes(4, "big")
                                      for i in range(n << 10, n + 1 << 10)))
    wait_for(lambda: forwarder.counters()["app-prefixes"] == 65536, "all to be registered")
    forwarder.app().refused(template + b"more", NO_RESOURCES)


@case
def an_application_that_does_not_read():
    forwarder = Forwarder()
    forwarder.app().register(NDN, "/app")
    consumer, large = forwarder.tcp(), NDN.tlv(200, bytes(8000))
    consumer.send(*(NDN.interest(f"/app/{i}", extra=large) for i in range(400)))
    eq(consumer.get("nack").reason, CONGESTION)


@case
def a_burst_of_cache_hits_is_larger_than_the_queue_and_loses_nothing():
    forwarder, consumer, up = routed()
    names, app = [f"/data/{i}" for i in range(100)], forwarder.app()
    for name in names:
        fetch(CCNX, consumer, up, name, body=CCNX.tlv(1, bytes(8000)))
    app.send(b"".join(map(CCNX.interest, [*names * 3, "/none"])))
    for name in names * 3:
        app.get("data", name)
    app.get("nack", "/none")


@cases(*FORMATS)
def signing(f):
    def signed(peer, count):
        peer.send(*(f.echo("/example/r1") for _ in range(count)))
        reasons = [f.parse(peer.frame()).reason for _ in range(count)]
        assert set(reasons) <= {None, CONGESTION}
        return reasons.count(None)

    # Tokens come back with time, so only the first answers and the refusals are certain.
    forwarder, greedy, up = routed("rate 3 per-face 1")
    assert 1 <= signed(greedy, 30) < 30
    eq(signed(forwarder.udp(), 1), 1, "what the greedy one was refused, it did not use up")
    assert sum(signed(forwarder.udp(), 1) for _ in range(60)) < 60
    fetch(f, greedy, up, "/data/needs-no-signature")
    forwarder.reload("rate off")
    eq(signed(greedy, 30), 30)


@cases(*FORMATS)
def sizes(f):
    forwarder, consumer, up = routed()

    def padded(size, **options):
        def build(padding):
            return f.interest("/data/x", extra=f.tlv(0x1000, bytes(padding)), **options)
        return build(size - len(f.parse(build(1000)).message) + 1000)

    consumer.send(padded(8800))
    eq(len(up.get("interest").message), 8800)
    no_route(f, consumer, "/x" * 64)
    no_route(f, consumer, "/" + "x" * 8188)
    consumer.refused(f.interest("/x", hints=["/h"] * 8), NO_ROUTE)
    consumer.send(padded(8801), padded(20000), f.interest("/x" * 65), f.interest("/" + "x" * 8189),
                  f.interest("/x", hints=["/h"] * 9))
    consumer.quiet()
    eq(forwarder.counters()["malformed"], 5)
    stream = forwarder.tcp()
    stream.send(padded(20000)[:100])
    stream.closed()
    if f is NDN:
        consumer.refused(padded(8800, hop_limit=None), TOO_LARGE)


@case
def config_lines():
    namespace()
    path = tmpdir() / "conf"
    for limit, line in [
        (16, "name /{}"), (16, "region /{}"), (16, "border /{}"),
        (16, "listen udp://127.0.0.1:{}"), (256, "allow from 2001:db8::{}"),
        (8, "route /a via udp://127.0.0.1:{}"), (512, "route /{0} via udp://127.0.0.1:{0}"),
        (1024, "strategy /{} multicast"), (1000000, "route /{} via udp://[::1]"),
    ]:
        path.write_text("".join(line.format(i + 1) + "\n" for i in range(limit + 1)))
        contains(run(["icnfwd", "--check", "-f", path], 2).stderr,
                 f"conf:{limit + 1}: more than {limit} ")


main()
