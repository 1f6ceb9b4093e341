# SPDX-License-Identifier: GPL-2.0
"""Peers that a test plays step by step. WebSocket framing is wsproto's, and HTTP is Python's."""

import http.client
import itertools
import select
import socket
import ssl
from dataclasses import dataclass

from wsproto import ConnectionType, WSConnection, events

import packets
from lib import defer, eq, patience
from packets import MESSAGE, RESPONSE, Btp, Packet, Prepare


def connect(port: int) -> socket.socket:
    sock = socket.create_connection(("127.0.0.1", port), patience())
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    defer(sock.close)
    return sock


def read_to_end(sock: socket.socket) -> bytes:
    """All that comes until the other side closes."""
    data = b""
    try:
        while chunk := sock.recv(65536):
            data += chunk
    except ConnectionResetError:
        pass
    return data


def read_head(sock: socket.socket) -> bytes:
    """An HTTP head, and no byte more."""
    head = b""
    while not head.endswith(b"\r\n\r\n"):
        head += (byte := sock.recv(1))
        assert byte, f"closed after {head!r}"
    return head


class Listener:
    def __init__(self, port: int = 0, host: str = "127.0.0.1", backlog: int = 256) -> None:
        self.sock = socket.create_server((host, port), backlog=backlog)
        self.sock.settimeout(patience())
        self.port = self.sock.getsockname()[1]
        defer(self.sock.close)

    def has_caller(self) -> bool:
        return bool(select.select([self.sock], [], [], 0)[0])

    def accept(self, tls: ssl.SSLContext | None = None) -> socket.socket:
        sock = self.sock.accept()[0]
        sock.settimeout(patience())
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls:
            sock = tls.wrap_socket(sock, server_side=True)
        defer(sock.close)
        return sock


class BtpPeer:
    """One end of a BTP connection, after the WebSocket handshake."""

    def __init__(self, sock: socket.socket, client: bool) -> None:
        self.sock = sock
        self.ws = WSConnection(ConnectionType.CLIENT if client else ConnectionType.SERVER)
        self.ids = itertools.count(100)
        if client:
            self.emit(events.Request("localhost", "/"))
            assert isinstance(self.event(), events.AcceptConnection)
        else:
            assert isinstance(self.event(), events.Request)
            self.emit(events.AcceptConnection())

    def emit(self, event: events.Event) -> None:
        self.sock.sendall(self.ws.send(event))

    def event(self) -> events.Event:
        while not (event := next(self.ws.events(), None)):
            self.ws.receive_data(self.sock.recv(65536) or None)
        return event

    def send(self, message: Btp | bytes) -> None:
        self.emit(events.BytesMessage(bytes(message)))

    def receive(self) -> Btp:
        data = b""
        while True:
            event = self.event()
            if isinstance(event, events.Ping):
                self.emit(event.response())
                continue
            assert isinstance(event, events.BytesMessage), event
            data += event.data
            if event.message_finished:
                return packets.btp_decode(data)

    def close_code(self) -> int:
        """The next thing must be the end: 1006 if it came with no close frame."""
        event = self.event()
        assert isinstance(event, events.CloseConnection), event
        self.sock.close()
        return event.code

    def ask(self, packet: Packet | bytes) -> int:
        number = next(self.ids)
        self.send(packets.btp_ilp(MESSAGE, number, packet))
        return number

    def answer_to(self, number: int) -> Packet:
        message = self.receive()
        eq((message.kind, message.id), (RESPONSE, number), str(message))
        return message.ilp

    def call(self, packet: Packet | bytes) -> Packet:
        return self.answer_to(self.ask(packet))

    def take(self) -> tuple[int, Prepare]:
        message = self.receive()
        eq(message.kind, MESSAGE, str(message))
        assert isinstance(message.ilp, Prepare), message
        return message.id, message.ilp

    def answer(self, number: int, packet: Packet | bytes) -> None:
        self.send(packets.btp_ilp(RESPONSE, number, packet))


def btp_child(port: int, token: str, user: str | None = None) -> BtpPeer:
    peer = BtpPeer(connect(port), client=True)
    peer.send(packets.btp_auth(token, user))
    eq(peer.receive(), Btp(RESPONSE, 1))
    return peer


def btp_parent(listener: Listener, address: str | None, scale: int = 9,
               code: str = "XRP") -> BtpPeer:
    """Accept a child with any token, and tell it ADDRESS by ILDCP."""
    peer = BtpPeer(listener.accept(), client=False)
    peer.login = peer.receive()
    peer.send(Btp(RESPONSE, peer.login.id))
    if address:
        number, query = peer.take()
        eq((query.destination, query.condition, query.amount, query.data),
           ("peer.config", packets.ILDCP_CONDITION, 0, b""))
        peer.answer(number, packets.ildcp_answer(address, scale, code))
    return peer


@dataclass
class HttpRequest:
    sock: socket.socket
    line: str
    headers: http.client.HTTPMessage
    packet: Packet

    def respond(self, status: int, body: Packet | bytes = b"", close: bool = True) -> None:
        data = bytes(body)
        head = f"HTTP/1.1 {status} X\r\nContent-Length: {len(data)}\r\n"
        self.sock.sendall((head + "Connection: close\r\n" * close + "\r\n").encode() + data)


def http_take(sock: socket.socket) -> HttpRequest:
    with sock.makefile("rb") as stream:
        line = stream.readline().decode().rstrip()
        headers = http.client.parse_headers(stream)
        body = stream.read(int(headers["Content-Length"]))
    return HttpRequest(sock, line, headers, packets.decode(body))


class HttpCaller:
    """One kept-alive connection that posts packets."""

    def __init__(self, port: int, token: str | None) -> None:
        self.conn = http.client.HTTPConnection("127.0.0.1", port, timeout=patience())
        self.headers = {"Content-Type": "application/octet-stream"}
        if token is not None:
            self.headers["Authorization"] = f"Bearer {token}"
        defer(self.conn.close)

    def ask(self, packet: Packet | bytes, **headers: str) -> "HttpCaller":
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        self.conn.request("POST", "/ilp", bytes(packet), {**self.headers, **named})
        return self

    def response(self) -> tuple[int, bytes]:
        self.last = self.conn.getresponse()
        return self.last.status, self.last.read()

    def status(self) -> int:
        return self.response()[0]

    def answer(self) -> Packet:
        status, body = self.response()
        eq((status, self.last.getheader("Content-Type")), (200, "application/octet-stream"),
           str(body))
        return packets.decode(body)

    def call(self, packet: Packet) -> Packet:
        return self.ask(packet).answer()
