# SPDX-License-Identifier: GPL-2.0
"""The HTTP client: every lawful reply works, and no reply makes it send a Prepare again."""

import base64
import contextlib
import gzip
import hashlib
import signal
import socket
import ssl
import struct
import time

from h2 import events as h2_events
from h2.config import H2Configuration
from h2.connection import H2Connection
from h2.errors import ErrorCodes
from h2.settings import SettingCodes
from wsproto import ConnectionType
from wsproto.connection import Connection
from wsproto.events import BytesMessage

import packets
from lib import case, cases, contains, eq, fixture, main, matches, tmpdir, wait_for
from lib.clientcheck import select
from packets import PING_FULFILLMENT, Fulfill, ping
from peers import HttpCaller, Listener, http_take, read_head, read_to_end
from rig import (ALICE, BOB, Ilping, Ilpingd, certificates, money, private_network, rejected,
                 tls_server)

FULFILLED = bytes(Fulfill(PING_FULFILLMENT))
OK = b"HTTP/1.1 200 OK\r\n"
CHUNKED = OK + b"Transfer-Encoding: chunked\r\n\r\n"


def sized(body):
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Relay:
    """An ilpingd, whose pongs are Prepares that the test can call for one at a time."""

    def __init__(self, tls):
        private_network()
        self.listener, self.tls = Listener(), tls
        url = f"http{'s' * tls}://127.0.0.1:{self.listener.port}/a/../ilp?x"
        self.daemon = Ilpingd(f"""
            address test.node
            listen http://:0
            peer alice token-env ALICE url {url} {f"ca-file {certificates()}/ca.pem" * tls}
            peer bob token-env BOB
            allow return any
            rate off
        """)

    def ask(self, caller=None):
        prepare, self.fulfill = ping("test.node", "test.node.alice")
        self.condition = prepare.condition
        self.caller = (caller or HttpCaller(self.daemon.ports[0], BOB)).ask(prepare)

    def accept(self, *protocols):
        return self.listener.accept(tls_server(*protocols) if self.tls else None)

    def take(self, sock):
        """This fails if an earlier Prepare has been sent again."""
        request = http_take(sock)
        eq((request.line.split()[1], request.packet.condition), ("/a/../ilp?x", self.condition))
        eq(request.headers["Expect"], None)
        return request

    def succeed(self, sock, close):
        self.take(sock).respond(200, self.fulfill, close)
        eq(self.caller.answer(), self.fulfill)


@fixture
def relay(tls):
    return Relay(tls)


def reset(sock):
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    sock.close()


# What to write, and what becomes of the connection.
LAWFUL = {
    "interim": (lambda b: [b"HTTP/1.1 %d X\r\nLink: </a>\r\n\r\n" % status
                           for status in (100, 102, 103, 199, 100)] + [OK + sized(b)], "kept"),
    "chunks": (lambda b: [CHUNKED + b'1;a="b;c"\r\n' + b[:1], b"\r\n%X ; d\r\n" % (len(b) - 1),
                          b[1:] + b"\r\n0;e\r\nTrailer: x\r\n\r\n"], "kept"),
    "terse": (lambda b: [b"HTTP/1.1 200 \r\nA: b\r\n c\r\ncontent-length:%d \r\n\r\n" % len(b), b],
              "kept"),
    "gzip": (lambda b: [OK + b"Content-Encoding: gzip\r\n" + sized(gzip.compress(b))], "kept"),
    "long_head": (lambda b: [OK + b"Set-Cookie: a=%s\r\n" % (b"b" * 4000) * 15 + sized(b)], "kept"),
    "transformed": (lambda b: [b"HTTP/1.1 203 X\r\n" + sized(b)], "kept"),
    "old_kept": (lambda b: [b"HTTP/1.0 200 OK\r\nConnection: Keep-Alive\r\n" + sized(b)], "kept"),
    "old": (lambda b: [b"HTTP/1.0 200 OK\r\n" + sized(b)], "dropped"),
    "list": (lambda b: [OK + b"Upgrade: h2c\r\nConnection: Upgrade, close\r\n" + sized(b)],
             "dropped"),
    "long_timeout": (lambda b: [OK + b"Keep-Alive: timeout=%d\r\n" % 2**70 + sized(b)], "kept"),
    "zero_timeout": (lambda b: [OK + b"Keep-Alive: max=9, Timeout=0\r\n" + sized(b)], "dropped"),
    "two_lists": (lambda b: [OK + b"Connection: a\r\nConnection: CLOSE\r\n" + sized(b)], "dropped"),
    "to_the_end": (lambda b: [OK + b"\r\n", b], "closed"),
    "no_last_chunk": (lambda b: [CHUNKED + b"%x\r\n%s\r\n" % (len(b), b)], "closed"),
}


@cases(**{name + "_tls" * tls: (tls, *row) for name, row in LAWFUL.items() for tls in (0, 1)})
def lawful_reply(row):
    own, parts, fate = relay(row[0]), *row[1:]
    own.ask()
    sock = own.take(own.accept()).sock
    for part in parts(bytes(own.fulfill)):
        sock.sendall(part)
    if fate == "closed":
        sock.close()
    eq(own.caller.answer(), own.fulfill)
    own.ask()
    own.succeed(sock if fate == "kept" else own.accept(), close=True)


def answers(head):
    return lambda sock: sock.sendall(b"HTTP/1.1 %s\r\nConnection: close\r\n" % head + sized(b""))


TEMPTATIONS = {
    "close": lambda sock: sock.close(), "reset": reset,
    "interim": lambda sock: (sock.sendall(b"HTTP/1.1 100 X\r\n\r\n"), sock.close()),
    "upgrade": lambda sock: (sock.sendall(b"HTTP/1.1 101 X\r\nUpgrade: h2c\r\n\r\n"), sock.close()),
    "307": answers(b"307 X\r\nLocation: /b"), "408": answers(b"408 X"), "417": answers(b"417 X"),
    "421": answers(b"421 X"), "407": answers(b"407 X\r\nProxy-Authenticate: Basic"),
    "401": answers(b'401 X\r\nWWW-Authenticate: Negotiate, NTLM, Bearer, Digest nonce="a"'),
    "long_head": answers(b"200 X\r\nA: " + b"b" * 65536),
}


@cases(**{name + "_tls" * tls: (tls, act) for name, act in TEMPTATIONS.items() for tls in (0, 1)})
def never_sent_twice(row):
    own = relay(row[0])
    own.ask()
    own.succeed(sock := own.accept(), close=False)
    own.ask()
    row[1](own.take(sock).sock)
    rejected(own.caller.answer(), "T01")
    own.ask()
    own.succeed(own.accept(), close=True)


@cases(close=b"", unasked=b"HTTP/1.1 408 X\r\n" + sized(b""))
def connection_that_ends_while_idle_costs_no_ping(last_words):
    own = relay(0)
    own.ask()
    own.succeed(sock := own.accept(), close=False)
    sock.sendall(last_words) if last_words else sock.shutdown(socket.SHUT_WR)
    eq(read_to_end(sock), b"")
    own.ask()
    own.succeed(own.accept(), close=True)


class Http2:
    def __init__(self, sock):
        eq(sock.selected_alpn_protocol(), "h2")
        self.sock, self.conn = sock, H2Connection(H2Configuration(client_side=False))
        self.conn.initiate_connection()

    def flush(self):
        self.sock.sendall(self.conn.data_to_send())

    def respond(self, status, body):
        self.conn.send_headers(self.stream, [(":status", str(status))])
        self.conn.send_data(self.stream, bytes(body), end_stream=True)

    def take(self, until=h2_events.StreamEnded):
        body = b""
        while True:
            self.flush()
            data = self.sock.recv(65536)
            assert data, "closed"
            for event in self.conn.receive_data(data):
                if isinstance(event, h2_events.RequestReceived):
                    self.headers, self.stream = dict(event.headers), event.stream_id
                elif isinstance(event, h2_events.DataReceived):
                    body += event.data
                if isinstance(event, until):
                    return body and packets.decode(body)

    def succeed(self, own):
        eq(self.take().condition, own.condition)
        eq((self.headers[b":path"], self.headers[b"authorization"]),
           (b"/a/../ilp?x", f"Bearer {ALICE}".encode()))
        for status in "103", "200":
            self.conn.send_headers(self.stream, [(":status", status)])
        self.conn.send_data(self.stream, bytes(own.fulfill))
        self.conn.send_headers(self.stream, [("trailer", "x")], end_stream=True)
        self.flush()
        eq(own.caller.answer(), own.fulfill)


def resets(code):
    return lambda peer: peer.conn.reset_stream(peer.stream, code)


def goes_away(peer):
    peer.conn.close_connection(last_stream_id=max(peer.stream - 2, 0))


@cases(refused=(resets(ErrorCodes.REFUSED_STREAM), "h2"), goaway=(goes_away, "h2"),
       broken=(resets(ErrorCodes.INTERNAL_ERROR), "h2"),
       older=(resets(ErrorCodes.HTTP_1_1_REQUIRED), "http/1.1"))
def http2_never_sends_twice(row):
    own = Relay(1)
    own.ask()
    peer = Http2(own.accept("h2"))
    peer.succeed(own)
    own.ask()
    peer.succeed(own)
    own.ask()
    peer.take()
    row[0](peer)
    peer.flush()
    rejected(own.caller.answer(), "T01")
    own.ask()
    sock = own.accept("h2", "http/1.1")
    eq(sock.selected_alpn_protocol(), row[1])
    Http2(sock).succeed(own) if row[1] == "h2" else own.succeed(sock, close=True)


@case
def http2_connection_is_retired_before_a_server_counts_too_many_resets():
    own = relay(1)
    own.ask()
    peer = Http2(own.accept("h2"))
    for _ in range(100):
        peer.succeed(own)
        own.ask(own.caller)
    own.succeed(own.accept(), close=True)


def launch(scheme, options="-W 600 --address g.me", path="", **env):
    private_network()
    listener = Listener()
    trust = f"--ca-file {certificates()}/ca.pem" * scheme.endswith(("ps", "ss"))
    return Ilping(f"--via {scheme}://:{ALICE}@127.0.0.1:{listener.port}{path} {trust} -j -u "
                  f"-c 1 --amount 5 {options} g.far", **env), listener


@cases(refused=(resets(ErrorCodes.REFUSED_STREAM), 0), goaway=(goes_away, 0),
       broken=(resets(ErrorCodes.INTERNAL_ERROR), 5))
def http2_stream_that_is_refused_costs_nothing(row):
    run, listener = launch("https")
    peer = Http2(listener.accept(tls_server("h2")))
    peer.take()
    row[0](peer)
    peer.flush()
    eq(money(run.events(1)), [0, 0, row[1]])
    assert not listener.has_caller()


@case
def only_a_real_goaway_makes_a_ping_free():
    """libcurl's debug text, which tells of a GOAWAY, also quotes the request."""
    run, listener = launch("https", path="/GOAWAY?last_stream=0")
    peer = Http2(listener.accept(tls_server("h2")))
    peer.take()
    resets(ErrorCodes.INTERNAL_ERROR)(peer)
    peer.flush()
    eq(money(run.events(1)), [0, 0, 5])


@cases(before=(1, 0), after=(3, 5))
def http2_goaway_on_a_kept_connection(row):
    """The ping follows ILDCP, on stream 3. GOAWAY names the last that may have been acted on."""
    run, listener = launch("https", "-W 600")
    peer = Http2(listener.accept(tls_server("h2")))
    peer.take()
    peer.respond(200, packets.ildcp_answer("g.me", 0, "X"))
    peer.take()
    peer.conn.close_connection(last_stream_id=row[0])
    peer.flush()
    peer.sock.shutdown(socket.SHUT_WR)
    eq(money(run.events(1)), [0, 0, row[1]])


@cases(fulfill=(200, 0, 5), refusal=(401, 2, 0))
def http2_response_that_overtakes_the_request(row):
    """A window of 0 holds the ping's body back until the response is complete."""
    run, listener = launch("https", "-W 600")
    peer = Http2(listener.accept(tls_server("h2")))
    peer.take()
    peer.conn.update_settings({SettingCodes.INITIAL_WINDOW_SIZE: 0})
    peer.respond(200, packets.ildcp_answer("g.me", 0, "X"))
    peer.flush()
    peer.take(until=h2_events.RequestReceived)
    peer.respond(row[0], FULFILLED)
    peer.conn.increment_flow_control_window(1000, peer.stream)
    peer.flush()
    eq(money(run.events(row[1])), [row[2], 0, 0])


@cases(reset=b"\0\0\4\3\0\0\0\0\1" + bytes(4),
       goaway=b"\0\0\x08\7" + bytes(5) + b"\0\0\0\1" + bytes(4))
def http2_response_counts_whatever_follows_it(frame):
    """Both frames are for stream 1, and say NO_ERROR."""
    run, listener = launch("https")
    peer = Http2(listener.accept(tls_server("h2")))
    peer.take()
    peer.respond(200, FULFILLED)
    peer.sock.sendall(peer.conn.data_to_send() + frame)
    peer.sock.shutdown(socket.SHUT_WR)
    eq(money(run.events(0)), [5, 0, 0])


@cases("timeout", "interrupt", "close")
def ping_that_waits_for_tls_costs_nothing(end):
    run, listener = launch("https", f"--address g.me -W {0.05 if end == 'timeout' else 600}")
    sock = listener.accept()
    if end == "interrupt":
        run.signal(signal.SIGINT)
    elif end == "close":
        sock.close()
    eq(money(run.events(1)), [0, 0, 0])


def nothing_follows_tls(sock):
    with contextlib.suppress(ssl.SSLError, ConnectionError):
        with tls_server().wrap_socket(sock, server_side=True) as tls:
            eq(read_to_end(tls), b"")


@case
def ping_that_is_reported_as_not_sent_never_leaves():
    run, listener = launch("https", "--address g.me -W 0.2 -c 2 -i 600")
    sock = listener.accept()
    run.wait_output("not sent")
    nothing_follows_tls(sock)
    run.signal(signal.SIGINT)
    eq(money(run.events(1)), [0, 0, 0])


@case
def ping_that_expires_while_ilping_is_suspended_never_leaves():
    """On waking, ilping finds the proxy's answer before it looks at its timers."""
    private_network()
    proxy = Listener()
    run, _ = launch("http", f"--address g.me -W 0.5 --proxy http://127.0.0.1:{proxy.port}")
    read_head(sock := proxy.accept())
    expired = time.monotonic() + 0.5
    run.signal(signal.SIGSTOP)
    wait_for(lambda: time.monotonic() > expired, "the expiry")
    sock.sendall(b"HTTP/1.1 200 X\r\n\r\n")
    run.signal(signal.SIGCONT)
    eq(read_to_end(sock), b"")
    eq(money(run.events(1)), [0, 0, 0])


@case
def round_trip_begins_when_the_ping_leaves():
    """The first ping waits for its TLS handshake until the second, due 0.2 s later, is done."""
    run, listener = launch("https", "--address g.me -W 600 -c 2 -i 0.2")
    first = listener.accept()
    http_take(listener.accept(tls_server())).respond(200, FULFILLED)
    run.wait_output('"reply"')
    with tls_server().wrap_socket(first, server_side=True) as sock:
        http_take(sock).respond(200, FULFILLED)
        seen = run.events(0)
    early, late = select(seen, "reply")
    assert late["rtt_ms"] <= (late["time"] - early["time"]) * 1000, seen


@cases(moved=("http", 308, 4, 0), see_other=("http", 303, 4, 5), btp=("btp+ws", 301, 2, 0))
def redirect_is_shown_and_not_followed(row):
    scheme, status, exit_code, unsettled = row
    run, listener = launch(scheme)
    sock = listener.accept()
    http_take(sock) if scheme == "http" else read_head(sock)
    place = f"http://127.0.0.1:{listener.port}/\x1b[2J?"
    sock.sendall(f"HTTP/1.1 {status} X\r\nlocation: {place}{ALICE}&%61{ALICE[1:]}\r\n".encode()
                 + sized(bytes(70000) if scheme == "http" else b""))
    eq(money(run.events(exit_code)), [0, 0, unsettled])
    matches(run.output, rf"a redirect to http://127.0.0.1:{listener.port}/\\\w+\[2J\?\*+&\*+, ")
    assert "\x1b" not in run.output and not listener.has_caller()


@cases("http", "https", "btp+ws")
def environment_sends_the_token_nowhere(scheme):
    private_network()
    proxy, home = Listener(), tmpdir()
    (home / ".netrc").write_text("default login who password other\n")
    names = [name for word in ("http", "https", "all")
             for name in (f"{word}_proxy", f"{word.upper()}_PROXY")]
    run, listener = launch(scheme, HOME=str(home), SSLKEYLOGFILE=str(home / "keys"), no_proxy="",
                           NO_PROXY="", **dict.fromkeys(names, f"http://127.0.0.1:{proxy.port}"))
    sock = listener.accept(tls_server() if scheme == "https" else None)
    head = read_head(sock).decode()
    eq([line for line in head.splitlines() if "Authorization" in line],
       [f"Authorization: Bearer {ALICE}"] * (scheme != "btp+ws"))
    sock.close()
    run.wait()
    assert not proxy.has_caller() and not (home / "keys").exists()


@case
def lawful_websocket_handshake():
    run, listener = launch("btp+ws")
    sock = listener.accept()
    key = matches(read_head(sock).decode(), r"Sec-WebSocket-Key: (\S+)")[1]
    digest = hashlib.sha1(f"{key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11".encode()).digest()
    for byte in (b"HTTP/1.1 100 X\r\n\r\nHTTP/1.1 103 X\nLink: </a>\n\nHTTP/1.1 101\r\n"
                 b"connection: keep-alive\r\nConnection: a,\r\n\tUPGRADE\r\nUpgrade:\tWebSocket\r\n"
                 b"sec-websocket-accept:%s \r\n\r\n" % base64.b64encode(digest)):
        sock.sendall(bytes([byte]))
    frames = Connection(ConnectionType.SERVER)
    frames.receive_data(sock.recv(4096))
    login = next(frames.events())
    assert isinstance(login, BytesMessage)
    contains(login.data, ALICE.encode())


@cases(other=(b"SSH-2.0-x", "not HTTP"), long=(OK + b"A: " + b"b" * 8192, "too long"),
       endless=(b"HTTP/1.1 100 X\r\n\r\n" * 4000, "too long"))
def bad_websocket_handshake(row):
    run, listener = launch("btp+ws")
    listener.accept().sendall(row[0])
    contains(run.text(2), row[1])


main()
