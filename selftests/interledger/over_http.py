# SPDX-License-Identifier: GPL-2.0
"""ilpingd's ILP over HTTP, in the synchronous and the asynchronous form."""

import contextlib
import os
import signal
import uuid

import packets
from lib import case, cases, contains, eq, fixture, main, matches, wait_for
from packets import PING_FULFILLMENT, PONG, Fulfill, Prepare, Reject, ping
from peers import HttpCaller, Listener, btp_child, connect, http_take, read_to_end
from rig import ALICE, BOB, PARENT, Ilpingd, private_network, rejected

NODE = "test.node"
FULFILLED = Fulfill(PING_FULFILLMENT)
BASE = """
    address test.node
    listen http://:0
    peer bob token-env BOB
    allow return any
    rate off
"""


class Pair:
    """An ilpingd, and the server at which it reaches its peer alice."""

    def __init__(self, options="", more=""):
        private_network()
        self.listener = Listener()
        self.url = f"http://127.0.0.1:{self.listener.port}"
        self.config = (f"{BASE}{more}\npeer alice token-env ALICE reverse-token-env PARENT "
                       f"url {self.url}/to/alice?x=1 {options}\n")
        self.daemon = Ilpingd(self.config)
        self.port = self.daemon.ports[0]

    def caller(self, token=ALICE):
        return HttpCaller(self.port, token)

    def take(self):
        request = http_take(self.listener.accept())
        eq(request.headers["Authorization"], f"Bearer {PARENT}")
        eq(request.headers["Content-Type"], "application/octet-stream")
        return request

    def start_ping(self):
        prepare, fulfill = ping(NODE, "test.node.alice.r")
        return self.caller().ask(prepare), self.take(), fulfill

    def ask_async(self, packet, path="/back", caller=None):
        number = str(uuid.uuid4())
        caller = (caller or self.caller()).ask(packet, Request_Id=number,
                                               Callback_Url=self.url + path)
        eq(caller.response(), (202, b""))
        return number

    def nothing_more_comes(self):
        number = self.ask_async(Prepare(NODE))
        request = self.take()
        eq(request.headers["Request-Id"], number)
        request.respond(200)


@fixture
def pair():
    return Pair(more="limit message-size 4096")


@case
def unidirectional_on_one_connection():
    caller = pair().caller()
    eq(caller.call(Prepare(NODE)), FULFILLED)
    sock = caller.conn.sock
    rejected(caller.call(Prepare("test.other")), "F02")
    eq(caller.ask(Prepare(NODE), Request_Id="from-a-proxy").answer(), FULFILLED)
    assert caller.conn.sock is sock


@case
def bidirectional():
    caller, pong, fulfill = pair().start_ping()
    eq((pong.line, pong.packet.data), ("POST /to/alice?x=1 HTTP/1.1", PONG))
    eq((pong.headers["Accept"], pong.headers["Host"]), ("application/octet-stream", pair().url[7:]))
    eq((pong.headers["Request-Id"], pong.headers["Callback-Url"]), (None, None))
    pong.respond(200, fulfill)
    eq(caller.answer(), fulfill)


@case
def pong_crosses_to_the_other_transport():
    own = Pair(more="listen btp+ws://:0")
    bob = btp_child(own.daemon.ports[1], BOB)
    prepare, fulfill = ping(NODE, "test.node.alice")
    number = bob.ask(prepare)
    own.take().respond(200, fulfill)
    eq(bob.answer_to(number), fulfill)

    prepare, fulfill = ping(NODE, "test.node.bob")
    caller = own.caller().ask(prepare)
    bob.answer(bob.take()[0], fulfill)
    eq(caller.answer(), fulfill)


@case
def connection_to_the_peer_is_kept():
    own = Pair()
    caller, pong, fulfill = own.start_ping()
    pong.respond(200, fulfill, close=False)
    eq(caller.answer(), fulfill)
    prepare, fulfill = ping(NODE, "test.node.alice")
    caller.ask(prepare)
    http_take(pong.sock).respond(200, fulfill)
    eq(caller.answer(), fulfill)


@cases(**{"500": ("T00", lambda r: r.respond(500)), "429": ("T03", lambda r: r.respond(429)),
          "401": ("T01", lambda r: r.respond(401)), "202": ("T01", lambda r: r.respond(202))},
       hangs_up=("T01", lambda r: r.sock.close()),
       not_http=("T01", lambda r: r.sock.sendall(b"hello\r\n\r\n")),
       not_ilp=("T00", lambda r: r.respond(200, b"OK")),
       too_long=("T01", lambda r: r.respond(200, bytes(4097))),
       wrong=("F05", lambda r: r.respond(200, Fulfill(bytes(32)))),
       reject=("F99", lambda r: r.respond(200, Reject("F99"))))
def pong_fails(row):
    caller, pong, _ = pair().start_ping()
    row[1](pong)
    rejected(caller.answer(), row[0])


@case
def neither_token_of_a_peer_is_relayed_to_another():
    prepare, _ = ping(NODE, "test.node.alice")
    caller = pair().caller(BOB).ask(prepare)
    pair().take().respond(200, Reject("F99", "", f"{PARENT} is not {ALICE}".encode()))
    eq(caller.answer().message, b"************* is not ************")


@cases(many=(500, Fulfill), endless=(5000, Reject))
def interim_responses_are_limited(row):
    caller, pong, fulfill = pair().start_ping()
    with contextlib.suppress(ConnectionError):
        pong.sock.sendall(b"HTTP/1.1 103 X\r\nA: b\r\n\r\n" * row[0])
        pong.respond(200, fulfill)
    assert isinstance(caller.answer(), row[1])


def paid_pong_whose_ping_is_still_owed(own, before_paying=lambda: None):
    """Returns the first attempt to deliver the ping's Fulfill."""
    prepare, fulfill = ping(NODE, "test.node.alice", amount=5)
    own.ask_async(prepare)
    pong = own.take()
    before_paying()
    pong.respond(200, fulfill)
    attempt = own.take()
    eq(attempt.packet, fulfill)
    return attempt


@case
def sigterm_waits_for_an_async_fulfill():
    own = Pair()

    def stop():
        own.daemon.signal(signal.SIGTERM)
        while isinstance(caller.call(Prepare(NODE)), Fulfill):
            pass

    caller = own.caller()
    first = paid_pong_whose_ping_is_still_owed(own, stop)
    first.respond(503)
    second = own.take()
    eq(second.packet, first.packet)
    second.respond(200)
    eq(own.daemon.wait(), 0)
    assert "never delivered" not in own.daemon.output


@case
def an_async_fulfill_that_a_reload_drops_is_logged():
    own = Pair()
    paid_pong_whose_ping_is_still_owed(own)
    own.daemon.reload(BASE)
    own.daemon.wait_output(f"a Fulfill for {own.url} was never delivered")


@case
def peer_with_no_url():
    caller = pair().caller(BOB)
    eq(caller.call(Prepare(NODE)), FULFILLED)
    rejected(caller.call(ping(NODE, "test.node.bob")[0]), "T01")
    eq(caller.ask(Prepare(NODE), Request_Id=str(uuid.uuid4()),
                  Callback_Url=pair().url).status(), 400)


@case
def peer_stalls_or_is_away():
    own = Pair(more="expiry max 1")
    caller, pong, fulfill = own.start_ping()
    rejected(caller.answer(), "R00")
    pong.respond(200, fulfill)
    own.listener.sock.close()
    rejected(caller.call(ping(NODE, "test.node.alice")[0]), "T01")
    own.daemon.wait_output("cannot deliver a pong: Connection refused")


@case
def caller_hangs_up_before_the_answer():
    caller, pong, fulfill = pair().start_ping()
    caller.conn.close()
    pong.respond(200, fulfill)
    eq(pair().caller().call(Prepare(NODE)), FULFILLED)


@case
def pongs_beyond_the_pool_wait_their_turn():
    own = Pair()
    pings = [ping(NODE, "test.node.alice") for _ in range(70)]
    callers = [own.caller().ask(prepare) for prepare, _ in pings]
    secrets = {prepare.condition: fulfill for prepare, fulfill in pings}
    first = [own.take() for _ in range(64)]
    eq(own.caller().call(Prepare(NODE)), FULFILLED)
    assert not own.listener.has_caller()
    for request in first:
        request.respond(200, secrets[request.packet.condition])
    for _ in range(6):
        request = own.take()
        request.respond(200, secrets[request.packet.condition])
    eq([caller.answer() for caller in callers], [fulfill for _, fulfill in pings])


@cases(none=None, wrong="wrong-s3cret", prefix=ALICE[:-1], empty="", reverse=PARENT)
def wrong_token(token):
    caller = pair().caller(token)
    eq(caller.ask(Prepare(NODE)).status(), 401)
    eq(caller.last.getheader("WWW-Authenticate"), "Bearer")
    assert caller.last.will_close


@case
def every_request_needs_the_token():
    caller = pair().caller()
    eq(caller.ask(Prepare(NODE), Authorization=f"bearer  {ALICE}").answer(), FULFILLED)
    eq(caller.ask(Prepare(NODE), Authorization=f"Basic {ALICE}").status(), 401)


HEAD = f"POST / HTTP/1.1\r\nAuthorization: Bearer {ALICE}\r\n"


@cases(get=("GET / HTTP/1.1\r\n\r\n", 405), empty=(HEAD + "Content-Length: 0\r\n\r\n", 400),
       not_ilp=(HEAD + "Content-Length: 4096\r\n\r\n" + "x" * 4096, 400),
       long_body=(HEAD + "Content-Length: 4097\r\n\r\n", 413),
       long_chunk=(HEAD + "Transfer-Encoding: chunked\r\n\r\n1001\r\n", 413),
       long_header=(HEAD + f"X: {'x' * 8192}\r\n\r\n", 400))
def bad_request(row):
    sock = connect(pair().port)
    sock.sendall(row[0].encode())
    contains(sock.recv(20), f" {row[1]} ".encode())


@case
def chunk_line_that_never_ends():
    own = Pair(more="timeout setup 10m")
    sock = connect(own.port)
    try:
        sock.sendall(HEAD.encode() + b"Transfer-Encoding: chunked\r\n\r\n" + b"0" * 200000)
    except ConnectionError:
        pass
    eq(read_to_end(sock), b"")


@case
def connection_limit_and_idle_time():
    own = Pair(more="limit connections 1")
    first = own.caller()
    eq(first.call(Prepare(NODE)), FULFILLED)
    eq(own.caller().ask(Prepare(NODE)).response(), (503, b"too many connections\n"))
    own.daemon.reload(own.config + "timeout idle 200ms")
    eq(first.call(Prepare(NODE)), FULFILLED)
    eq(read_to_end(first.conn.sock), b"")
    eq(own.caller().call(Prepare(NODE)), FULFILLED)


@cases(fulfill=(NODE, Fulfill), reject=("test.other", Reject))
def async_answer(row):
    number = pair().ask_async(Prepare(row[0]))
    request = pair().take()
    eq((request.line, request.headers["Request-Id"]), ("POST /back HTTP/1.1", number))
    assert isinstance(request.packet, row[1])
    request.respond(200)


@cases(200, 400)
def async_answer_is_retried_until(status):
    number = pair().ask_async(Prepare(NODE))
    pair().take().respond(503)
    pair().take().sock.close()
    request = pair().take()
    eq((request.headers["Request-Id"], request.packet), (number, FULFILLED))
    request.respond(status)
    pair().nothing_more_comes()


@case
def async_answer_is_retried_after_silence():
    own = Pair()
    number = own.ask_async(Prepare(NODE, expires=packets.in_ms(3)))
    eq([own.take().headers["Request-Id"] for _ in range(2)], [number] * 2)


@case
def async_answer_is_given_up_at_the_expiry():
    own = Pair()
    own.listener.sock.close()
    own.ask_async(Prepare(NODE, expires=0))
    own.daemon.wait_output("cannot deliver an answer to .*: Connection refused")


@case
def callback_goes_only_to_the_peer():
    other, number = Listener(), str(uuid.uuid4())
    for url in (f"http://127.0.0.1:{other.port}/", pair().url.replace("http", "https"),
                f"{pair().url}@127.0.0.1:{other.port}/", "/back"):
        eq(pair().caller().ask(Prepare(NODE), Request_Id=number, Callback_Url=url).status(), 400)
    for headers in {}, {"Request_Id": number[:-1]}, {"Request_Id": number + "0"}:
        eq(pair().caller().ask(Prepare(NODE), Callback_Url=pair().url, **headers).status(), 400)
    pair().nothing_more_comes()
    assert not other.has_caller()


@case
def async_limit():
    own = Pair()
    caller = own.caller()
    for _ in range(1024):
        own.ask_async(Prepare(NODE), caller=caller)

    def one_more():
        return own.caller().ask(Prepare(NODE), Request_Id=str(uuid.uuid4()),
                                Callback_Url=own.url).status()
    eq(one_more(), 429)
    own.take().respond(200)
    wait_for(lambda: one_more() == 202, "room for one more")


@case
def async_in_both_directions():
    own = Pair("async callback https://node.example/ilp")
    prepare, fulfill = ping(NODE, "test.node.alice")
    number = str(uuid.uuid4()).upper()
    # With no Callback-Url, the answer goes to the configured URL.
    eq(own.caller().ask(prepare, Request_Id=number).status(), 202)
    pong = own.take()
    eq(pong.headers["Callback-Url"], "https://node.example:443/ilp")
    pong_id = pong.headers["Request-Id"]
    eq(uuid.UUID(pong_id).version, 4)
    pong.respond(202)

    eq(own.caller(BOB).ask(Reject("F99"), Request_Id=pong_id).status(), 400)
    eq(own.caller().ask(Reject("F99"), Request_Id=str(uuid.uuid4())).status(), 400)
    eq(own.caller().ask(Reject("F99")).status(), 400)
    eq([own.caller().ask(fulfill, Request_Id=pong_id).status() for _ in range(2)], [200, 400])
    answer = own.take()
    eq((answer.line, answer.headers["Request-Id"], answer.packet),
       ("POST /to/alice?x=1 HTTP/1.1", number, fulfill))


@case
def peer_is_removed_with_work_in_progress():
    own = Pair()
    caller, _, _ = own.start_ping()
    own.ask_async(ping(NODE, "test.node.alice")[0])
    own.ask_async(Prepare(NODE))
    own.daemon.reload(BASE)
    rejected(caller.answer(), "T01")
    eq(caller.ask(Prepare(NODE)).status(), 401)


@case
def parent_is_asked_until_it_answers():
    private_network()
    listener = Listener()
    daemon = Ilpingd(f"parent http://127.0.0.1:{listener.port} token-env PARENT\nlisten http://:0")
    http_take(listener.accept()).respond(502)
    query = http_take(listener.accept())
    eq(query.packet.destination, "peer.config")
    query.respond(200, packets.ildcp_answer(NODE, 9, "XRP"))
    daemon.wait_output("our address is test.node")
    matches(daemon.output, "HTTP status 502.*next attempt")
    eq(HttpCaller(daemon.ports[0], PARENT).call(Prepare(NODE)), FULFILLED)


@case
def parent_whose_url_changes_is_never_refused():
    """The configuration is a pipe, so the request arrives while the reload is under way."""
    config = "address test.node\nlisten http://:0\nparent http://127.0.0.1:{} token-env PARENT\n"
    daemon = Ilpingd(config.format(1))
    caller = HttpCaller(daemon.ports[0], PARENT)
    eq(caller.call(Prepare(NODE)), FULFILLED)
    daemon.path.unlink()
    os.mkfifo(daemon.path)
    daemon.signal(signal.SIGHUP)
    with daemon.path.open("w") as pipe:
        caller.ask(Prepare(NODE))
        pipe.write(config.format(2))
    eq(caller.answer(), FULFILLED)
    daemon.wait_output("configuration reloaded")


main()
