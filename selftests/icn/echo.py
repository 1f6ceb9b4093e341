# SPDX-License-Identifier: GPL-2.0
"""The forwarder's side of RFC 9508 and RFC 9531, packet by packet.

    consumer --- icnfwd /example/r1 --- next hops for /data, or applications
"""

from lib import case, cases, contains, eq, main, wait_for
from lib.clientcheck import select
from net import Forwarder, Upstream, fetch, key, no_route, ping, routed
from wire import (CCNX, DISCOVERY, FALLBACK, FORMATS, HOP_LIMIT, MALFORMED, NDN, NO_ROUTE, PARTIAL,
                  PROHIBITED, STALE, STRICT, Path, sha256)


def answer(f, peer, name, **options):
    """Who answers an echo and why, once its signature has been checked."""
    request = f.parse(f.echo(name, **options))
    peer.send(request.frame)
    reply = peer.get("data", request.name)
    key(0).verify(reply.signed, reply.signature)
    sender, code = f.read_echo(reply)
    return "".join("/" + value.decode() for _, value in sender), code


def discover(f, consumer, up, name="/data/x", beyond=()):
    """The path that an echo brings back, with the labels BEYOND from further on."""
    consumer.send(f.echo(name, path=Path()))
    up.send(f.reply(up.get("interest").name, "/far", 1, None, path=Path(labels=list(beyond))))
    return consumer.get("data").path


@case
def ndn_reply_has_the_form_of_the_rfc():
    reply = Forwarder().udp().ask(NDN.echo("/example/r1"))
    eq([kind for kind, _ in reply.elements], [7, 20, 21, 22, 23])
    eq(reply.fields[20], NDN.uint(24, 0) + NDN.uint(25, 1), "ContentType, FreshnessPeriod")
    eq(reply.payload, NDN.name_tlv("/example/r1") + NDN.tlv(200, b"\0\1"))
    eq(NDN.fields(reply.fields[22])[27], b"\1", "SignatureSha256WithRsa")
    eq(reply.path, Path(DISCOVERY, [], 0, 0, 64))


@case
def ccnx_reply_has_the_form_of_the_rfc():
    reply = Forwarder().udp().ask(CCNX.echo("/example/r1"))
    eq((reply.type, reply.message_type, reply.frame[4:6]), (6, 2, b"\0\0"))
    eq([kind for kind, _ in reply.elements], [0, 5, 6, 1])
    eq((reply.fields[5], reply.fields[6]), (b"\0", bytes(8)), "PayloadType, ExpiryTime")
    eq(reply.payload, CCNX.echo_payload("/example/r1", 1, key(0)))
    eq((reply.algorithm, reply.details[9]), (5, CCNX.tlv(1, sha256(key(0).der))))
    eq(reply.path, Path(DISCOVERY, [], 0, 0, 0))


@cases(*FORMATS)
def the_three_codes(f):
    forwarder, consumer, up = routed("name /second/name", "route /app/remote via udp://127.0.0.1:9")
    app = forwarder.app().register(f, "/app")
    eq(answer(f, consumer, "/example/r1"), ("/example/r1", 1))
    eq(answer(f, consumer, "/second/name", hop_limit=1), ("/second/name", 1))
    for inexact in "/example", "/example/r1/x":
        consumer.refused(f.echo(inexact), NO_ROUTE)

    eq(answer(f, consumer, "/app"), ("/example/r1", 2))
    eq(answer(f, consumer, "/app/any/thing"), ("/example/r1", 2))
    consumer.refused(f.echo("/app/remote/x", hop_limit=1), HOP_LIMIT)
    app.quiet()

    fetch(f, consumer, app, "/app/file")
    eq(answer(f, consumer, "/app/file"), ("/example/r1", 3))
    eq(answer(f, consumer, "/app/file", no_cache=True), ("/example/r1", 2))
    fetch(f, consumer, up, "/data/a/b")
    eq(answer(f, consumer, "/data/a/b"), ("/example/r1", 3))
    for name, no_cache in ("/data/a", False), ("/data/a/b", True):
        sent = f.parse(f.echo(name, no_cache=no_cache))
        consumer.send(sent.frame)
        got = up.get("interest", sent.name)
        eq(got.elements[-1] if no_cache else None, sent.elements[-1] if no_cache else None)
        up.send(f.reply(sent.name, "/far", 2, None))
        consumer.get("data", sent.name)


@cases(*FORMATS)
def the_key_is_served_by_name(f):
    out = Upstream()
    forwarder, consumer, _ = routed(f"route / via {out.uri}")
    options = {"prefix": True} if f is NDN else {}
    key_name = consumer.ask(f.echo("/example/r1")).key_name
    eq(key_name[:-1], f.name("/example/r1/KEY"))
    for name in key_name, key_name[:-1]:
        data = consumer.ask(f.interest(name, **options))
        eq(data.payload, forwarder.key.der)
        forwarder.key.verify(data.signed, data.signature)
    no_route(f, consumer, "/example/r1/KEY/another")


@cases(*FORMATS)
def echoes_are_neither_aggregated_nor_cached(f):
    forwarder, first, up = routed()
    second = forwarder.udp()
    for consumer in first, second:
        consumer.send(f.echo("/data/x", b"the same"))
        request = up.get("interest")
    reply = (NDN.data(request.name, fresh=3600000) if f is NDN else
             CCNX.data(request.name, types=(6, 2)))
    up.send(reply)
    first.get("data"), second.get("data")
    first.send(f.echo("/data/x", b"the same"))
    up.get("interest", request.name)
    eq([forwarder.counters()[name] for name in ("aggregated", "store")], [0, 0])


@case
def an_echo_reply_satisfies_no_ordinary_interest():
    forwarder, consumer, up = routed()
    other = forwarder.udp()
    other.send(NDN.interest("/data", prefix=True))
    up.get("interest")
    discover(NDN, consumer, up)
    other.quiet()


@case
def the_drafts_requests_are_answered():
    consumer = Forwarder().udp()
    eq(answer(CCNX, consumer, "/example/r1", message_type=1), ("/example/r1", 1))
    eq(answer(CCNX, consumer, "/example/r1", unique=b"base64url-_"), ("/example/r1", 1))
    eq(answer(NDN, consumer, "/example/r1", unique=b"four", nonce=b"four",
              parameters=NDN.path_tlv(Path(), 0x0a)), ("/example/r1", 1))


@case
def the_drafts_path_labels_steer():
    _, consumer, up = routed()
    consumer.send(NDN.echo("/data/x"))
    name = up.get("interest").name
    up.send(NDN.reply(name, "/far", 1, key(0), trailer=NDN.path_tlv(Path(labels=[0xabc]), 0x0a)))
    reply = consumer.get("data")
    eq(reply.message, NDN.reply(name, "/far", 1, key(0)), "the label leaves the Data")
    eq((len(reply.path.labels), reply.path.labels[0]), (2, 0xabc))

    label = NDN.path_tlv(reply.path.steering(), 0x0a)
    for request in (NDN.echo("/data/x", parameters=label),
                    NDN.link(NDN.echo("/data/x"), headers=label)):
        consumer.send(request)
        eq(up.get("interest").path.labels, [0xabc])
    consumer.refused(NDN.echo("/data/x", parameters=NDN.path_tlv(Path(STRICT), 0x0a)), STALE)


@cases(*FORMATS)
def labels_are_built_on_the_way_back(f):
    _, consumer, up = routed()
    consumer.send(f.echo("/data/x", path=Path(hops=4)))
    request = up.get("interest")
    eq((request.path.mode, request.path.hops), (DISCOVERY, 5))
    up.send(f.reply(request.name, "/far", 1, None, path=Path(labels=[0x123, 0xfff], nexthop=7)))
    path = consumer.get("data").path
    eq((path.hops, path.labels[:2]), (3, [0x123, 0xfff]))

    consumer.send(f.echo("/data/x", path=path.steering()))
    steered = up.get("interest").path
    eq((steered.mode, steered.labels, steered.nexthop), (STRICT, [0x123, 0xfff], path.labels[2]))

    # Ordinary Data carries a label if asked, though its producer knows of none.
    consumer.send(f.interest("/data/y", path=Path()))
    up.send(f.data(up.get("interest").name))
    eq(consumer.get("data").path.labels, path.labels[2:])
    eq(consumer.ask(f.interest("/data/y", path=Path())).path.hops, 0, "from the store")


@case
def the_responder_sizes_the_bitmap_by_the_hop_count():
    consumer = Forwarder().udp()
    for hops, size in (1, 2), (24, 36), (255, 64):
        eq(consumer.ask(CCNX.echo("/example/r1", path=Path(hops=hops))).path.size, size)


@cases(*FORMATS)
def modes(f):
    elsewhere = Upstream()
    _, consumer, left, right = routed(f"route /else via {elsewhere.uri}", count=2)
    consumer.send(f.echo("/data/x"), f.echo("/data/x"))
    paths = {}
    for up in left, right:
        up.send(f.reply(up.get("interest").name, "/far", 1, None))
        paths[up] = consumer.get("data").path
    for mode in STRICT, FALLBACK:
        for up in left, left, right, right, right:
            consumer.send(f.echo("/data/x", path=paths[up].steering(mode)))
            up.get("interest")

    # A label of a face that is no next hop for this name is as bad as none.
    foreign = discover(f, consumer, elsewhere, "/else/x")
    for stale in foreign.steering(), Path(STRICT), Path(STRICT, [0]), Path(STRICT, hops=200):
        eq(consumer.refused(f.echo("/data/x", path=stale), STALE).path.hops, 0)
    consumer.send(f.echo("/else/x", path=Path(FALLBACK, [1, *paths[left].labels])))
    eq(elsewhere.get("interest").path.hops, 0)
    consumer.refused(f.echo("/data/x", path=Path(FALLBACK | STRICT)), MALFORMED)

    # A Nack from further on gains a label, and only a fallback tries another way.
    consumer.send(f.echo("/data/x", path=paths[left].steering()))
    left.send(f.nack(left.get("interest"), STALE, Path(STRICT)))
    nack = consumer.get("nack")
    eq((nack.reason, nack.path.labels), (STALE, paths[left].labels))
    consumer.send(f.echo("/data/x", path=paths[left].steering(FALLBACK)))
    left.send(f.nack(left.get("interest")))
    right.get("interest")

    # Interests with different labels are not aggregated.
    for up in left, right:
        consumer.send(f.interest("/data/same", path=paths[up].steering()))
        up.get("interest", "/data/same")


@cases(*FORMATS)
def a_label_says_whether_it_reaches_the_end(f):
    forwarder, consumer, up = routed()
    whole = discover(f, consumer, up, beyond=[7])
    eq(whole.mode, DISCOVERY)
    # What a forwarder without labels sends back: none, or the one that it was given.
    for path, returns in (Path(), False), (Path(), True), (whole.steering(), True):
        consumer.send(f.echo("/data/x", path=path))
        request = up.get("interest")
        up.send(f.nack(request, path=request.path if returns else None))
        got = consumer.get("nack").path
        eq((got.mode, got.labels), (PARTIAL, whole.labels[1:]))
    consumer.send(f.echo("/data/x", path=Path()))
    up.send(f.nack(up.get("interest"), path=Path(PARTIAL, [7])))
    got = consumer.get("nack").path
    eq((got.mode, got.labels), (PARTIAL, whole.labels))

    app = forwarder.app().register(f, "/app")
    consumer.send(f.interest("/app/x", path=Path()))
    app.send(f.data(app.get("interest").name))
    eq(consumer.get("data").path.mode, DISCOVERY, "an application is the end")


@case
def no_echo_keeps_ccnx_echoes_off_a_next_hop():
    barred = Upstream()
    forwarder, consumer, up = routed(f"route /data via {barred.uri} no-echo cost 1",
                                     f"route /only via {barred.uri}")
    path = discover(NDN, consumer, barred)
    fetch(CCNX, consumer, barred, "/only/x")
    discover(CCNX, consumer, up)
    consumer.refused(CCNX.echo("/data/x", path=path.steering()), PROHIBITED)
    events = ping(CCNX, forwarder, "/only/y", status=4)
    eq(select(events, "error")[0]["detail"], {"nack": "prohibited", "hops": 0})
    contains(select(events, "note", kind="hint")[0]["message"], "no-echo")
    barred.quiet()
    forwarder.reload(f"route /only via {barred.uri}")
    discover(CCNX, consumer, barred, "/only/y")


@case
def other_ndn_forwarders_see_a_reason_that_they_know():
    _, consumer, _ = routed()
    eq(consumer.refused(NDN.echo("/data/x", path=Path(STRICT)), STALE).native_reason, 150)
    eq(consumer.refused(NDN.echo("/data/x", hop_limit=1), HOP_LIMIT).native_reason, 150)


@case
def labels_are_renewed():
    forwarder, consumer, up = routed("label-lifetime 100ms")
    old = discover(NDN, consumer, up)
    wait_for(lambda: discover(NDN, consumer, up).labels != old.labels, "a new label")

    def is_stale():
        consumer.send(NDN.echo("/data/x", path=old.steering()), NDN.interest("/sentinel"))
        return consumer.get("nack").reason == STALE

    wait_for(is_stale, "the old label to lapse")


@cases(*FORMATS)
def a_path_too_long_for_its_label_still_answers(f):
    _, consumer, up = routed()
    eq(discover(f, consumer, up, beyond=range(1, 42)).hops, 42)
    eq(discover(f, consumer, up, beyond=range(1, 43)), None)


@cases(*FORMATS)
def hints(f):
    far = Upstream()
    forwarder, consumer, up = routed(f"route /isp/far via {far.uri}", "region /isp/here")
    fetch(f, consumer, up, "/data/cached")
    for request in f.echo("/data/cached", hints=["/no/route", "/isp/far"]), f.interest(
            "/data/cached", hints=["/no/route", "/isp/far"]):
        consumer.send(request)
        eq(far.get("interest").hints, [f.name("/no/route"), f.name("/isp/far")])
    for reached in "/isp/here", "/isp", "/example/r1":
        consumer.send(f.echo("/data/x", hints=["/isp/far", reached]))
        eq(up.get("interest").hints, [])
    consumer.refused(f.interest("/data/x", hints=["/no/route"]), NO_ROUTE)

    # What a hint fetched reaches neither the store nor those who gave none.
    victim = forwarder.udp()
    consumer.send(f.interest("/data/y", hints=["/isp/far"]))
    far.get("interest")
    victim.send(f.interest("/data/y"))
    up.get("interest")
    far.send(f.data("/data/y", b"poison"))
    eq(consumer.get("data").payload, b"poison")
    victim.quiet()
    eq(forwarder.counters()["store"], 1)


@cases(*FORMATS)
def a_border_gives_each_asker_its_own_prefix_back(f):
    out = Upstream()
    forwarder, one, up = routed("border /isp1/site", "border /isp2", f"route / via {out.uri}",
                                name="/isp1/site/data")
    two, inside = forwarder.udp(), forwarder.udp()
    askers = (one, "/isp1/site"), (two, "/isp2"), (inside, "")
    for peer, prefix in askers:
        peer.send(f.interest(prefix + "/data/x"))
    up.get("interest", "/data/x")
    inside.quiet()
    up.send(f.data("/data/x"))
    for peer, prefix in askers:
        peer.get("data", prefix + "/data/x")
        peer.quiet()

    one.send(f.interest("/isp2/data/y"))
    up.send(f.nack(up.get("interest", "/data/y")))
    one.get("nack", "/isp2/data/y")
    one.send(f.interest("/isp2/not/routable/inside"))
    out.get("interest", "/isp2/not/routable/inside")
    eq(answer(f, one, "/isp1/site/data"), ("/isp1/site/data", 1), "its own name comes first")


main()
