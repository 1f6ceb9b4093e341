# SPDX-License-Identifier: GPL-2.0
"""ilpingd's BTP and WebSocket: logging in, bad framing, limits, and peers that stall."""

import resource
import socket

from wsproto import events

import packets
from lib import case, cases, contains, eq, fixture, main, raises
from packets import (ERROR, MESSAGE, PING_FULFILLMENT, RESPONSE, TRANSFER, Btp, Fulfill, Prepare,
                     btp_auth)
from peers import BtpPeer, btp_child, connect, read_to_end
from rig import ALICE, Ilpingd

BASE = """
    address test.node
    listen btp+ws://:0
    peer alice token-env ALICE
    rate off
"""
AUTH, TOKEN = btp_auth(ALICE).entries


@fixture
def node():
    return Ilpingd(BASE + "limit message-size 20000\ntimeout setup 10m")


def stranger(daemon):
    return BtpPeer(connect(daemon.ports[0]), client=True)


def join(daemon):
    return btp_child(daemon.ports[0], ALICE)


def still_answers(peer):
    eq(peer.call(Prepare("test.node")), Fulfill(PING_FULFILLMENT))


def ends_with_error(peer, code, number):
    error = peer.receive()
    eq((error.kind, error.code, error.id), (ERROR, code, number))
    assert error.when.endswith("Z") and not ("." in error.when and error.when.endswith("0Z"))
    eq(peer.close_code(), 1000)
    return error.text


@cases(no_user=None, empty_user="", named="alice")
def login(user):
    still_answers(btp_child(node().ports[0], ALICE, user))


@cases(wrong=btp_auth("wrong-s3cret"), prefix=btp_auth(ALICE[:-1]), longer=btp_auth(ALICE + "\0"),
       empty=btp_auth(""), other_user=btp_auth(ALICE, "bob"),
       no_token=Btp(MESSAGE, 1, [AUTH]),
       not_primary=Btp(MESSAGE, 1, [TOKEN, AUTH]),
       with_data=Btp(MESSAGE, 1, [("auth", 0, b"x"), TOKEN]),
       wrong_type=Btp(MESSAGE, 1, [("auth", 1, b""), TOKEN]),
       twice=Btp(MESSAGE, 1, [AUTH, TOKEN, TOKEN]),
       transfer=Btp(TRANSFER, 1, [AUTH, TOKEN]),
       ping_first=packets.btp_ilp(MESSAGE, 1, Prepare("test.node")))
def login_refused(message):
    peer = stranger(node())
    # One try for each connection: the good login behind it must not count.
    peer.sock.sendall(b"".join(peer.ws.send(events.BytesMessage(bytes(m)))
                               for m in (message, btp_auth(ALICE))))
    ends_with_error(peer, "F00", 1)


@cases(garbage=b"\xff" * 40, empty=b"", unknown_type=bytes(Btp(3, 1)),
       cut_short=bytes(btp_auth("x"))[:-1], not_ascii=bytes(Btp(MESSAGE, 1, [("é", 0, b"")])),
       too_many_entries=bytes(Btp(MESSAGE, 1, [(f"p{n}", 0, b"") for n in range(17)])),
       stray_response=bytes(Btp(RESPONSE, 7)), stray_error=bytes(Btp(ERROR, 7, code="F00")))
def no_response_to(message):
    peer = join(node())
    peer.send(message)
    peer.emit(events.TextMessage("hello"))
    still_answers(peer)


@cases(transfer=Btp(TRANSFER, 9), other=Btp(MESSAGE, 9, [("balance", 0, b"")]),
       nothing=Btp(MESSAGE, 9), twice=Btp(MESSAGE, 9, [("ilp", 0, b"")] * 2))
def error_to(message):
    peer = join(node())
    peer.send(message)
    error = peer.receive()
    eq((error.kind, error.id, error.code), (ERROR, 9, "F00"))
    still_answers(peer)


@case
def fragments_pings_and_secondary_entries():
    peer = join(node())
    extras = [(f"p{n}", 1, b"x") for n in range(15)]
    data = bytes(Btp(MESSAGE, 5, [("ilp", 0, bytes(Prepare("test.node"))), *extras]))
    for byte in data[:-1]:
        peer.emit(events.BytesMessage(bytes([byte]), message_finished=False))
    peer.emit(events.Ping(b"there?"))
    eq(peer.event(), events.Pong(b"there?"))
    peer.send(data[-1:])
    eq(peer.answer_to(5), Fulfill(PING_FULFILLMENT))
    peer.emit(events.CloseConnection(1000))
    eq(peer.close_code(), 1000)


@case
def unmasked_frame():
    peer = join(node())
    peer.sock.sendall(b"\x82\x01x")
    eq(peer.close_code(), 1002)


@case
def message_size_limit():
    peer = join(node())
    peer.send(bytes(20000))
    still_answers(peer)
    peer.send(bytes(20001))
    eq(peer.close_code(), 1009)
    peer = join(node())
    for _ in range(2):
        peer.emit(events.BytesMessage(bytes(10001), message_finished=False))
    eq(peer.close_code(), 1009)
    peer = stranger(node())
    peer.send(bytes(8193))
    eq(peer.close_code(), 1009)


@case
def fragment_limit():
    peer = join(node())
    for frames in 256, 256, 257:
        still_answers(peer)
        for left in reversed(range(frames)):
            peer.emit(events.BytesMessage(b"x", message_finished=not left))
    eq(peer.close_code(), 1009)


@case
def websocket_pings_are_limited_until_the_login():
    def exchange(peer, count):
        peer.sock.sendall(peer.ws.send(events.Ping(b"x")) * count)
        eq([peer.event() for _ in range(count)], [events.Pong(b"x")] * count)

    exchange(join(node()), 100)
    peer = stranger(node())
    exchange(peer, 16)
    peer.emit(events.Ping(b"x"))
    eq(peer.close_code(), 1008)


@cases(plain="", old_version="Upgrade: websocket\r\nConnection: Upgrade\r\n"
       f"Sec-WebSocket-Key: {'A' * 22}==\r\nSec-WebSocket-Version: 8\r\n",
       no_key="Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n")
def not_a_handshake(headers):
    sock = connect(node().ports[0])
    sock.sendall(f"GET / HTTP/1.1\r\nHost: x\r\n{headers}\r\n".encode())
    response = read_to_end(sock)
    contains(response, b"HTTP/1.1 426 ")
    contains(response, b"Sec-WebSocket-Version: 13")


@case
def login_right_behind_the_handshake():
    sock, login = connect(node().ports[0]), bytes(btp_auth(ALICE))
    sock.sendall(b"GET / HTTP/1.1\r\nUpgrade: WebSocket\r\nConnection: keep-alive, upgrade\r\n"
                 b"Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nSec-WebSocket-Version: 13\r\n\r\n"
                 + bytes([0x82, 0x80 | len(login), 0, 0, 0, 0]) + login + b"\x88\x80\0\0\0\0")
    response = read_to_end(sock)
    contains(response, b"s3pPLMBiTxaQ9kYGzzhZRbK+xOo=")
    contains(response, bytes(Btp(RESPONSE, 1)))


@case
def connection_limit():
    daemon = Ilpingd(BASE + "limit connections 2")
    first, second, third = join(daemon), join(daemon), stranger(daemon)
    third.send(btp_auth(ALICE))
    eq(ends_with_error(third, "T00", 1), b"too many connections")
    first.sock.close()
    daemon.wait_output("disconnected")
    still_answers(join(daemon))
    still_answers(second)


@case
def strangers_cannot_keep_a_peer_out():
    daemon = Ilpingd(BASE + "timeout setup 10m")
    peer, upgraded = join(daemon), stranger(daemon)
    idle = [connect(daemon.ports[0]) for _ in range(256)]
    eq(upgraded.close_code(), 1006)
    still_answers(join(daemon))
    eq(read_to_end(idle[0]), b"")
    still_answers(peer)


@case
def out_of_descriptors():
    daemon = Ilpingd(BASE, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (24, 24)))
    peer = join(daemon)
    idle = [connect(daemon.ports[0]) for _ in range(24)]
    daemon.wait_output("Too many open files")
    still_answers(peer)
    for sock in idle:
        sock.close()
    still_answers(join(daemon))


@case
def stalls_before_the_login():
    daemon = Ilpingd(BASE + "timeout setup 10m")
    # Accepted while the time is long, so that a slow handshake does no harm.
    sock = connect(daemon.ports[0])
    peer = join(daemon)
    daemon.reload(BASE + "timeout setup 50ms")
    eq(read_to_end(connect(daemon.ports[0])), b"")
    daemon.wait_output("no request in time")
    eq(ends_with_error(BtpPeer(sock, client=True), "F00", 0), b"no login in time")
    still_answers(peer)


@case
def stalls_after_the_login():
    daemon = Ilpingd(BASE + "timeout idle 1")
    peer = join(daemon)
    peer.emit(peer.event().response())
    assert isinstance(peer.event(), events.Ping)
    eq(peer.close_code(), 1006)
    daemon.wait_output("stopped answering")


@case
def stops_reading():
    daemon = Ilpingd(BASE.replace("test.node", "test.".ljust(1000, "n")))
    peer = join(daemon)
    peer.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    # Each of these draws a Reject that holds the long address.
    burst = peer.ws.send(events.BytesMessage(bytes(packets.btp_ilp(MESSAGE, 1, b"")))) * 1000
    with raises(ConnectionError):
        for _ in range(10000):
            peer.sock.sendall(burst)
    daemon.wait_output("stopped reading")
    join(daemon)


main()
