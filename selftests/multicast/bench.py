# SPDX-License-Identifier: GPL-2.0
"""mpingd beside Debian's ssmpingd: replies a second on one core, and memory for many clients.

The servers take turns in short rounds, on one CPU, with the client on another. A reply counts
when the client has it, and each request draws two. 128 requests are in flight. mpingd can send
the waiting replies to one client in one piece, so the number of clients matters: each of 32 has
four requests in flight, and each of 128 only one, which leaves nothing to join.
"""

import ipaddress
import os
import socket
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

from lib import Daemon, eq, figures, matches, program, run
from multicast import packets as p
from multicast.bed import SERVER, Mpingd, Station, ssmpingd

ROUNDS, ROUND_MS, CLIENTS = 15, 200, 100000
CPUS = sorted(os.sched_getaffinity(0))
PEER = "ssmpingd"


def cpu_seconds(daemon: Daemon) -> float:
    return int(Path(f"/proc/{daemon.pid}/schedstat").read_text().split()[0]) / 1e9


@dataclass
class Contestant:
    daemon: Daemon
    station: Station
    requests: dict[str, bytes]  # by source address
    per_cpu_second: list[float] = field(default_factory=list)
    per_second: list[float] = field(default_factory=list)

    def play_round(self) -> None:
        host, port = self.station.server
        server = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        requests = [word for source, data in self.requests.items() for word in (source, data.hex())]
        with self.station.join() as listener:
            fds = self.station.sock.fileno(), listener.fileno()
            cpu, start = cpu_seconds(self.daemon), time.monotonic()
            output = run([program("multicast/load"), *fds, ROUND_MS, server, *requests],
                         pass_fds=fds).stdout
            elapsed, cpu = time.monotonic() - start, cpu_seconds(self.daemon) - cpu
        sent, unicast, multicast = map(int, output.split())
        if not sent == unicast == multicast:
            raise SystemExit(f"{self.daemon.name} lost replies; sent, unicast, multicast: {output}")
        self.per_cpu_second.append((unicast + multicast) / cpu)
        self.per_second.append((unicast + multicast) / elapsed)


def race(version: int, clients: int, ours: Daemon, peer: Daemon) -> dict[str, float]:
    """Each server gets what its own client sends; mping also asks for timestamps."""
    common = [(p.CLIENT_ID, b"1234"), p.seq(1), p.stamp(p.CLIENT_TIME, 1)]
    old = p.build("Q", *common, p.v1_group(p.SSM[version]))
    new = p.build("Q", p.V2, *common, p.group(p.SSM[version]), p.wants(p.SERVER_TIME))
    stations = [Station(version) for _ in range(clients)]
    anywhere = "0.0.0.0" if version == 4 else "::"
    entries = {
        PEER: Contestant(peer, Station(address=anywhere, port=p.V1_PORT),
                         {s.address: old for s in stations}),
        "mpingd": Contestant(ours, Station(address=anywhere),
                             {s.address: new + p.build("", s.session()) for s in stations}),
    }
    for _ in range(ROUNDS):
        for entry in entries.values():
            entry.play_round()

    label, medians = f"IPv{version} clients={clients}", {}
    for name, entry in entries.items():
        medians[name] = figures.record(f"{label} {name}, by CPU time", entry.per_cpu_second,
                                       "replies/s")
        figures.record(f"{label} {name}, by the clock", entry.per_second, "replies/s")
        figures.record(f"{label} {name}, CPU a reply", [1e6 / r for r in entry.per_cpu_second],
                       "us")
    figures.goal(f"{label} mpingd / {PEER}", medians["mpingd"] / medians[PEER], "times",
                 at_least=1.5)
    return medians


def speed() -> None:
    ours = Mpingd("rate 10000000").daemon
    # It prints a line for each request; /dev/null makes that as cheap as it can be.
    peer = ssmpingd(stdout=subprocess.DEVNULL)
    for daemon in ours, peer:
        os.sched_setaffinity(daemon.pid, CPUS[-1:])
    os.sched_setaffinity(0, CPUS[:1])
    figures.chart("multicast", "Multicast Ping replies a second on one core",
                  {f"IPv{version}, clients: {clients}": race(version, clients, ours, peer)
                   for clients in (1, 32, 128) for version in (4, 6)})
    os.sched_setaffinity(0, CPUS)
    ours.stop()
    peer.stop()


def crowd(config: str, expected: int) -> float:
    """Open a session from each of many IPv6 addresses and use it; return the peak in MiB."""
    daemon, sock = Mpingd(config).daemon, Station(address="::").sock
    first, served = int(ipaddress.ip_address("2001:db8:c:1::")), 0
    echo = p.build("Q", p.V2, p.seq(1), p.group(p.SSM[6]))

    def send(number: int, data: bytes) -> None:
        source = (first + number).to_bytes(16, "big") + bytes(4)
        sock.sendmsg([data], [(socket.IPPROTO_IPV6, socket.IPV6_PKTINFO, source)], 0,
                     (SERVER[6], p.PORT))

    for base in range(0, CLIENTS, 50):
        for number in range(base, base + 50):
            send(number, p.build("I", p.V2, (p.CLIENT_ID, b"%d" % number), p.wildcard(6)))
        offers = [p.Message(sock.recv(256)) for _ in range(50)]
        offers = [offer for offer in offers if p.SESSION in offer.types]
        for offer in offers:
            send(int(offer.one(p.CLIENT_ID)[1]), echo + p.build("", offer.one(p.SESSION)))
        served += sum(sock.recv(256)[:1] == b"A" for _ in offers)
    eq(served, expected, "clients with a session")
    peak = matches(Path(f"/proc/{daemon.pid}/status").read_text(), r"VmHWM:\s+(\d+) kB")[1]
    daemon.stop()
    return int(peak) / 1024


def benchmark() -> None:
    speed()
    figures.goal(f"mpingd with {CLIENTS} sessions, peak memory",
                 crowd(f"max-clients {CLIENTS}", CLIENTS), "MiB", at_most=32)
    figures.record(f"mpingd with {CLIENTS} clients at its cap of 1000",
                   crowd("response-rate 1000000", 1000), "MiB")


if __name__ == "__main__":
    figures.main(benchmark)
