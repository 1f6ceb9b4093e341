# SPDX-License-Identifier: GPL-2.0
"""Ordinary Interests and Data through one forwarder.

    consumers --- icnfwd --- next hops for /data, or applications
"""

import socket
import time

from lib import case, cases, defer, eq, main, wait_for
from net import Forwarder, Peer, fetch, key, new_port, no_route, routed, Upstream
from wire import (CCNX, CONGESTION, FORMATS, HOP_LIMIT, NDN, NO_ROUTE, PATH_ERROR, PROHIBITED,
                  TOO_LARGE, UNSUPPORTED_HASH, sha256)


@cases(*FORMATS)
def only_the_hop_limit_changes(f):
    forwarder, _, up = routed()
    for transport in "udp", "tcp", "app":
        consumer, name = getattr(forwarder, transport)(), f"/data/{transport}"
        sent = f.parse(f.interest(name, hop_limit=9, lifetime=54321, extra=f.tlv(0x1234, b"x")))
        consumer.send(sent.frame)
        got = up.get("interest", name)
        eq((got.hop_limit, got.lifetime, got.nonce, got.fields[0x1234], got.path),
           (8, 54321, sent.nonce, b"x", None))
        data = f.data(name, bytes(8000), key=key(0))
        up.send(data)
        eq(consumer.frame(), data)


@case
def signed_parts_of_an_interest_are_untouched():
    _, consumer, up = routed()
    tail = NDN.tlv(36, b"parameters") + NDN.tlv(44, NDN.uint(27, 0)) + NDN.tlv(46, bytes(32))
    consumer.send(NDN.interest(NDN.name("/data") + [(2, sha256(tail))], hop_limit=None, nonce=b"",
                               extra=tail))
    got = up.get("interest")
    assert got.message.endswith(tail)
    eq((got.hop_limit, len(got.nonce)), (254, 4), "what a forwarder adds")

    crc = CCNX.tlv(3, CCNX.tlv(2)) + CCNX.tlv(4, b"1234")
    sent = CCNX.parse(CCNX.interest("/data", extra=CCNX.tlv(1, b"payload"), validation=crc,
                                    headers=CCNX.tlv(0x1fff, b"kept")))
    consumer.send(sent.frame)
    got = up.get("interest")
    eq((got.message, got.headers[0x1fff]), (sent.message, b"kept"))


@cases(*FORMATS)
def longest_prefix_by_component(f):
    deep, default = Upstream(), Upstream()
    _, consumer, up = routed(f"route /data/a/b via {deep.uri}", f"route default via {default.uri}")
    for name, hop in (("/data/a/b/c", deep), ("/data/a/b", deep), ("/data/a/bc", up),
                      ("/data", up), ("/database", default)):
        consumer.send(f.interest(name))
        hop.get("interest", name)


@case
def formats_do_not_mix():
    _, consumer, up = routed()
    fetch(NDN, consumer, up, "/data/x")
    consumer.send(CCNX.interest("/data/x"))
    up.get("interest")
    up.send(NDN.data("/data/x"), CCNX.data("/data/x", b"mine"))
    eq(consumer.get("data").frame, CCNX.data("/data/x", b"mine"))


@cases(*FORMATS)
def no_route_returns_the_interest(f):
    _, consumer, up = routed()
    sent = f.parse(f.interest("/other", hop_limit=7))
    nack = consumer.refused(sent.frame, NO_ROUTE)
    eq((nack.message, nack.hop_limit, nack.lifetime), (sent.message, 7, sent.lifetime))
    no_route(f, up, "/data/only/back/to/the/sender")


@cases(*FORMATS)
def hop_limit(f):
    forwarder, consumer, up = routed()
    app = forwarder.app().register(f, "/app")
    eq(consumer.refused(f.interest("/data/x", hop_limit=1), HOP_LIMIT).hop_limit, 1)
    consumer.refused(f.interest("/app/x", hop_limit=0), HOP_LIMIT)
    consumer.send(f.interest("/app/last-hop", hop_limit=1))
    eq(app.get("interest", "/app/last-hop").hop_limit, 0)
    if f is CCNX:
        forwarder.app().send(f.interest("/app/local", hop_limit=0))
        app.get("interest", "/app/local")
    else:
        forwarder.app().refused(f.interest("/app/local", hop_limit=0), HOP_LIMIT)
    up.quiet()


@cases(*FORMATS)
def aggregation(f):
    forwarder, first, up = routed()
    second, third = forwarder.tcp(), forwarder.udp()
    first.send(f.interest("/data/x"))
    up.get("interest")
    second.send(f.interest("/data/x"))
    second.quiet()
    up.quiet()
    third.send(f.interest("/data/x", hop_limit=65))
    eq(up.get("interest").hop_limit, 64, "one that can go further is sent on")
    first.send(f.interest("/data/x"))
    eq(up.get("interest").hop_limit, 63, "and so is a retransmission")
    up.send(f.data("/data/x"), f.data("/data/x"))
    up.quiet()
    for consumer in first, second, third:
        consumer.get("data", "/data/x")
        consumer.quiet()
    eq(forwarder.counters()["pit"], 0)


@cases(*FORMATS)
def lifetime_ends_an_entry(f):
    forwarder, consumer, up = routed()
    for lifetime in 0, 20:
        consumer.send(f.interest(f"/data/{lifetime}", lifetime=lifetime))
        eq(up.get("interest").lifetime, lifetime)
    wait_for(lambda: forwarder.counters()["expired"] == 2, "both to expire")
    up.send(f.data("/data/20"))
    up.quiet()
    consumer.quiet()
    eq([forwarder.counters()[name] for name in ("pit", "pit-bytes", "store")], [0, 0, 0])


@cases(*FORMATS)
def a_longer_lifetime_outlives_the_first(f):
    forwarder, brief, up = routed()
    patient = forwarder.udp()
    brief.send(f.interest("/data/x", lifetime=100))
    patient.send(f.interest("/data/x", lifetime=100000))
    eq(up.get("interest").lifetime, 100)
    assert 100 < up.get("interest").lifetime <= 100000
    up.send(f.data("/data/x"))
    patient.get("data")
    brief.quiet()


@case
def a_waiter_is_told_if_its_interest_cannot_be_sent_in_its_turn():
    forwarder, brief, up = routed()
    patient = Upstream()
    patient.other = up.other
    brief.send(NDN.interest("/data/x"))
    up.get("interest")
    patient.send(NDN.interest("/data/x"))
    patient.quiet()
    # Now the only route leads back to the patient one, and the entry is about to expire.
    forwarder.reload(f"route /other via {up.uri}", f"route /data via {patient.uri}")
    brief.send(NDN.interest("/data/x", lifetime=0))
    patient.get("interest")
    eq(patient.get("nack", "/data/x").reason, NO_ROUTE)


@case
def a_ccnx_multicast_entry_expires_whoever_joined_it():
    forwarder, first, up = routed("strategy /data multicast")
    later = forwarder.udp()
    first.send(CCNX.interest("/data/long", lifetime=50))
    later.send(CCNX.interest("/data/long", hop_limit=9))
    eq([up.get("interest").hop_limit for _ in range(2)], [63, 8])
    up.send(CCNX.data("/data/long"))
    later.get("data")

    # This one looks like a copy that came round a loop, so it is never sent on.
    first.send(CCNX.interest("/data/copy", lifetime=500))
    up.get("interest")
    time.sleep(0.02)
    later.send(CCNX.interest("/data/copy", lifetime=500, hop_limit=9))
    wait_for(lambda: not forwarder.counters()["pit"], "the entry to expire")


@cases(*FORMATS)
def a_new_application_is_asked_though_the_name_is_pending_elsewhere(f):
    forwarder, early, up = routed()
    early.send(f.interest("/data/x", lifetime=120000))
    up.get("interest")
    app, late = forwarder.app().register(f, "/data"), forwarder.udp()
    late.send(f.interest("/data/x"))
    late.quiet()
    eq(forwarder.counters()["aggregated"], 0)
    app.send(f.data(app.get("interest").name))
    early.get("data"), late.get("data")


@case
def a_neighbour_whose_connection_broke_may_ask_again_another_way():
    forwarder, backup, up = routed()
    broken, interest = forwarder.tcp(), NDN.interest("/data/x")
    broken.send(interest)
    sent_on = up.get("interest")
    broken.sock.close()
    wait_for(lambda: forwarder.counters()["faces"] == 1, "the face to close")
    backup.refused(sent_on.frame, NDN.loop)
    backup.send(interest)
    backup.quiet()
    up.send(NDN.data("/data/x"))
    backup.get("data")


@case
def a_nonce_seen_on_another_face_is_a_loop():
    forwarder, consumer, up = routed()
    consumer.send(NDN.interest("/data/x", nonce=b"same"))
    nack = forwarder.udp().refused(up.get("interest").frame, NDN.loop)
    eq(nack.native_reason, 100)
    up.send(NDN.data("/data/x"))
    consumer.get("data")


@cases(*FORMATS)
def data_only_from_the_face_that_was_asked(f):
    forwarder, consumer, up = routed()
    stranger = forwarder.udp()
    consumer.send(f.interest("/data/x"))
    asked = up.get("interest")
    stranger.send(f.data("/data/x", b"poison"), f.nack(asked))
    stranger.quiet()
    up.send(f.data("/data/unasked"), f.data("/data/x/longer"), f.data("/data/x", b"real"))
    eq(consumer.get("data").payload, b"real")
    eq([forwarder.counters()[name] for name in ("unsolicited", "store")], [4, 1])


@cases(*FORMATS)
def equal_next_hops_take_turns_and_a_dearer_one_waits(f):
    backup = Upstream()
    forwarder, consumer, left, right = routed(f"route /data via {backup.uri} cost 11", count=2)
    backup.other = left.other
    consumer.send(*(f.interest(f"/data/{i}") for i in range(6)))
    asked = {hop: [hop.get("interest") for _ in range(3)] for hop in (left, right)}
    backup.quiet()

    # Each is tried once, with the time that is left, and the last reason goes back.
    first = asked[left][0]
    left.send(f.nack(first))
    again = right.get("interest", first.name)
    assert again.lifetime <= first.lifetime
    right.send(f.nack(again))
    backup.send(f.nack(backup.get("interest", first.name), CONGESTION))
    eq(consumer.get("nack", first.name).reason, CONGESTION)

    left.send(f.nack(asked[left][1], TOO_LARGE))
    eq(consumer.get("nack").reason, TOO_LARGE, "no other path would do better")
    eq(forwarder.counters()["pit"], 4)


@case
def congestion_is_the_reason_that_goes_back_whoever_gave_it():
    second = Upstream()
    _, consumer, first = routed(f"route /data via {second.uri} cost 11")
    consumer.send(NDN.interest("/data/x"))
    first.send(NDN.nack(first.get("interest"), CONGESTION))
    second.send(NDN.nack(second.get("interest")))
    eq(consumer.get("nack").reason, CONGESTION)


@case
def a_nonce_is_remembered_after_its_entry_has_gone():
    forwarder, consumer, up = routed()
    other = forwarder.udp()
    consumer.send(NDN.interest("/data/expires", lifetime=0, nonce=b"1111"))
    up.get("interest")
    wait_for(lambda: forwarder.counters()["expired"], "it to expire")
    consumer.send(*(NDN.interest("/data/again", nonce=n) for n in (b"2222", b"next")),
                  NDN.interest("/data/stale", fresh=True, nonce=b"3333"))
    for _ in range(3):
        up.get("interest")
    up.send(NDN.data("/data/stale", fresh=0))
    consumer.get("data")
    for name, nonce in ("expires", b"1111"), ("again", b"2222"), ("stale", b"3333"):
        other.refused(NDN.interest(f"/data/{name}", fresh=True, nonce=nonce), NDN.loop)
    consumer.send(NDN.interest("/data/expires", nonce=b"1111"))
    up.get("interest", "/data/expires")


@case
def a_ccnx_interest_is_returned_exactly_as_it_came():
    _, consumer, up = routed()
    headers = CCNX.tlv(0x1000, b"not ours") + CCNX.tlv(1, b"\0\0\xea\x60") + CCNX.tlv(0x1fff)
    sent = CCNX.interest("/other", lifetime=None, headers=headers)
    consumer.send(sent[:6] + b"\x80" + sent[7:])
    eq(consumer.frame(), sent[:1] + b"\2" + sent[2:5] + b"\1\x80" + sent[7:])
    consumer.send(CCNX.interest("/data/x", lifetime=None, headers=headers))
    eq(up.frame()[8:8 + len(headers)], headers)


@case
def stale_objects_do_not_hide_a_fresh_one():
    _, consumer, up = routed()
    for version in range(9):
        fetch(NDN, consumer, up, f"/data/a/{version}", fresh=3600000 if version == 8 else 0)
    eq(consumer.ask(NDN.interest("/data/a", prefix=True, fresh=True)).name, NDN.name("/data/a/8"))
    for version in range(9):
        consumer.ask(NDN.interest(f"/data/a/{version}"))


@case
def an_unknown_element_among_hints_is_skipped_unless_critical():
    _, consumer, up = routed()
    for kind in 201, 200:
        hints = NDN.tlv(30, NDN.tlv(kind), NDN.name_tlv("/data"), NDN.tlv(kind))
        consumer.send(NDN.tlv(5, NDN.name_tlv(f"/hinted/{kind}"), hints))
    eq(NDN.tlv(30, up.get("interest", "/hinted/200").fields[30]), hints)


@case
def a_route_may_end_in_a_digest():
    exact, digest = Upstream(), sha256(NDN.data("/data/x"))
    _, consumer, _ = routed(f"route /data/x/sha256digest={digest.hex()} via {exact.uri}")
    consumer.send(NDN.interest("/data/x", digest=digest))
    exact.get("interest")


@case
def a_nack_for_an_older_nonce_is_ignored():
    _, consumer, up = routed()
    consumer.send(NDN.interest("/data/x"), NDN.interest("/data/x"))
    old, _ = up.get("interest"), up.get("interest")
    up.send(NDN.nack(old), NDN.data("/data/x"))
    consumer.get("data")


@cases("udp", "tcp")
def a_dead_next_hop_is_passed_over(scheme):
    dead = f"{scheme}://127.0.0.1:{new_port()}"
    _, consumer, up = routed(f"route /data via {dead} cost 1", f"route /lost via {dead}")
    for f in FORMATS:
        fetch(f, consumer, up, "/data/x")
        consumer.refused(f.interest("/lost/x"), PATH_ERROR)


@case
def a_tcp_next_hop_is_dialled_again():
    server = socket.create_server(("127.0.0.1", new_port()))
    defer(server.close)
    server.setblocking(False)
    consumer = Forwarder("/r1", f"route /data via tcp://127.0.0.1:{server.getsockname()[1]}").udp()

    def dialled():
        consumer.send(NDN.interest("/data/x"), NDN.interest("/sentinel"))
        if consumer.get("nack").name == NDN.name("/sentinel"):
            return True
        consumer.get("nack", "/sentinel")

    for _ in range(2):
        wait_for(dialled, "a connection")
        server.settimeout(60)
        up = Peer(server.accept()[0])
        up.get("interest", "/data/x")
        up.sock.close()
        eq(consumer.get("nack", "/data/x").reason, PATH_ERROR)


@cases(*FORMATS)
def the_store_answers(f):
    forwarder, consumer, up = routed()
    data = fetch(f, consumer, up, "/data/x")
    eq(forwarder.tcp().ask(f.interest("/data/x")).frame, data.frame)
    eq(consumer.ask(f.interest("/data/x", digest=sha256(data.message))).frame, data.frame)
    for name, digest in ("/data/x", bytes(range(32))), ("/data", None), ("/data/x/y", None):
        consumer.send(f.interest(name, digest=digest))
        up.get("interest")


@case
def ndn_prefixes_freshness_and_tokens():
    _, consumer, up = routed()
    consumer.send(NDN.interest("/data/a", prefix=True, token=b"token"))
    eq(up.get("interest").token, None)
    up.send(NDN.data("/data/a/v1/0", fresh=0))
    eq(consumer.get("data", "/data/a/v1/0").token, b"token")
    eq(consumer.ask(NDN.interest("/data/a/v1", prefix=True, token=b"2")).token, b"2")
    eq(consumer.refused(NDN.interest("/none", token=b"3"), NO_ROUTE).token, b"3")
    consumer.send(NDN.interest("/data/a/v1/0", fresh=True))
    up.get("interest")
    up.send(NDN.data("/data/a/v1/0", b"newer"))
    consumer.get("data")
    eq(consumer.ask(NDN.interest("/data/a/v1/0", fresh=True)).payload, b"newer")


@case
def what_may_not_be_cached_is_not():
    forwarder, consumer, up = routed()
    fetch(CCNX, consumer, up, "/data/zero", expiry=0)
    fetch(CCNX, consumer, up, "/data/advice", headers=CCNX.tlv(2, bytes(8)))
    consumer.send(NDN.interest("/data/policy"))
    up.get("interest")
    up.send(NDN.link(NDN.data("/data/policy"), headers=NDN.tlv(820, NDN.uint(821, 1))))
    consumer.get("data")
    eq(forwarder.counters()["store"], 0)

    expiry = time.time() + 0.1
    fetch(CCNX, consumer, up, "/data/brief", expiry=int(expiry * 1000))
    wait_for(lambda: time.time() > expiry + 0.01)
    consumer.send(CCNX.interest("/data/brief"))
    up.get("interest")


@case
def a_next_hop_cannot_plant_what_is_routed_elsewhere():
    """Asked for anything under /data, it answers with another's name, or its key."""
    owner = Upstream()
    forwarder, consumer, up = routed(f"route /data/r4 via {owner.uri}")
    for name in "/data/r4", "/data/r4/KEY/1", "/data/its-own":
        consumer.send(NDN.interest("/data", prefix=True))
        up.get("interest", "/data")
        up.send(NDN.data(name))
        consumer.get("data", name)
    eq(forwarder.counters()["store"], 1)
    for name in NDN.echo_name("/data/r4"), "/data/r4/KEY/1":
        consumer.send(NDN.interest(name))
        owner.get("interest", name)


@case
def ccnx_restrictions():
    _, consumer, up = routed()
    key_id = sha256(key(0).der)
    signed = CCNX.data("/data/x", key=key(0))
    for _ in range(2):  # The store checks no signature, so it may not answer the second.
        consumer.send(CCNX.interest("/data/x", key_id=key_id))
        up.get("interest")
        up.send(CCNX.data("/data/x"), CCNX.data("/data/x", key=key(1)), signed)
        eq(consumer.frame(), signed)

    nameless = CCNX.data(None, b"found by its hash")
    consumer.send(CCNX.interest("/data/y", digest=sha256(nameless[8:])))
    up.get("interest")
    up.send(CCNX.data("/data/y"), CCNX.data(None, b"another"), nameless)
    eq(consumer.frame(), nameless)
    eq(consumer.ask(CCNX.interest("/data/z", digest=sha256(nameless[8:]))).frame, nameless)
    consumer.refused(CCNX.interest("/data/z", extra=CCNX.tlv(3, CCNX.tlv(2, bytes(64)))),
                     UNSUPPORTED_HASH)


@cases(*FORMATS)
def one_copy_for_a_face_that_asked_in_two_ways(f):
    _, consumer, up = routed()
    data = f.parse(f.data("/data/x"))
    consumer.send(f.interest("/data/x"), f.interest("/data/x", digest=sha256(data.message)))
    up.get("interest"), up.get("interest")
    up.send(data.frame)
    consumer.get("data")
    consumer.quiet()


@cases(*FORMATS)
def applications_come_and_go(f):
    forwarder, consumer, up = routed()
    app = forwarder.app().register(f, "/data")
    fetch(f, consumer, app, "/data/before-the-route")
    app.register(f, "/data", "unregister")
    fetch(f, consumer, up, "/data/after")

    app.register(f, "/app")
    consumer.send(f.interest("/app/pending"))
    app.get("interest")
    app.sock.close()
    eq(consumer.get("nack").reason, PATH_ERROR)
    no_route(f, consumer, "/app/gone")


@cases(*FORMATS)
def localhost_stays_on_the_host(f):
    out = Upstream()
    forwarder, consumer, _ = routed(f"route / via {out.uri}", "border /site", "tcp-apps off")
    app = forwarder.app().register(f, "/localhost/app")
    for peer in consumer, forwarder.tcp():
        peer.refused(f.interest("/localhost/icnfwd/register/stolen"), PROHIBITED)
    consumer.refused(f.interest("/site/localhost/app"), PROHIBITED)
    consumer.refused(f.interest("/x", hints=["/localhost/app"]), NO_ROUTE)
    consumer.refused(f.interest("/localhop/x"), PROHIBITED)
    app.refused(f.interest("/localhost/x"), PROHIBITED)
    app.send(f.interest("/localhop/x"))
    out.get("interest", "/localhop/x")
    fetch(f, forwarder.app(), app, "/localhost/app/x")


@case
def streams_may_split_packets_anywhere():
    consumer = Forwarder().tcp()
    consumer.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    frames = [f.interest("/" + "x" * size) for size in (1, 300) for f in FORMATS]
    consumer.send(*(bytes([byte]) for byte in b"".join(frames)), b"".join(frames))
    for frame in frames * 2:
        assert frame.endswith(consumer.get("nack").message)
    consumer.send(b"GET / HTTP/1.0\r\n\r\n")
    consumer.closed()


@case
def malformed_packets_get_no_answer():
    forwarder, consumer, up = routed()
    name, good = NDN.name_tlv("/data/x"), CCNX.interest("/data/x")
    parameters = NDN.tlv(36, b"parameters")
    named, critical = NDN.name("/data") + [(2, sha256(parameters))], parameters + NDN.tlv(201)
    bad = [
        b"", b"\x05", good[:-1], good + b"\0", NDN.interest("/data/x")[:-1],
        NDN.interest([]), NDN.interest("/data/x", nonce=b"short"),
        NDN.interest("/data/x", extra=NDN.tlv(201)), NDN.interest("/data/x", digest=b"short"),
        NDN.tlv(5, name, NDN.uint(12, 1), NDN.tlv(18)), b"\x05\xfd\x00" + bytes([len(name)]) + name,
        NDN.link(NDN.interest("/data/x"), headers=NDN.tlv(955)),
        NDN.link(NDN.interest("/data/x"), headers=NDN.uint(82, 0) + NDN.uint(83, 2)),
        NDN.interest("/data/x", extra=parameters), NDN.interest(named), NDN.interest(
            named, extra=NDN.tlv(36, b"others")), NDN.interest(named + named[1:], extra=parameters),
        NDN.interest(NDN.name("/data") + [(2, sha256(critical))], extra=critical),
        NDN.link(NDN.data("/data/x"), headers=NDN.tlv(820, NDN.uint(821, 9))),
        NDN.link(NDN.interest("/data/x"), token=bytes(33)), NDN.tlv(6, name),
        good[:7] + b"\x07" + good[8:], good[:7] + b"\xff" + good[8:], CCNX.interest([]),
        CCNX.interest([(1, b"data"), (0x0ffe, b"")]), CCNX.interest([(1, b"")]),
        CCNX.interest("/data/no-nonce", types=(5, 5)), CCNX.interest("/data/x", types=(0, 2)),
        CCNX.nack(CCNX.parse(good), 0), CCNX.interest("/data/x", headers=CCNX.tlv(10, b"\0")),
    ]
    consumer.send(*bad, NDN.tlv(100), CCNX.interest("/data/ccninfo", types=(3, 5)))
    consumer.quiet()
    up.quiet()
    eq(forwarder.counters()["malformed"], len(bad))
    consumer.send(NDN.link(NDN.interest("/data/x"), headers=NDN.uint(81, 1) + NDN.tlv(900)))
    up.get("interest", "/data/x")


main()
