# SPDX-License-Identifier: GPL-2.0
"""Between neighbours: NDNLPv2's fragments and congestion marks, and host names."""

import ctypes
import signal
import socket

from lib import Daemon, case, cases, contains, defer, eq, fixture, main, run, tmpdir, wait_for
from lib.clientcheck import json_events, select
from lib.netns import CLONE_NEWNS, MS_BIND, MS_REC, MS_SLAVE
from net import Forwarder, Upstream, fetch, icnping, key, namespace, new_port, routed, status
from wire import CCNX, CONGESTION, FORMATS, NDN, NO_ROUTE, PATH_ERROR, Path, number

MARK = NDN.uint(832, 1)

shared = fixture(routed)


@case
def fragments_in_any_order_and_from_two_senders():
    forwarder, consumer, up = shared()
    other = forwarder.udp()
    one, two = (NDN.fragments(NDN.interest(f"/data/{i}", extra=NDN.tlv(200, bytes(3000))), 1000,
                              first=2**64 - 2, headers=NDN.tlv(98, b"token")) for i in (1, 2))
    for mine, theirs in zip(one, reversed(two)):
        consumer.send(mine), other.send(theirs)
    up.get("interest", "/data/1"), up.get("interest", "/data/2")
    data = NDN.data("/data/1", bytes(range(250)) * 34)
    pieces = NDN.fragments(data, 22, first=7)
    for piece in pieces[1], *pieces:
        up.send(piece)
        up.quiet()
    got = consumer.get("data")
    eq((got.message, got.token), (data, b"token"))
    eq(consumer.ask(NDN.interest("/data/1")).frame, data, "from the store")


@case
def bad_and_surplus_fragments_are_dropped():
    forwarder, consumer, up = routed()
    interest = NDN.interest("/data/x", extra=NDN.tlv(200, bytes(400)))
    halves = NDN.fragments(interest, 300)
    bad = [
        NDN.fragments(interest, 1)[:1], [halves[0], NDN.fragments(interest, 200)[1]],
        NDN.fragments(NDN.interest("/data/x", extra=NDN.tlv(200, bytes(8800))), 5000),
        NDN.fragments(bytes(10000), 5000), NDN.fragments(interest, 300, headers=NDN.tlv(955)),
        [NDN.link(interest, headers=NDN.uint(81, 1) + NDN.uint(82, 2) + NDN.uint(83, 2))],
    ]
    for pieces in bad:
        consumer.send(*pieces)
    consumer.quiet()
    eq(forwarder.counters()["malformed"], len(bad))

    # The oldest half goes when 1,024 others wait.
    stream = forwarder.tcp()
    others = [NDN.fragments(interest, 300, first=10 * i) for i in range(1, 1025)]
    stream.send(halves[0], *(pieces[0] for pieces in others), halves[1])
    stream.quiet()
    up.quiet()
    stream.send(*NDN.fragments(interest, 300, first=5))
    up.get("interest", "/data/x")


def joined(peer, mtu):
    """The packet that the next fragments make up."""
    pieces = []
    while not pieces or len(pieces) < number(pieces[0][83]):
        frame = peer.frame()
        assert len(frame) <= mtu
        elements = NDN.split(NDN.fields(frame)[100])
        kinds = [kind for kind, _ in elements]
        eq(kinds, sorted(kinds[:-1]) + [80], "the order of the headers")
        pieces.append(dict(elements))
    eq([(number(p[82]), (number(p[81]) - number(pieces[0][81])) % 2**64) for p in pieces],
       [(i, i) for i in range(len(pieces))])
    headers = b"".join(NDN.tlv(*field) for field in pieces[0].items() if field[0] > 83)
    return NDN.parse(NDN.link(b"".join(p[80] for p in pieces), headers=headers))


@case
def packets_are_cut_to_the_mtu():
    narrow = Upstream()
    forwarder, consumer, up = routed("mtu 1420", f"route /narrow via {narrow.uri} mtu 256")
    sent = NDN.parse(NDN.interest("/narrow/x", extra=NDN.tlv(200, bytes(2000)), path=Path(),
                                  token=b"token"))
    consumer.send(sent.frame)
    got = joined(narrow, 256)
    eq((got.elements[-1], got.path.hops), (sent.elements[-1], 1))
    data = NDN.data("/narrow/x", bytes(range(250)) * 34)
    narrow.send(data)
    got = joined(consumer, 1420)
    eq((got.message, got.token), (data, b"token"))

    eq(forwarder.tcp().ask(NDN.interest("/narrow/x")).frame, data, "a stream has no MTU")
    fetch(CCNX, consumer, up, "/data/x", body=CCNX.tlv(1, bytes(8000)))
    fits = NDN.data("/data/fits", bytes(1420 - len(NDN.data("/data/fits", bytes(1000))) + 1000))
    consumer.send(NDN.interest("/data/fits"))
    up.get("interest")
    up.send(fits)
    eq(consumer.frame(), fits)


@case
def congestion_marks_travel_on_but_are_not_stored():
    _, consumer, up = shared()
    consumer.send(NDN.link(NDN.interest("/data/marked"), headers=MARK))
    eq(up.get("interest").mark, b"\1")
    up.send(NDN.link(NDN.data("/data/marked"), headers=MARK))
    eq(consumer.get("data").mark, b"\1")
    eq(consumer.ask(NDN.interest("/data/marked")).mark, None)

    for on_interest, on_nack in (b"", MARK), (MARK, b""):
        consumer.send(NDN.link(NDN.interest("/data/refused"), headers=on_interest))
        reason = NDN.tlv(800, NDN.uint(801, 50))
        up.send(NDN.link(up.get("interest").message, headers=reason + on_nack))
        nack = consumer.get("nack")
        eq((nack.reason, bool(nack.mark)), (CONGESTION, bool(on_nack)))


class Names:
    """The files of the name service, for the programs that are started with OPTIONS."""

    def __init__(self, hosts):
        namespace()
        self.folder = tmpdir()
        self.hosts = self.folder / "hosts"
        self.hosts.write_text(hosts)
        (self.folder / "resolv.conf").write_text("nameserver 127.0.0.1\noptions timeout:200\n")
        (self.folder / "nsswitch.conf").write_text("hosts: files dns\n")
        self.options = {"preexec_fn": self.mount}

    def mount(self):
        libc = ctypes.CDLL(None)
        eq(libc.unshare(CLONE_NEWNS), 0)
        eq(libc.mount(None, b"/", None, MS_REC | MS_SLAVE, None), 0)
        for path in self.folder.iterdir():
            eq(libc.mount(bytes(path), f"/etc/{path.name}".encode(), None, MS_BIND, None), 0)


def behind_dead_addresses():
    """A forwarder at far.test, whose first address refuses and whose second is mute."""
    far = Forwarder("/far", "rate off")
    Upstream("127.0.0.2", far.port)
    mute = socket.create_server(("127.0.0.2", far.port), backlog=0)
    defer(mute.close)
    # With its queue full, a listener drops further attempts.
    defer(socket.create_connection(mute.getsockname()).close)
    return far, Names("::1 far.test\n127.0.0.2 far.test\n127.0.0.1 far.test\n")


@cases("udp", "tcp")
def every_address_of_a_name_is_tried(scheme):
    far, names = behind_dead_addresses()
    via = f"{scheme}://far.test:{far.port}"
    near = Forwarder("/near", f"route /far via {via}", **names.options)
    wait_for(lambda: any(line.get("unresolved") is False for line in status("/near")), "a lookup")
    for f, uri in zip(FORMATS * 2, [near.uri] * 2 + [via] * 2):
        out = run(icnping(f, uri, "-j", "-c", 3, "--trust", key(0).pem, "/far"), **names.options)
        summary = json_events(out.stdout, 0)[-1]
        eq([summary[name] for name in ("received", "duplicates", "errors")], [3, 0, 0])

    out = run(icnping(NDN, f"{scheme}6://far.test:{far.port}", "/far"), 1, **names.options)
    contains(out.stderr, "is a forwarder listening")
    contains(run(icnping(NDN, via, "-I", "none0", "/far"), 2, **names.options).stderr, "none0")
    out = run(icnping(NDN, f"{scheme}://none.test", "/far"), 2, **names.options)
    contains(out.stderr, "cannot resolve none.test")


@case
def a_route_follows_its_name_from_one_address_to_the_next():
    port = new_port()
    one, two, three = (Upstream(f"127.0.0.{i}", port) for i in (2, 3, 4))
    names = Names("127.0.0.2 up.test\n127.0.0.3 up.test\n")
    route = f"route /data via udp://up.test:{port}"
    forwarder = Forwarder("/r", route, **names.options)
    wait_for(lambda: forwarder.counters()["faces"] == 2, "a lookup")
    consumer = forwarder.udp()
    fetch(NDN, consumer, one, "/data/to-both")
    two.get("interest", "/data/to-both")
    fetch(NDN, consumer, one, "/data/to-one")

    # It falls silent, so the retransmission goes to both.
    consumer.send(NDN.interest("/data/unanswered"))
    one.get("interest")
    fetch(NDN, consumer, two, "/data/unanswered")
    one.get("interest")
    one.refused(NDN.interest("/data/back-to-its-other-address"), NO_ROUTE)

    one.sock.close(), two.sock.close()
    consumer.refused(NDN.interest("/data/both-dead"), PATH_ERROR)
    names.hosts.write_text("127.0.0.4 up.test\n")
    forwarder.reload(route)
    wait_for(lambda: forwarder.counters()["faces"] == 2, "the new address")
    fetch(NDN, consumer, three, "/data/moved")


@case
def a_mute_name_server_holds_nothing_up():
    names, server = Names(""), Upstream("127.0.0.1", 53)
    lines = "route /udp via udp://slow.test", "route /tcp via tcp://slow.test"
    forwarder = Forwarder("/mute", *lines, **names.options)
    server.frame()
    consumer = forwarder.udp()
    consumer.send(NDN.interest("/tcp/x"))
    consumer.refused(NDN.interest("/udp/x"), PATH_ERROR)
    contains(forwarder.reload(*lines), "reloaded")
    eq([line["unresolved"] for line in status("/mute") if line["kind"] == "route"], [True, False])

    server.sock.close()
    server = Upstream("127.0.0.1", 53)
    client = Daemon(icnping(NDN, "udp://slow.test", "-j", "/x"), **names.options)
    server.frame()
    client.stop(signal.SIGINT)
    eq(select(json_events(client.stdout), "summary")[0]["sent"], 0)


main()
