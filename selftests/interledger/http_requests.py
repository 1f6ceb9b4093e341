# SPDX-License-Identifier: GPL-2.0
"""ilpingd's HTTP server: every lawful request works, sent directly or through nginx."""

import http.client
import socket
import ssl

from lib import Daemon, case, cases, contains, defer, eq, fixture, main, matches, tmpdir
from packets import PING_FULFILLMENT, Fulfill, Prepare
from peers import connect, read_head, read_to_end
from rig import ALICE, Ilping, Ilpingd, certificates

FULFILLED = bytes(Fulfill(PING_FULFILLMENT))
TOKEN = f"Authorization: Bearer {ALICE}\r\n".encode()
POST = b"POST / HTTP/1.1\r\n" + TOKEN
CHUNKED = POST + b"Transfer-Encoding: Chunked\r\n"
# Its data looks like a chunk's size line, and must not be mended as one.
PING = bytes(Prepare("test.node", data=b"\r\n1;a=b\r\n", expires=4 * 10**12))
LENGTH = b"Content-Length: %d\r\n\r\n" % len(PING)
CHUNKS = b"%x\r\n%s\r\n0\r\n\r\n" % (len(PING), PING)


@fixture
def node():
    return Ilpingd(f"""
        address test.node
        listen http://:7000
        listen https://:7001 cert {certificates()}/good.pem key {certificates()}/key.pem
        listen btp+ws://:7002
        peer alice token-env ALICE url http://127.0.0.1:7003
        allow return any
        rate off
        timeout setup 10m idle 10m
    """)


def call(tls, protocol="http/1.1"):
    sock = connect(node().ports[tls])
    if tls:
        context = ssl.create_default_context(cafile=certificates() / "ca.pem")
        context.set_alpn_protocols([protocol])
        sock = context.wrap_socket(sock, server_hostname="localhost")
        defer(sock.close)
    return sock


def fulfilled(sock):
    head = read_head(sock).decode()
    matches(head, r"\AHTTP/1.\d 200 ")
    contains(head, f"Content-Length: {len(FULFILLED)}\r\n")
    eq(sock.recv(len(FULFILLED)), FULFILLED)
    return head


# What to write, and whether the connection is kept.
LAWFUL = {
    "extensions": (CHUNKED + b'\r\n1;a="b;c"\r\n%s\r\n%X\t; d\r\n%s\r\n0;e\r\nTrailer: x\r\n\r\n'
                   % (PING[:1], len(PING) - 1, PING[1:]), True),
    "empty_lines": (b"\r\n" + POST + LENGTH + PING + b"\r\n", True),
    "whole_url": (b"POST http://localhost/ilp HTTP/1.1\r\n" + TOKEN + LENGTH + PING, True),
    "offers_h2c": (POST + b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\n"
                   b"HTTP2-Settings: \r\n" + LENGTH + PING, True),
    "blanks": (b"POST / HTTP/1.1\r\nauthorization:\tBearer %s \t\r\ncontent-length:\t%d \r\n\r\n%s"
               % (ALICE.encode(), len(PING), PING), True),
    "old_kept": (b"POST / HTTP/1.0\r\nConnection: keep-alive\r\n" + TOKEN + LENGTH + PING, True),
    "old": (b"POST / HTTP/1.0\r\n" + TOKEN + LENGTH + PING, False),
    "list": (POST + b"TE: trailers\r\nConnection: TE, close\r\n" + LENGTH + PING, False),
}


@cases(**{name + "_tls" * tls: (tls, *row) for name, row in LAWFUL.items() for tls in (0, 1)})
def lawful_request(row):
    tls, request, kept = row
    sock = call(tls, "http/1.0" if b"HTTP/1.0" in request else "http/1.1")
    sock.sendall(request)
    eq("Connection: close" in fulfilled(sock), b"close" in request)
    if not kept:
        eq(read_to_end(sock), b"")
        return
    for byte in request:
        sock.sendall(bytes([byte]))
    fulfilled(sock)
    sock.sendall(request * 3)
    for _ in range(3):
        fulfilled(sock)


@cases(plain=0, tls=1)
def expects_continue(tls):
    sock = call(tls)
    for head, body in [(POST + b"Expect: 100-continue\r\n" + LENGTH, PING),
                       (CHUNKED + b"Expect: 100-Continue\r\n\r\n", CHUNKS)] * 2:
        sock.sendall(head)
        matches(read_head(sock).decode(), "^HTTP/1.1 100 ")
        sock.sendall(body)
        fulfilled(sock)


@case
def caller_that_has_finished_writing_is_answered():
    sock = call(0)
    sock.sendall(POST + LENGTH + PING)
    sock.shutdown(socket.SHUT_WR)
    fulfilled(sock)


@case
def websocket_request_with_two_connection_headers():
    sock = connect(node().ports[2])
    sock.sendall(b"GET /readyz HTTP/1.1\r\nConnection: keep-alive\r\nConnection: upgrade\r\n"
                 b"Upgrade: WebSocket\r\nSec-WebSocket-Version: 13\r\n"
                 b"Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n")
    contains(read_head(sock), b"Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=")


@fixture
def nginx():
    """On port 7443, with HTTP/2. It ends each connection after two requests."""
    node()
    folder = tmpdir()
    temporary = "".join(f"{kind}_temp_path {folder};"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "conf").write_text(f"""
        daemon off; master_process off; user root; pid {folder}/pid;
        events {{}}
        http {{
            {temporary}
            log_format short "$server_protocol $request_method $status";
            access_log {folder}/log short;
            upstream kept {{ server 127.0.0.1:7000; keepalive 4; }}
            server {{
                listen 127.0.0.1:7443 ssl http2;
                ssl_certificate {certificates()}/good.pem;
                ssl_certificate_key {certificates()}/key.pem;
                keepalive_requests 2;
                location / {{ proxy_pass http://127.0.0.1:7000; }}
                location /tls {{ proxy_pass https://127.0.0.1:7001; }}
                location /kept {{
                    proxy_pass http://kept; proxy_http_version 1.1;
                    proxy_set_header Connection ""; proxy_request_buffering off;
                }}
                location /btp {{
                    proxy_pass http://127.0.0.1:7002; proxy_http_version 1.1;
                    proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;
                }}
            }}
        }}
    """)
    Daemon(["nginx", "-e", "stderr", "-c", folder / "conf"], (folder / "pid").exists)
    return folder / "log"


@cases("plain", "tls", "kept", "btp")
def behind_nginx(path):
    log = nginx()
    via = "btp+wss" if path == "btp" else "--listen http://:7003 --via https"
    run = Ilping(f"{'--via ' * (path == 'btp')}{via}://:{ALICE}@127.0.0.1:7443/{path} -c 8 -i 0 "
                 f"-W 600 --ca-file {certificates()}/ca.pem test.node")
    contains(run.text(0), "8 sent, 8 received")
    assert path == "btp" or "HTTP/2.0 POST 200" in log.read_text()


@case
def health_check_behind_nginx():
    nginx()
    context = ssl.create_default_context(cafile=certificates() / "ca.pem")
    conn = http.client.HTTPSConnection("127.0.0.1", 7443, context=context)
    defer(conn.close)
    conn.request("GET", "/readyz")
    eq(conn.getresponse().read(), b"ok\n")


main()
