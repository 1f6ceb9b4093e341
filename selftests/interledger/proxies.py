# SPDX-License-Identifier: GPL-2.0
"""Both transports through an HTTP proxy and a SOCKS proxy, which the test plays."""

import base64

from lib import case, cases, contains, eq, free_port, main
from packets import PING_FULFILLMENT, RESPONSE, Btp, Fulfill
from peers import BtpPeer, Listener, http_take, read_head
from rig import ALICE, Ilping, Ilpingd, certificates, money, private_network, tls_server

FULFILLED = Fulfill(PING_FULFILLMENT)


def http_proxy(sock):
    head = read_head(sock).decode()
    assert head.startswith("CONNECT localhost:7 HTTP/1.1\r\n") and ALICE not in head, head
    contains(head, f"Proxy-Authorization: Basic {base64.b64encode(b'me:s3cret@').decode()}\r\n")
    sock.sendall(b"HTTP/1.0 200 Connection established\r\n\r\n")


def socks_proxy(sock):
    for expected, reply in [(b"\5\2\0\2", b"\5\2"), (b"\1\2me\7s3cret@", b"\1\0"),
                            (b"\5\1\0\3\x09localhost\0\7", b"\5\0\0\1" + bytes(6))]:
        eq(sock.recv(256), expected)
        sock.sendall(reply)


PROXIES = {"http": http_proxy, "socks5h": socks_proxy}


def launch(scheme, kind, port):
    trust = f"--ca-file {certificates()}/ca.pem" * (scheme in ("https", "btp+wss"))
    return Ilping(f"--via {scheme}://:{ALICE}@localhost:7 {trust} -j -u -c 1 -W 600 --amount 5 "
                  f"--address g.me --proxy {kind}://me:s3cret%40@127.0.0.1:{port} g.far",
                  no_proxy="*")


@cases(http=("http", "http"), https=("https", "http"), wss=("btp+wss", "http"),
       https_by_socks=("https", "socks5h"), ws_by_socks=("btp+ws", "socks5h"))
def ping_through_a_tunnel(row):
    private_network()
    (scheme, kind), listener = row, Listener()
    run = launch(scheme, kind, listener.port)
    PROXIES[kind](sock := listener.accept())
    if scheme in ("https", "btp+wss"):
        sock = tls_server().wrap_socket(sock, server_side=True)
    with sock:
        if scheme.startswith("btp"):
            peer = BtpPeer(sock, client=False)
            peer.send(Btp(RESPONSE, peer.receive().id))
            peer.answer(peer.take()[0], FULFILLED)
        else:
            request = http_take(sock)
            eq((request.line, request.headers["Proxy-Authorization"]), ("POST / HTTP/1.1", None))
            request.respond(200, FULFILLED)
        eq(money(run.events(0)), [5, 0, 0])


@cases(password=(b"407 X\r\nProxy-Authenticate: Basic", 2, "another user name or password"),
       gateway=(b"502 X", 1, "the proxy refused to connect, with HTTP status 502"),
       long=(b"200 X\r\nA: " + b"b" * 65536, 1, "the proxy failed"),
       away=(None, 1, "the proxy: Connection refused"))
def proxy_that_fails_costs_nothing(row):
    private_network()
    listener = Listener()
    run = launch("http", "http", listener.port if row[0] else free_port())
    if row[0]:
        read_head(sock := listener.accept())
        sock.sendall(b"HTTP/1.1 %s\r\nContent-Length: 0\r\n\r\n" % row[0])
    eq(money(run.events(row[1])), [0, 0, 0])
    contains(run.output, row[2])


@cases("http", "btp+ws")
def token_is_blotted_out_of_a_failure_to_connect(scheme):
    """libcurl's error quotes the peer's name, so a token in it shows whether it is redacted."""
    private_network()
    listener = Listener()
    daemon = Ilpingd(f"parent {scheme}://:localhost@localhost:7 proxy socks5h://127.0.0.1:"
                     f"{listener.port}\n" + "listen http://:0" * (scheme == "http"))
    sock = listener.accept()
    for reply in b"\5\0", b"\5\5\0\1" + bytes(6):
        sock.recv(256)
        sock.sendall(reply)
    daemon.wait_output(r"the proxy failed: .* \*{9}\W")


@case
def daemon_follows_a_change_of_proxy():
    private_network()
    old, new = Listener(), Listener()
    line = "parent btp+ws://localhost:7 token-env ALICE proxy {}://me:s3cret%40@127.0.0.1:{}"
    daemon = Ilpingd(line.format("http", old.port))
    http_proxy(sock := old.accept())
    BtpPeer(sock, client=False)
    contains(daemon.reload(line.format("socks5h", new.port)), "reloaded")
    socks_proxy(new.accept())
    for bad, text in [("parent btp+ws://a proxy https://me:s3cret@b", "a proxy is http://"),
                      ("parent btp+ws://a proxy http://me:s3cret@b/c", "a proxy is http://"),
                      ("parent btp+ws://a proxy http://me:s3cret#@b", "write it as %23"),
                      ("parent btp+ws://a proxy http://b proxy http://b", "given twice"),
                      ("peer a token-env BOB proxy http://b", "proxy goes with url"),
                      ("peer proxy http://me:s3cret@b", "may stand only"),
                      ("peer a token-env proxy http://me:s3cret@b", "may stand only"),
                      ("listen http://:1 cert proxy http://me:s3cret@b", "may stand only")]:
        contains(daemon.reload(bad), "keeping the old")
        daemon.wait_output(text)


main()
