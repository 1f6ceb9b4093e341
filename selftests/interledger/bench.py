# SPDX-License-Identifier: GPL-2.0
"""Bidirectional pings answered a second: ilpingd beside ilp-connector, on loopback.

One initiator drives each in turn, round after round, so that both meet the same machine.
Neither has a rate limit, and the first round only warms up (Node.js compiles as it runs).
"""

import os
from dataclasses import dataclass
from pathlib import Path

import connector
from lib import figures, program, run
from rig import ALICE, Ilpingd, peak_mib, private_network

ROUNDS, SECONDS, WARM_UP_SECONDS = 5, 1.0, 2.0
LOADS = [("BTP", 64), ("BTP", 1), ("HTTP", 32)]


@dataclass
class Recipient:
    name: str
    pid: int
    address: str
    port: int  # For BTP. HTTP is at the next, and sends its pongs to the one after.

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def measure(self, transport: str, window: int, seconds: float) -> tuple[float, float]:
        """Pings a second, and microseconds of the recipient's CPU time for each."""
        url, listen = f"btp+ws://:{ALICE}@127.0.0.1:{self.port}", []
        if transport == "HTTP":
            url = f"http://:{ALICE}@127.0.0.1:{self.port + 1}"
            listen = [f"http://:{self.port + 2}"]
        before = self.cpu_seconds()
        count, elapsed = map(float, run([program("interledger/load"), url, self.address, window,
                                         seconds, *listen]).stdout.split())
        return count / elapsed, (self.cpu_seconds() - before) / count * 1e6


def start() -> list[Recipient]:
    argv = connector.command({"btp": connector.btp_account(7010, ALICE),
                              "http": connector.http_account(7011, ALICE, 7012, ALICE)}, spread=0)
    private_network()
    theirs = connector.start(argv, [7010, 7011])
    ours = Ilpingd("""
        address test.node
        listen btp+ws://:7000
        listen http://:7001
        peer alice token-env ALICE url http://127.0.0.1:7002
        allow return test.node
        rate off
    """)
    return [Recipient("ilpingd", ours.pid, "test.node", 7000),
            Recipient("ilp-connector", theirs.pid, "test.conn", 7010)]


def benchmark() -> None:
    recipients = start()
    chart: dict[str, dict[str, float]] = {}
    for transport, window in LOADS:
        label = f"{transport}, {window} in flight"
        for recipient in recipients:
            recipient.measure(transport, window, WARM_UP_SECONDS)
        rounds = [[recipient.measure(transport, window, SECONDS) for recipient in recipients]
                  for _ in range(ROUNDS)]
        chart[label] = {}
        for recipient, results in zip(recipients, zip(*rounds)):
            rates, costs = zip(*results)
            name = f"{label}: {recipient.name}"
            chart[label][recipient.name] = figures.record(name, rates, "pings/s")
            figures.record(f"{name}, CPU", costs, "us/ping")
        ours, theirs = chart[label].values()
        figures.goal(f"{label}: ilpingd over ilp-connector", ours / theirs, "times", at_least=5)
    for recipient in recipients:
        figures.record(f"{recipient.name}, peak memory", peak_mib(recipient.pid), "MiB")
    figures.chart("interledger", "Bidirectional Interledger pings answered a second", chart)


figures.main(benchmark)
