# SPDX-License-Identifier: GPL-2.0
"""The exporter's memory and processor time, against Linux's own responder.

The responder runs inside eping's system calls, so its work counts as eping's.
"""

import os
import re
import time
from pathlib import Path

from lib import Daemon, figures
from office import Office

PORT, TARGETS, INTERVAL, ROUNDS, PROBES = 8335, 10000, 15, 4, 1_000_000


def memory(eping: Daemon, field: str) -> float:
    status = Path(f"/proc/{eping.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+) kB", status)[0]) / 1024


def cpu_seconds(eping: Daemon) -> float:
    fields = Path(f"/proc/{eping.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def replies(office: Office) -> int:
    counts = re.findall(r"^xecho_probes_received_total.* (\d+)$", office.get(PORT), re.M)
    assert len(counts) == TARGETS
    return sum(map(int, counts))


def steady(office: Office) -> None:
    eping = office.start(f"-q --metrics {PORT} -i {INTERVAL} -W 2 -F {office.list}", "serving")
    began, before = time.monotonic(), cpu_seconds(eping)
    for done in range(1, ROUNDS + 1):
        time.sleep(max(0, began + done * INTERVAL - 1 - time.monotonic()))
        answered = replies(office)
    time.sleep(max(0, began + ROUNDS * INTERVAL - time.monotonic()))
    share = 100 * (cpu_seconds(eping) - before) / (ROUNDS * INTERVAL)
    figures.goal("10,000 targets every 15 s, replies missing", max(0, ROUNDS * TARGETS - answered),
                 "", at_most=0)
    figures.goal("10,000 targets every 15 s, processor", share, "% of a core", at_most=5)
    figures.goal("10,000 targets every 15 s, peak memory", memory(eping, "VmHWM"), "MiB",
                 at_most=32)
    figures.record("one scrape", len(office.get(PORT)) / 2**20, "MiB")
    eping.stop()


def long_run(office: Office) -> None:
    eping = office.start(f"-q --metrics {PORT} -i 0.25 --rate 40000 -F {office.list}", "serving")
    sizes = []
    # The allocator takes a scrape's memory from the heap only from the second time on.
    replies(office)
    replies(office)
    for goal in PROBES // 10, PROBES + PROBES // 10:
        while replies(office) < goal:
            time.sleep(1)
        sizes.append(memory(eping, "VmHWM"))
    figures.goal("growth of peak memory over a million probes", sizes[1] - sizes[0], "MiB",
                 at_most=0.5)


def benchmark() -> None:
    office = Office()
    proxies = [f"192.0.2.{n}" for n in range(100, 200)]
    office.router.ip("".join(f"address add {proxy}/24 dev eth0\n" for proxy in proxies))
    office.list.write_text("proxy,interface,site\n" + "".join(
        f"{proxy},{index},site-{number}\n" for number, proxy in enumerate(proxies)
        for index in range(1, TARGETS // len(proxies) + 1)))
    steady(office)
    long_run(office)


figures.main(benchmark)
