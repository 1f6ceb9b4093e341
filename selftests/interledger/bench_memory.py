# SPDX-License-Identifier: GPL-2.0
"""ilpingd's peak memory when each default limit is overrun ten times."""

import resource
import socket
from collections.abc import Callable

from wsproto import events

import packets
from lib import figures
from peers import BtpPeer, Listener, btp_child, connect, http_take
from rig import ALICE, Ilpingd, certificates, peak_mib, private_network, tls_server

CONFIG = """
    address test.node
    listen btp+ws://:0
    peer alice token-env ALICE
    allow return any
    rate off
    expiry max 10m
    timeout setup 10m idle 10m
"""
OVERLOAD, PENDING, CONNECTIONS, STRANGERS, POOL = 10, 10000, 256, 256, 64


def unanswered_pings(port: int) -> None:
    peer, batch = btp_child(port, ALICE), 500
    ping = packets.btp_ilp(packets.MESSAGE, 1, packets.ping("test.node", "test.node.alice")[0])
    frames = peer.ws.send(events.BytesMessage(bytes(ping))) * batch
    last = peer.ws.send(events.Ping(b"end of batch"))
    for _ in range(OVERLOAD * PENDING // batch):
        peer.sock.sendall(frames + last)
        received = b""
        while not received.endswith(b"end of batch"):
            received += peer.sock.recv(1 << 20)


def unfinished_headers(port: int) -> None:
    for _ in range(OVERLOAD * STRANGERS // 64):
        for _ in range(64):
            connect(port).sendall(b"GET / HTTP/1.1\r\n" + b"a:\n" * 4000)
        btp_child(port, ALICE).sock.close()


def unfinished_messages(port: int) -> None:
    for _ in range(OVERLOAD * CONNECTIONS):
        peer = BtpPeer(connect(port), client=True)
        peer.send(packets.btp_auth(ALICE))
        if peer.receive().kind == packets.RESPONSE:
            peer.emit(events.BytesMessage(bytes(65535), message_finished=False))
        else:
            peer.sock.shutdown(socket.SHUT_RDWR)


def unfinished_responses(tls: bool) -> float:
    """The KiB that each connection to an HTTP peer costs, with the longest response in it."""
    private_network()
    listener = Listener()
    daemon = Ilpingd(f"{CONFIG}listen http://:0\npeer bob token-env BOB "
                     f"url http{'s' * tls}://127.0.0.1:{listener.port} "
                     + f"ca-file {certificates()}/ca.pem" * tls)
    peer, before = btp_child(daemon.ports[0], ALICE), peak_mib(daemon.pid)
    for _ in range(OVERLOAD * POOL):
        peer.ask(packets.ping("test.node", "test.node.bob")[0])
    for _ in range(POOL):
        http_take(listener.accept(tls_server() if tls else None)).sock.sendall(
            b"HTTP/1.1 200 OK\r\nA: %s\r\n\r\n" % (b"b" * 65000) + bytes(65536))
    for _ in range(POOL):
        peer.call(packets.Prepare("test.node"))
    return (peak_mib(daemon.pid) - before) * 1024 / POOL


def benchmark() -> None:
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    loads: list[tuple[Callable[[int], None], int]] = [
        (unanswered_pings, 16), (unfinished_headers, 160), (unfinished_messages, 64)]
    for load, bound in loads:
        daemon = Ilpingd(CONFIG)
        load(daemon.ports[0])
        figures.goal(f"ilpingd, {load.__name__.replace('_', ' ')}", peak_mib(daemon.pid), "MiB",
                     at_most=bound)
    for tls in False, True:
        figures.goal(f"ilpingd, a connection to an HTTP{'S' * tls} peer", unfinished_responses(tls),
                     "KiB", at_most=512)


figures.main(benchmark)
