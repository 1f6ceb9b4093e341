# SPDX-License-Identifier: GPL-2.0
"""Damaged and abandoned sessions, with reloads in between: ilpingd must go on, and leak nothing.

The fuzzers cover the codecs; this reaches the connection handling around them.
"""

import random
import socket
import ssl
import struct

import packets
from lib import case, contains, main
from packets import MESSAGE, Prepare, ping
from peers import Listener, connect
from rig import ALICE, Ilping, Ilpingd, certificates, private_network

SESSIONS = 800
UUID = "42ee09c8-a6de-4ae3-8a47-4732b0cbb07b"


def frame(message):
    data = bytes(message)
    return struct.pack(">BBHI", 0x82, 0xfe, len(data), 0) + data if len(data) > 125 else (
        struct.pack(">BBI", 0x82, 0x80 | len(data), 0) + data)


def post(packet, headers=""):
    body = bytes(packet)
    return (f"POST / HTTP/1.1\r\nAuthorization: Bearer {ALICE}\r\n{headers}"
            f"Content-Length: {len(body)}\r\n\r\n").encode() + body


def sessions(callback):
    prepares = [packets.ildcp_query(), Prepare("test.node"), ping("test.node", "test.node.a")[0]]
    btp = [b"GET / HTTP/1.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
           b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n",
           frame(packets.btp_auth(ALICE)),
           *(frame(packets.btp_ilp(MESSAGE, 2, prepare)) for prepare in prepares),
           b"\x89\x80\0\0\0\0", b"\x88\x80\0\0\0\0"]
    asynchronous = f"Request-Id: {UUID}\r\nCallback-Url: {callback}\r\n"
    http = [post(prepares[0], "Expect: 100-continue\r\n"), post(prepares[1], asynchronous),
            post(packets.Reject("F00"), asynchronous), post(prepares[2], asynchronous),
            post(prepares[2])]
    return b"".join(btp), b"".join(http)


def damage(rng, session):
    data = bytearray(session)
    for _ in range(rng.randrange(3)):
        at = rng.randrange(len(data))
        data[at:at + rng.randrange(3)] = rng.randbytes(rng.randrange(3))
    return data[:rng.randrange(1, 2 * len(data))]


@case
def damaged_sessions():
    private_network()
    rng, url = random.Random(1), f"http://127.0.0.1:{Listener().port}"
    tls = f"cert {certificates()}/good.pem key {certificates()}/key.pem"
    context = ssl.create_default_context(cafile=certificates() / "ca.pem")
    config = f"""
        address test.node
        listen btp+ws://:0
        listen http://:0
        listen btp+wss://:0 {tls}
        listen https://:0 {tls}
        allow return any
        rate off
        expiry max 100ms
        limit connections 1000
        peer a token-env ALICE url {url}/"""
    daemon, templates, kept = Ilpingd(config), sessions(url), []

    for number in range(SESSIONS):
        kind = rng.randrange(2) + 2 * (number % 8 == 0)
        sock = connect(daemon.ports[kind])
        if kind >= 2:
            sock = context.wrap_socket(sock, server_hostname="localhost")
        if rng.randrange(2):
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        sock.sendall(damage(rng, templates[kind % 2]))
        kept.append(sock)
        if len(kept) > 20 or rng.randrange(4) == 0:
            kept.pop(rng.randrange(len(kept))).close()
        if number % 100 == 50:
            # Another URL makes it another account, and drops all that the old one had.
            contains(daemon.reload(f"{config}{number}"), "reloaded")

    contains(daemon.reload(config.replace("100ms", "60")), "reloaded")
    Ilping(f"--via btp+ws://:{ALICE}@127.0.0.1:{daemon.ports[0]} -c 1 -W 60 test.node").text(0)
    # With the last connections still open.
    daemon.stop()


main()
