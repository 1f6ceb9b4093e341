# SPDX-License-Identifier: GPL-2.0
"""Forwarders, keys and hand-driven neighbours, in a network namespace of the file's own."""

import itertools
import json
import os
import re
import signal
import socket

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from lib import Daemon, Netns, defer, eq, fixture, patience, run, tmpdir
from lib.clientcheck import json_events
from wire import NDN, NO_ROUTE, format_of, number, sha256

_ports = itertools.count(10000)


@fixture
def namespace():
    return Netns("icn").__enter__()


def new_port():
    namespace()
    return next(_ports)


class Key:
    def __init__(self, bits=2048):
        self.private = rsa.generate_private_key(65537, bits)
        public, spki = self.private.public_key(), serialization.PublicFormat.SubjectPublicKeyInfo
        self.der = public.public_bytes(serialization.Encoding.DER, spki)
        self.fingerprint = "sha256:" + sha256(self.der).hex()
        self.path = tmpdir() / "key"
        self.path.touch(0o600)
        self.path.write_bytes(self.private.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption()))
        self.pem = self.path.with_name("public.pem")
        self.pem.write_bytes(public.public_bytes(serialization.Encoding.PEM, spki))

    def sign(self, data):
        return self.private.sign(data, padding.PKCS1v15(), hashes.SHA256())

    def verify(self, data, signature):
        self.private.public_key().verify(signature, data, padding.PKCS1v15(), hashes.SHA256())


@fixture
def key(number):
    return Key()


class Peer:
    """A consumer, producer or forwarder that the test plays itself."""

    def __init__(self, sock):
        self.sock, self.buffer = sock, b""
        sock.settimeout(patience())
        defer(sock.close)

    def send(self, *frames):
        for frame in frames:
            self.sock.sendall(frame)

    def _fill(self, size):
        while len(self.buffer) < size:
            more = self.sock.recv(65536)
            assert more, "the connection was closed"
            self.buffer += more

    def frame(self):
        if self.sock.type == socket.SOCK_DGRAM:
            return self.sock.recv(65536)
        self._fill(6)
        size = format_of(self.buffer).length(self.buffer)
        self._fill(size)
        frame, self.buffer = self.buffer[:size], self.buffer[size:]
        return frame

    def get(self, kind, name=None):
        frame = self.frame()
        f = format_of(frame)
        p = f.parse(frame)
        eq(p.kind, kind, f"the kind of {p.name}, reason {p.reason}")
        if name is not None:
            eq(p.name, f.name(name), "name")
        return p

    def ask(self, frame, kind="data"):
        self.send(frame)
        return self.get(kind)

    def refused(self, frame, reason):
        p = self.ask(frame, "nack")
        eq(p.reason, reason, "reason")
        return p

    def quiet(self):
        """All that was sent has been dealt with, and nothing came of it for this peer."""
        name = f"/localhop/sentinel/{os.urandom(4).hex()}"
        self.send(NDN.interest(name))
        self.get("nack", name)

    def closed(self):
        try:
            eq(self.sock.recv(1), b"")
        except ConnectionResetError:
            pass

    def register(self, f, prefix, verb="register"):
        self.ask(f.interest(f"/localhost/icnfwd/{verb}{prefix}"))
        return self

    def command(self, verb, *parameters, **options):
        """The status code, text and parameters of the response to one of NFD's commands."""
        response = NDN.fields(NDN.fields(
            self.ask(NDN.command(verb, *parameters, **options)).payload)[101])
        return number(response[102]), response[103].decode(), NDN.fields(response.get(104, b""))


class Upstream(Peer):
    """A next hop on a UDP port; it talks to whoever spoke last."""

    def __init__(self, address="127.0.0.1", port=None):
        self.port = port or new_port()
        super().__init__(socket.socket(type=socket.SOCK_DGRAM))
        self.sock.bind((address, self.port))
        self.uri = f"udp://{address}:{self.port}"

    def frame(self):
        frame, self.other = self.sock.recvfrom(65536)
        return frame

    def send(self, *frames):
        for frame in frames:
            self.sock.sendto(frame, self.other)


class Forwarder(Daemon):
    """icnfwd on one port for UDP and TCP, and a Unix socket. LINES are its other lines."""

    def __init__(self, name="/example/r1", *lines, port=None, key_number=0, **options):
        self.port, self.key, folder = port or new_port(), key(key_number), tmpdir()
        self.uri, self.tcp_uri = (f"{s}://127.0.0.1:{self.port}" for s in ("udp", "tcp"))
        self.socket, self.file = folder / "socket", folder / "conf"
        self.fixed = [f"name {name}", f"key {self.key.path}", f"listen {self.uri}",
                      f"listen {self.tcp_uri}", f"listen unix://{self.socket}"]
        self.file.write_text("\n".join([*self.fixed, *lines]))
        super().__init__(["icnfwd", "-f", self.file], "ready$", **options)

    def _signal_for(self, number, pattern):
        seen = len(re.findall(pattern, self.output, re.M))
        self.signal(number)
        return self.wait_output(pattern, seen + 1)[0]

    def reload(self, *lines):
        self.file.write_text("\n".join([*self.fixed, *lines]))
        return self._signal_for(signal.SIGHUP, r"^.*(?:reloaded|keeping the old).*\n")

    def counters(self):
        line = self._signal_for(signal.SIGUSR1, r"counters:.*\n")
        return {name: int(value) for name, value in re.findall(r"(\S+)=(\d+)", line)}

    def stop(self, number=signal.SIGTERM):
        """Every forwarder of every test must stop cleanly, which includes leaking nothing."""
        was_running = self.running()
        status = super().stop(number)
        if was_running and number == signal.SIGTERM:
            eq(status, 0, "exit status")
        return status

    def _connect(self, family, kind, address, source=None):
        peer = Peer(socket.socket(family, kind))
        if source:
            peer.sock.bind((source, 0))
        peer.sock.connect(address)
        return peer

    def udp(self, source=None):
        return self._connect(socket.AF_INET, socket.SOCK_DGRAM, ("127.0.0.1", self.port), source)

    def tcp(self, source=None):
        return self._connect(socket.AF_INET, socket.SOCK_STREAM, ("127.0.0.1", self.port), source)

    def app(self):
        return self._connect(socket.AF_UNIX, socket.SOCK_STREAM, str(self.socket))


def routed(*lines, count=1, name="/example/r1"):
    """A forwarder, a consumer, and COUNT next hops for /data."""
    upstreams = [Upstream() for _ in range(count)]
    forwarder = Forwarder(name, *(f"route /data via {up.uri}" for up in upstreams), *lines)
    for up in upstreams:
        up.other = "127.0.0.1", forwarder.port
    return forwarder, forwarder.udp(), *upstreams


def fetch(f, consumer, producer, name, **options):
    """One ordinary exchange, which leaves the Data in each cache on the way."""
    consumer.send(f.interest(name))
    producer.get("interest", name)
    producer.send(f.data(name, b"content", **options))
    return consumer.get("data", name)


def no_route(f, peer, name):
    return peer.refused(f.interest(name), NO_ROUTE)


def status(name, **options):
    """The lines of icnfwd --status --json for the forwarder of that name."""
    out = run(["icnfwd", "--status", "--json", "--name", name], **options).stdout
    return [json.loads(line) for line in out.splitlines()]


def icnping(f, via, *arguments):
    """The command, with a timeout that no load reaches. Later options override."""
    return ["icnping", f"--{f}", "--via", getattr(via, "uri", via), "-c", 1, "-i", 0.01,
            "-W", 60, *arguments]


def ping(f, via, *arguments, status=0):
    """The events of a run, held against the schema."""
    return json_events(run(icnping(f, via, "-j", *arguments), status).stdout, status)
