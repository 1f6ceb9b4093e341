# SPDX-License-Identifier: GPL-2.0
"""Interests forwarded a second by icnfwd and by NDNts' forwarder, and the cost of a large FIB.

One process plays consumer and producer over UDP on loopback. Each exchange is an Interest
for a new name and its Data. The forwarders take turns, so that all meet the same machine.
"""

from dataclasses import dataclass, field
from pathlib import Path

from lib import Daemon, Netns, figures, npm, program, run, tmpdir

ROUNDS, ROUND_MS, WARM_UP_MS = 15, 300, 1500
FEW, MANY = 10, 100000


def prefixes(count: int) -> list[str]:
    """Of two, three and four components, so that a lookup has several lengths to try."""
    return [f"/site/{i:06}" + ("", "/a", "/a/b")[i % 3] for i in range(count)]


@dataclass
class Subject:
    label: str
    daemon: Daemon
    format: str
    port: int  # the consumer's and the producer's follow it
    routes: int
    rates: list[float] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)

    def cpu_ns(self) -> int:
        return sum(int(path.read_text().split()[0])
                   for path in Path(f"/proc/{self.daemon.pid}/task").glob("*/schedstat"))

    def measure(self, milliseconds: int) -> tuple[float, float]:
        before = self.cpu_ns()
        out = run([program("icn/load"), self.format, self.port, self.port + 1, self.port + 2,
                   self.routes, milliseconds]).stdout
        count, elapsed = map(int, out.split())
        return count * 1e9 / elapsed, (self.cpu_ns() - before) / count / 1000


def icnfwd(format: str, routes: int, port: int, folder: Path) -> Subject:
    path = folder / f"{port}.conf"
    path.write_text("".join(f"route {prefix} via udp://127.0.0.1:{port + 2}\n"
                            for prefix in prefixes(routes)))
    daemon = Daemon(["icnfwd", "-n", "/bench", "-l", f"udp://127.0.0.1:{port}", "-f", path,
                     "-k", folder / "key"], "ready")
    return Subject(f"icnfwd, {format}, {routes} routes", daemon, format, port, routes)


def benchmark() -> None:
    peer, folder = npm.node(Path(__file__).with_name("peer.mjs")), tmpdir()
    with Netns("icn-bench"):
        daemon = Daemon([*peer, "forwarder", 7000, 7001, 7003, 7002, *prefixes(FEW)], "ready")
        subjects = [Subject(f"NDNts, ndn, {FEW} routes", daemon, "ndn", 7000, FEW),
                    icnfwd("ndn", FEW, 7010, folder), icnfwd("ndn", MANY, 7020, folder),
                    icnfwd("ccnx", FEW, 7030, folder), icnfwd("ccnx", MANY, 7040, folder)]
        for subject in subjects:
            subject.measure(WARM_UP_MS)
        for _ in range(ROUNDS):
            for subject in subjects:
                rate, cost = subject.measure(ROUND_MS)
                subject.rates.append(rate)
                subject.costs.append(cost)

    rates = [figures.record(s.label, s.rates, "Interests/s") for s in subjects]
    costs = [figures.record(f"{s.label}: CPU for an exchange", s.costs, "us") for s in subjects]
    figures.goal("icnfwd's rate over NDNts'", rates[1] / rates[0], "times", at_least=5)
    for few, many in (1, 2), (3, 4):
        figures.goal(f"{subjects[few].format}: CPU with {MANY} routes over that with {FEW}",
                     costs[many] / costs[few], "times", at_most=1.25)
    status = Path(f"/proc/{subjects[2].daemon.pid}/status").read_text()
    figures.record(f"{subjects[2].label}: peak memory",
                   int(status.split("VmHWM:")[1].split()[0]) / 1024, "MiB")
    figures.chart("icn", "Interests forwarded a second",
                  {s.label: {"Interests/s": rate} for s, rate in zip(subjects, rates)})


figures.main(benchmark)
