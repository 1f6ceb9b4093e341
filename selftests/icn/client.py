# SPDX-License-Identifier: GPL-2.0
"""icnping against a forwarder that the test plays: what it sends, and what it believes."""

import itertools
import signal
import time

from lib import Daemon, case, cases, contains, eq, main, run, tmpdir
from lib.clientcheck import json_events, select
from net import Forwarder, Key, Upstream, icnping, key, new_port, ping
from wire import (CCNX, CONGESTION, DISCOVERY, FALLBACK, FORMATS, NDN, NO_ROUTE, PARTIAL, STALE,
                  STRICT, Path, sha256)

KEY_NAME = "/r/KEY/1"


class Session:
    def __init__(self, f, *arguments, name="/some/name"):
        self.f, self.up = f, Upstream()
        self.client = Daemon(icnping(f, self.up, "-j", *arguments, name))

    def request(self):
        return self.up.get("interest")

    def reply(self, request, sender="/r", signer=0, key_name=KEY_NAME, **options):
        name = getattr(request, "name", request)
        return self.f.reply(name, sender, 1, None if signer is None else key(signer),
                            key_name=key_name, **options)

    def serve_key(self, name=KEY_NAME):
        self.up.get("interest", name)
        self.up.send(self.f.data(name, key(0).der))

    def events(self, status):
        eq(self.client.wait(), status, "exit status")
        return json_events(self.client.stdout, status)

    def rejected(self):
        events = self.events(4)
        eq((select(events, "reply"), events[-1]["received"]), ([], 0))
        return [e["detail"]["rejected"] for e in select(events, "error")]


def pinned(f, *arguments):
    return Session(f, "--trust", key(0).pem, *arguments)


@case
def ndn_request_has_the_form_of_the_rfc():
    s = Session(NDN, "-c", 2, "-t", 9, "--lifetime", "1.5")
    one, two = s.request(), s.request()
    eq([kind for kind, _ in one.elements], [7, 18, 10, 12, 34])
    eq(one.name, NDN.echo_name("/some/name", one.name[2][1]))
    eq((len(one.name[2][1]), one.hop_limit, one.lifetime), (8, 9, 1500))
    eq(one.path, Path(DISCOVERY, [], 0, 0, 64))
    assert one.name != two.name and one.nonce != two.nonce

    request = Session(NDN, "--no-cache", "--hint", "/a", "--hint", "/b/c").request()
    eq(request.hints, [NDN.name("/a"), NDN.name("/b/c")])
    eq((request.fields[36], request.name[-1]), (b"\xca\0", (2, sha256(NDN.tlv(36, b"\xca\0")))))


@case
def ccnx_request_has_the_form_of_the_rfc():
    request = Session(CCNX).request()
    eq((request.type, request.message_type, request.hop_limit, request.lifetime),
       (5, 5, 255, 60000))
    eq(request.elements, [(0, CCNX.name_tlv(CCNX.echo_name("/some/name", request.name[2][1]))[4:])])
    eq((len(request.name[2][1]), request.headers[10]), (8, bytes(4)))
    eq(Session(CCNX, "--no-cache").request().fields[3], CCNX.tlv(1, bytes(32)))


@case
def names_are_uris():
    request = Session(NDN, name="ndn:/a%2Fb/é/32=k/v=258/.../x=y/").request()
    eq(request.name[:-2], [(8, b"a/b"), (8, "é".encode()), (32, b"k"), (54, b"\1\2"), (8, b""),
                           (8, b"x=y")])
    s = Session(CCNX, name="ccnx:/NAME=a/Name=/App:0=b/APP:4095=%00/IPID=c/1=d/0x0005=%01/8=e/f%3D")
    eq(s.request().name[:-1], [(1, b"a"), (1, b""), (0x1000, b"b"), (0x1fff, b"\0"), (2, b"c"),
                               (1, b"d"), (5, b"\1"), (8, b"e"), (1, b"f=")])
    eq(s.client.stderr, "")


@case
def no_label_becomes_text_unremarked():
    up, digest = Upstream(), "ab" * 32
    contains(run(icnping(NDN, up, "-W", 0.001, "/x=y"), 1).stderr, "sent as text")
    for f, name, words in [
        (NDN, f"/a/sha256digest={digest}", "leave that"), (NDN, "/a/sha256digest=ab", "64 hex"),
        (NDN, f"/a/params-sha256={digest}", "leave that"), (NDN, f"/a/1={'x' * 32}", "leave that"),
        (NDN, "/a/SEG=1", "lower case"), (NDN, "ccnx:/x=y/NAME=a", "CCNx names only"),
        (CCNX, "/a/Chunk=0", "5=%00"), (CCNX, "/a/App:4096=x", "0 to 4095"),
        (CCNX, f"/a/sha256digest={digest}", "belong to NDN"), (CCNX, "/a/Other=1", "%3D"),
        (CCNX, "/a/0x0ffe=", "padding"),
    ]:
        contains(run(icnping(f, up, name), 2).stderr, words)


@cases(*FORMATS)
def the_key_is_fetched_once_and_the_wait_is_not_in_the_rtt(f):
    start = time.monotonic()
    s = Session(f, "-c", 3)
    requests = [s.request() for _ in range(3)]
    s.up.send(*map(s.reply, requests[:2]))
    s.up.get("interest", KEY_NAME)
    # The first reply came within this time, and its key takes as long again.
    bound = time.monotonic() - start
    time.sleep(bound)
    s.up.send(f.data(KEY_NAME, key(0).der), s.reply(requests[2]))
    first, _, last = select(s.events(0), "reply")
    eq((first["from"], first["detail"]["trust"], first["detail"]["key"]),
       ("/r", "unpinned", key(0).fingerprint))
    eq(last["seq"], 3)
    assert first["rtt_ms"] <= bound * 1000 <= last["rtt_ms"]


@cases(*FORMATS)
def forged_replies_never_count(f):
    def tampered(request):
        frame = s.reply(request)
        code = f.echo_payload("/r", 1, key(0))
        return frame.replace(code, code[:-1] + b"\2")

    def replayed(request):
        old = f.echo_name("/some/name", b"an older")
        return s.reply(old).replace(b"an older", request.name[2][1])

    forgeries = [
        ("bad-signature", lambda request: s.reply(request, signer=1)),
        ("bad-signature", tampered),
        ("bad-signature", replayed),
        ("unsigned", lambda request: s.reply(request, signer=None)),
        ("wrong-name", lambda request: s.reply(request, sender="/victim")),
        ("wrong-name", lambda request: s.reply(request, key_name="/r/child/KEY/1")),
        ("not-echo", lambda request: s.reply(request, payload=b"")),
    ]
    if f is CCNX:
        forgeries += [
            ("bad-signature", lambda request: s.reply(
                request, payload=CCNX.echo_payload("/r", 1, key(1)))),
            ("unsigned", lambda request: s.reply(
                request, signer=None, payload=CCNX.echo_payload("/r", 1, key(0)))),
        ]
    s = Session(f, "-c", len(forgeries))
    requests = [s.request() for _ in forgeries]
    s.up.send(forgeries[0][1](requests[0]))
    s.serve_key()
    for (_, forge), request in list(zip(forgeries, requests))[1:]:
        s.up.send(forge(request))
    eq(s.rejected(), [problem for problem, _ in forgeries])


@cases(*FORMATS)
def a_key_that_cannot_be_had(f):
    for answer in f.nack, lambda asked: f.data(asked.name, Key(1024).der):
        s = Session(f)
        s.up.send(s.reply(s.request()))
        for name in KEY_NAME, KEY_NAME, "/some" + KEY_NAME:
            s.up.send(answer(s.up.get("interest", name)))
        eq(s.rejected(), ["no-key"])
        contains(s.client.stderr, "--trust FILE")


@case
def keys_and_waiting_replies_are_bounded():
    s = Session(NDN)
    request = s.request()
    for i in range(64):
        s.up.send(s.reply(request, key_name=f"/r/KEY/{i}"))
        s.up.get("interest", f"/r/KEY/{i}")
    s.up.send(s.reply(request, key_name="/r/KEY/64"))
    eq(s.rejected(), ["no-key"])

    s = Session(NDN)
    request = s.request()
    reply = s.reply(request)
    # A new key now and then shows that the client has read all before it.
    for i in range(32):
        s.up.send(*[reply] * 31, s.reply(request, key_name=f"/r/KEY/new{i}"))
        while s.request().name[-1][1] != f"new{i}".encode():
            pass
    s.up.send(reply)
    eq(s.rejected(), ["no-key"])


@cases(*FORMATS)
def a_key_from_behind_a_prefix_cannot_claim_a_global_name(f):
    for signed_from, status in (0, 4), (1, 0):
        s = Session(f)
        name = s.request().name
        frame = f.parse(s.reply(name[signed_from:]))
        inner, outer = f.name_tlv(name[signed_from:]), f.name_tlv(name)
        if f is NDN:
            s.up.send(NDN.tlv(6, NDN.fields(frame.frame)[6].replace(inner, outer)))
        else:
            (kind, value), *rest = CCNX.split(frame.message)
            s.up.send(CCNX.frame(6, CCNX.tlv(kind, value.replace(inner, outer))
                                 + b"".join(CCNX.tlv(*part) for part in rest)))
        for _ in range(2):
            s.up.send(f.nack(s.up.get("interest", KEY_NAME)))
        s.serve_key("/some" + KEY_NAME)
        eq([e["from"] for e in select(s.events(status), "reply")], ["/some/r"] * signed_from)


@cases(*FORMATS)
def strays_and_duplicates(f):
    s = pinned(f, "-c", 2)
    one, two = s.request(), s.request()
    stranger = Upstream()
    stranger.other = s.up.other
    stranger.send(s.reply(one, sender="/stranger"))
    s.up.send(b"", b"junk", one.frame, s.reply(f.echo_name("/some/name")),
              s.reply(f.echo_name("/other/name", one.name[2][1])), s.reply(one), s.reply(one),
              s.reply(two, sender=[(f.generic, b"\x1b[2J\n\xff")]))
    events = s.events(0)
    eq([(e["seq"], e["from"], e["duplicate"]) for e in select(events, "reply")],
       [(1, "/r", False), (1, "/r", True), (2, "/%1B%5B2J%0A%FF", False)])
    eq((events[-1]["received"], events[-1]["errors"]), (2, 0))


@case
def the_other_readings_of_a_reply_are_accepted():
    fields = CCNX.echo_payload("/r", 1, key(0))
    forms = [
        {"message_type": 6}, {"message_type": 5}, {"body": CCNX.tlv(0, fields)},
        {"body": CCNX.tlv(5, fields)}, {"body": CCNX.tlv(5, CCNX.tlv(0, fields))},
        {"payload": fields[:-6] + CCNX.tlv(0x1234, b"\1")},
    ]
    s = pinned(CCNX, "-c", len(forms))
    for form, request in zip(forms, [s.request() for _ in forms]):
        s.up.send(s.reply(request, **form))
    eq([e["detail"]["code"] for e in select(s.events(0), "reply")], [1] * len(forms))

    s = Session(NDN)
    s.up.send(s.reply(s.request(), key_name=None, trailer=NDN.path_tlv(Path(labels=[1, 2]), 0x0a)))
    s.serve_key("/r/KEY")
    eq(select(s.events(0), "reply")[0]["detail"]["path"], "002.001")


def next_request(s, steered):
    """Requests that left before the last answer came are passed over."""
    return next(r for r in (s.request() for _ in itertools.count()) if bool(r.path.mode) == steered)


@cases(*FORMATS)
def the_label_is_reused_until_it_is_stale(f):
    for word, mode in ("strict", STRICT), ("fallback", FALLBACK):
        s = pinned(f, "-c", 100000, "--mode", word)
        s.up.send(s.reply(s.request(), path=Path(labels=[0xabc, 0x123], size=9)))
        request = next_request(s, True)
        eq(request.path, Path(mode, [0xabc, 0x123], 2, 0, 64 if f is NDN else 9))
        s.up.send(f.nack(request, STALE, Path(mode, [0x123])))
        next_request(s, False)
        eq(s.client.stop(signal.SIGINT), 4)


@case
def a_silent_path_is_given_up():
    s = pinned(NDN, "-c", 100000, "-W", 0.05)
    s.up.send(s.reply(s.request(), path=Path(labels=[0xabc])))
    next_request(s, True)
    next_request(s, False)
    s.client.stop(signal.SIGINT)
    assert len([e for e in select(s.events(0), "timeout") if e.get("detail")]) >= 3


@case
def explore_merges_a_path_found_again_under_a_new_label():
    s = pinned(NDN, "-c", 100000, "--explore")
    for label in 1, 2:
        s.up.send(s.reply(next_request(s, False), path=Path(labels=[label])))
    s.client.wait_output("path 002 found")
    old = next(r for r in iter(s.request, None) if r.path.labels == [1])
    s.up.send(s.reply(old, path=Path(labels=[2])))
    s.client.wait_output("path-merged")
    s.client.stop(signal.SIGINT)
    eq(s.events(0)[-1]["detail"], {"paths": 1})


@cases(found=(16, "2 paths found\n"), unsure=(15, "2 paths found so far"))
def the_search_ends_when_it_finds_nothing_new(values):
    repeats, words = values
    up = Upstream()
    client = Daemon(icnping(NDN, up, "--explore", "-c", 2 + repeats, "--trust", key(0).pem, "/x"))
    requests = [up.get("interest") for _ in range(2 + repeats)]
    for request, label in zip(requests, [1, 2] + [1] * repeats):
        up.send(NDN.reply(request.name, "/r", 1, key(0), path=Path(labels=[label])))
    client.wait_output("^reply", len(requests))
    eq(client.stop(signal.SIGINT), 0)
    contains(client.stdout, words)


@case
def explore_stops_at_its_limit():
    s = pinned(NDN, "-c", 65, "-i", 0.001, "--explore")
    for label, request in enumerate([s.request() for _ in range(65)], 1):
        s.up.send(s.reply(request, path=Path(labels=[label])))
    s.client.wait_output("more than 64 paths")
    s.client.stop(signal.SIGINT)
    eq(s.events(0)[-1]["detail"], {"paths": 64})


@cases(*FORMATS)
def each_nack_is_explained(f):
    reasons = {NO_ROUTE: "no route", CONGESTION: "congestion", f.loop: "loop", STALE: "stale",
               2: "hop limit", 3: "no room", 5: "may not", 7: "too large", 8: "hash",
               9: "malformed", 99: "unknown reason 99"}
    s = Session(f, "-c", len(reasons))
    for reason, request in zip(reasons, [s.request() for _ in reasons]):
        s.up.send(f.nack(request, reason))
    for event, words in zip(select(s.events(4), "error"), reasons.values(), strict=True):
        contains(event["message"], words)


@case
def ndnping():
    s = Session(NDN, "--ndnping")
    request = s.request()
    eq(request.name[:-1], NDN.name("/some/name/ping"))
    assert request.name[-1][1].isdigit() and 18 in request.fields
    s.up.send(NDN.data(request.name, b"NDN TLV Ping Response"))
    eq(select(s.events(0), "reply")[0]["detail"]["trust"], "unverified")

    s = pinned(NDN, "--ndnping")
    s.up.send(NDN.data(s.request().name))
    eq(s.rejected(), ["unsigned"])


@case
def a_label_that_came_back_as_it_was_sent_places_no_nack():
    for reason, hops in (NO_ROUTE, None), (STALE, 2):
        s = Session(CCNX, "--path", "123.456")
        request = s.request()
        s.up.send(CCNX.nack(request, reason, request.path))
        eq(select(s.events(4), "error")[0]["detail"].get("hops"), hops)


@case
def a_nack_for_no_route_points_to_ndnping():
    for f, options, hints in (NDN, [], 1), (NDN, ["--ndnping"], 0), (CCNX, [], 0):
        s = Session(f, *options)
        s.up.send(f.nack(s.request()))
        s.events(4)
        eq(s.client.stderr.count("add --ndnping"), hints)


@case
def explore_says_what_it_cannot_see():
    for path, found in (None, 0), (Path(PARTIAL, [1]), 1):
        s = pinned(NDN, "-c", 100000, "--explore")
        s.up.send(s.reply(s.request(), path=path))
        s.client.wait_output('"reply"')
        s.client.stop(signal.SIGINT)
        eq(s.events(0)[-1]["detail"], {"paths": found, "partial": True})


@case
def fragments_are_put_together():
    s = pinned(NDN)
    s.up.send(*reversed(NDN.fragments(s.reply(s.request()), 100,
                                      headers=NDN.path_tlv(Path(labels=[5])))))
    eq(select(s.events(0), "reply")[0]["detail"]["path"], "005")


@case
def silence_and_absence():
    events = ping(NDN, Upstream(), "-W", 0.01, "/x", status=1)
    contains(select(events, "note", kind="hint")[0]["message"], "--ndnping")
    for scheme in "udp", "tcp":
        result = run(icnping(NDN, f"{scheme}://127.0.0.1:{new_port()}", "-c", 2, "/x"), 1)
        contains(result.stdout, "2 sent, 0 received, 100% loss, 2 errors")
        contains(result.stderr, "is a forwarder listening")
    result = run(icnping(NDN, f"unix://{tmpdir()}/none", "/x"), 2)
    contains(result.stderr, "is a forwarder listening")


@case
def a_watch_ends_when_the_forwarder_does():
    forwarder = Forwarder()
    client = Daemon(icnping(NDN, forwarder.tcp_uri, "-c", 100000, "--until", "down", "/example/r1"),
                    "r1: ")
    forwarder.stop()
    eq(client.wait(), 0)
    contains(client.stdout, "no answer (was: ")
    contains(run(icnping(NDN, forwarder.tcp_uri, "--watch", "--explore", "/x"), 2).stderr,
             "--explore cannot be part of a watch")


@case
def tcp_is_dialled_again():
    forwarder = Forwarder()
    client = Daemon(icnping(NDN, forwarder.tcp_uri, "-c", 100000, "/example/r1"), "^reply")
    forwarder.stop()
    client.wait_output("^error")
    Forwarder("/example/r1", "name /new", port=forwarder.port)
    client.wait_output(r"^error.*\n(?:.*\n)*?reply")


@case
def default_ports_and_ipv6():
    Forwarder("/r", "listen udp://[::1]", "listen tcp://[::1]:9695")
    ping(NDN, "udp://[::1]", "-6", "-I", "::1", "-Q", 32, "/r")
    ping(CCNX, "TCP://[::1]", "/r")


@case
def the_uris_of_nfd():
    port = new_port()
    forwarder = Forwarder("/r", f"listen udp6://[::1]:{port}", f"listen tcp6://[::1]:{port}/",
                          f"listen udp4://127.0.0.1:{port}", port=port)
    for scheme in "udp", "tcp":
        ping(NDN, f"{scheme}4://127.0.0.1:{port}/", "/r")
        ping(NDN, f"{scheme}6://[::1]:{port}", "/r")
    run(["ip", "address", "add", "fe80::1/64", "dev", "lo"])
    out = run(icnping(NDN, f"udp6://[fe80::1%25lo]:{new_port()}", "/r"), 1).stdout
    contains(out, "via udp://[fe80::1%lo]:")

    run("icnping -c 1 -W 60 /r", env={"NDN_CLIENT_TRANSPORT": f"unix://{forwarder.socket}"})
    bad = {"NDN_CLIENT_TRANSPORT": "ws://localhost:9696"}
    contains(run("icnping /r", 2, env=bad).stderr, "NDN_CLIENT_TRANSPORT: expected udp://")
    run(icnping(NDN, forwarder, "/r"), env=bad)


@case
def usage_errors():
    via = f"--via udp://127.0.0.1:{new_port()}"
    for arguments, words in [
        ("/x", "--via udp://"), (via, "expected a name"), (f"{via} /x /y", "/y"),
        (f"{via} example", "starts with /"), (f"{via} /", "first component"),
        (f"{via} /a//b", "empty"), (f"{via} /%4", "two hex digits"), (f"{via} /0=x", "type"),
        (f"{via} {'/x' * 65}", "at most 64"), (f"{via} {'/x' * 63}", "no room for a nonce"),
        ("--via 127.0.0.1 /x", "udp://HOST:PORT"), (f"{via} --ccnx --ndnping /x", "cannot go with"),
        (f"{via} --mode fast /x", "strict, fallback"), (f"{via} --path 12 /x", "3a1.07c"),
        (f"{via} --explore --path 123 /x", "leave out"), (f"{via} --lifetime 0 /x", "--lifetime"),
        (f"{via} --trust sha256:00 /x", "64 hex"), (f"{via} --trust {key(0).path} /x", ".pub"),
        (f"{via} {'--hint /h ' * 9} /x", "more than 8"),
        ("--via udp4://[::1] /x", "IPv4"), ("-4 --via tcp6://host /x", "another IP version"),
        ("--via ether://[01:00:5e:00:17:aa] /x", "no WebSocket, Ethernet"),
        (f"{via} --ccnx --hint /{'h' * 200} /x", "room"),
    ]:
        result = run(f"icnping {arguments}", 2)
        contains(result.stderr, words)
        eq(result.stdout, "")


main()
