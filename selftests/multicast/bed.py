# SPDX-License-Identifier: GPL-2.0
"""The network of the host tests, and the parties on it.

    client  c0 192.0.2.2   2001:db8::2   ---- s0 192.0.2.1, .11  2001:db8::1, ::11  server
            c1 203.0.113.2 2001:db8:1::2 ---- s1 203.0.113.1     2001:db8:1::1

The client also owns all of 198.18.0.0/15 and 2001:db8:c::/48, behind c0. Neither side has a
default route or a route for IPv4 multicast.
"""

import ipaddress
import itertools
import os
import re
import signal
import socket
import struct
from contextlib import contextmanager

from lib import Netns, defer, eq, fixture, tmpdir, veth, wait_for
from multicast.packets import (GROUP, ME, PORT, SESSION, SSM, V2, Message, build, group, seq,
                               wildcard)

SERVER = {4: "192.0.2.1", 6: "2001:db8::1"}
FAMILY = {4: socket.AF_INET, 6: socket.AF_INET6}
IP_RECVTTL, IP_FREEBIND, MCAST_JOIN_GROUP = 12, 15, 42
MULTICAST_ALL = {4: (socket.SOL_IP, 49), 6: (socket.IPPROTO_IPV6, 29)}
NOBODY = 65534
UNLIMITED = "rate 100000\nresponse-rate 100000\n"

_addresses = itertools.count(1)


@fixture
def network():
    client, server = Netns("mc-client"), Netns("mc-server")
    veth(client, "c1", server, "s1", "203.0.113.2/24 2001:db8:1::2/64",
         "203.0.113.1/24 2001:db8:1::1/64")
    veth(client, "c0", server, "s0", "192.0.2.2/24 2001:db8::2/64",
         "192.0.2.1/24 192.0.2.11/24 2001:db8::1/64 2001:db8::11/64 fe80::1/64")
    client.ip("""route add local 198.18.0.0/15 dev lo
                 route add local 2001:db8:c::/48 dev lo""")
    server.ip("""route add 198.18.0.0/15 via 192.0.2.2
                 route add 2001:db8:c::/48 via 2001:db8::2""")
    for side in client, server:
        side.sysctl("net.ipv4.conf.all.rp_filter", 0)
        side.sysctl("net.ipv4.icmp_ratemask", 0)
        for link in ("c0", "c1") if side is client else ("s0", "s1"):
            side.sysctl(f"net.ipv4.conf.{link}.rp_filter", 0)
        wait_for(lambda: "tentative" not in side.ip("address"), "IPv6 addresses")
    return client, server


def version_of(address):
    return 6 if ":" in address else 4


def fresh_address(version):
    """One that no server has seen, so that it has its whole burst."""
    return str(ipaddress.ip_address("198.18.0.0" if version == 4 else "2001:db8:c::")
               + next(_addresses))


class Mpingd:
    def __init__(self, config=None, options="", **how):
        self.path = tmpdir() / "mpingd.conf"
        if config is not None:
            self.path.write_text(config)
            options += f" -f {self.path}"
        self.daemon = network()[1].daemon(f"mpingd {options}", ready="ready", **how)

    @contextmanager
    def backlog(self):
        """Hold the server still, so that it finds all that is sent meanwhile at once."""
        self.daemon.signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.daemon.pid, os.WSTOPPED)
        yield
        self.daemon.signal(signal.SIGCONT)

    def reload(self, config):
        """Return the line that tells how it went."""
        outcome = r"^.*(reloaded|keeping the old).*\n"
        before = len(re.findall(outcome, self.daemon.output, re.M))
        self.path.write_text(config)
        self.daemon.signal(signal.SIGHUP)
        return self.daemon.wait_output(outcome, before + 1)[0]


def ssmpingd(**how):
    server = network()[1]
    # It leaves the link for IPv6 multicast to the routing table.
    route = "multicast ff10::/12 dev s0 table local", "multicast ff30::/12 dev s0 table local"
    server.ip("".join(f"route add {line}\n" for line in route), "-6")
    defer(server.ip, "".join(f"route delete {line}\n" for line in route), "-6")
    return server.daemon("ssmpingd", **how,
                         ready=lambda: server.run("ss -Hlun").stdout.count(":4321") == 2)


def udp(side, address, port=0, share=False):
    sock = side.socket(FAMILY[version_of(address)], socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, share)
    sock.setsockopt(socket.SOL_IP, IP_FREEBIND, 1)
    if version_of(address) == 4:
        sock.setsockopt(socket.SOL_IP, IP_RECVTTL, 1)
    else:
        sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVHOPLIMIT, 1)
    if address in ("0.0.0.0", "::"):
        # Leave the groups on this port to the sockets that join them.
        sock.setsockopt(*MULTICAST_ALL[version_of(address)], 0)
    sock.bind((address, port))
    return sock


def receive(sock):
    data, control, _, source = sock.recvmsg(65536, 64)
    return Message(data, source[:2], struct.unpack("i", control[0][2])[0])


def waiting(sock, read=receive):
    """What has already arrived."""
    timeout, found = sock.gettimeout(), []
    sock.setblocking(False)
    try:
        while True:
            found.append(read(sock))
    except BlockingIOError:
        return found
    finally:
        sock.settimeout(timeout)


class Station:
    """A client played by the test."""

    def __init__(self, version=4, address=None, server=None, port=PORT):
        self.address = address or fresh_address(version)
        self.version = version_of(self.address)
        self.server = (server or SERVER[self.version], port)
        self.sock = udp(network()[0], self.address)
        self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)

    def join(self, address=None, link="c0"):
        """Return a socket that hears the group on our port."""
        address = address or SSM[self.version]
        sock = udp(network()[0], address, self.sock.getsockname()[1], share=True)
        family, packed = FAMILY[self.version], ipaddress.ip_address(address).packed
        name = struct.pack("H2x" if self.version == 4 else "H6x", family) + packed
        sock.setsockopt(socket.SOL_IP if self.version == 4 else socket.IPPROTO_IPV6,
                        MCAST_JOIN_GROUP, struct.pack("I0P128s", network()[0].ifindex(link), name))
        return sock

    def send(self, data):
        self.sock.sendto(data, self.server)

    def ask(self, kind, *options):
        self.send(build(kind, *options))
        return receive(self.sock)

    def echo_options(self, number=1, to=None):
        return [V2, ME, seq(number), group(to or SSM[self.version])]

    def echo(self, *more, to=None):
        return self.ask("Q", *self.echo_options(to=to), *more)

    def init(self, *prefixes):
        return self.ask("I", V2, ME, *(prefixes or [wildcard(self.version)]))

    def session(self):
        return self.init().one(SESSION)

    def answers(self, *datagrams, sentinel=None):
        """All that these draw: a later client's answer shows that the server is through."""
        for data in datagrams:
            self.send(data)
        sentinel = sentinel or Station(self.version, port=self.server[1])
        eq(sentinel.init().kind, "S")
        return waiting(self.sock)

    def burst(self, count, *more, **how):
        requests = (build("Q", *self.echo_options(n), *more) for n in range(count))
        return self.answers(*requests, **how)


def is_stop(message, number=1):
    eq(message.kind, "S")
    eq(message.options[:3], [V2, ME, seq(number)])
    assert GROUP not in message.types and SESSION not in message.types, message


class Tap:
    """The UDP packets that reach the client on c0."""

    def __init__(self, version):
        self.version = version
        self.sock = network()[0].socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        self.sock.bind(("c0", 0x0800 if version == 4 else 0x86dd))

    def packets(self):
        """Each as (destination, IP header, UDP header)."""
        size, protocol, to = (20, 9, slice(16, 20)) if self.version == 4 else (40, 6, slice(24, 40))
        return [(ipaddress.ip_address(p[to]), p[:size], p[size:size + 8])
                for p in waiting(self.sock, lambda sock: sock.recv(65536)) if p[protocol] == 17]

    def groups(self):
        return [str(to) for to, _, _ in self.packets() if to.is_multicast]
